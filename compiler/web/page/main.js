// Starts the views for whatever the server has open.

/** @import { Files } from "./messages.js" */

import { openDeal } from "./deal/deal.js";
import { byId, fill } from "./dom.js";
import { openDraft } from "./draft/draft.js";
import { showParagraph } from "./parts/reading.js";
import { ask, problemOf } from "./server.js";
import { showView } from "./tabs.js";

/** @param {Files} files */
function show(files) {
  fill(byId("file"), [[files.contract, files.deal].filter(Boolean).join(" · ")]);
  if (files.deal) openDeal(files.contract === null);
}

document.addEventListener("click", ({ target }) => {
  const number = target instanceof HTMLElement && target.dataset.paragraph;
  if (number) showParagraph(target.closest("[data-scope]")?.getAttribute("data-scope") ?? "draft", number);
});

try {
  const files = await ask("files", null);
  if (files.contract) {
    openDraft((withDeal) => {
      show(withDeal);
      showView("deal");
    });
  }
  show(files);
} catch (error) {
  problemOf(error);
}
