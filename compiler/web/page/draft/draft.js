// A contract that is being drafted. The page follows its file.

/** @import { Files } from "../messages.js" */

import { byId, fill, h, notice } from "../dom.js";
import { analysis, diagram, finding, showArticles, showName } from "../parts/reading.js";
import { ask, oneAtATime, pause } from "../server.js";
import { addView, showView } from "../tabs.js";
import { Simulator } from "./simulator.js";
import { TermsForms } from "./terms.js";

const POLL_MILLISECONDS = 500;

/** @param {(files: Files) => void} drawnUp Called when a deal file has been made from the terms. */
export async function openDraft(drawnUp) {
  /** @type {string | null} */
  let version = null;
  let lastReading = "";

  const read = oneAtATime(async () => {
    const reading = await ask("reading", terms.entries());
    if (lastReading === JSON.stringify(reading)) return;
    lastReading = JSON.stringify(reading);
    showArticles("draft", reading);
    fill(byId("analysis"), [analysis(reading, (witness) => simulator.play(witness).then(() => showView("try")))]);
    fill(byId("read-diagram"), [diagram(reading)]);
    simulator.showDiagram(reading);
  });
  const simulator = new Simulator(() => ask("begin", terms.entries()));
  const terms = new TermsForms({
    changed: read,
    tried: (play) => simulator.play(play).then(() => showView("try")),
    ordered: async (order) => drawnUp(await ask("drawUp", { ...order, version: version ?? "" })),
  });

  const follow = oneAtATime(async () => {
    const view = await ask("draft", version);
    if (!view) return;
    version = view.version;
    const { form, diagnostics } = view;
    const stale = !form && notice("plain", "The page goes on once the file is mended and saved.");
    fill(
      byId("diagnostics"),
      diagnostics.length === 0
        ? []
        : [h("h2", {}, "In the contract’s file"), ...diagnostics.map((each) => finding(each)), stale],
    );
    for (const id of ["read", "terms", "try"]) byId(id).inert = !form;
    if (!form) return;
    showName(form.name);
    terms.show(form);
    read();
    await simulator.follow(version);
  });

  addView("read", "Read");
  addView("terms", "Terms");
  addView("try", "Try", () => simulator.beginIfIdle());
  for (;;) {
    if (!document.hidden || version === null) await follow();
    await pause(POLL_MILLISECONDS);
  }
}
