// A trial of the contract. The page keeps only the play; the server runs it.

/** @import { Choice, Move, Play, Reading, Simulation } from "../messages.js" */

import { button, byId, fill, h, list, notice, words } from "../dom.js";
import { choiceForm, form, refusal } from "../parts/choices.js";
import { courseCards } from "../parts/course.js";
import { countDown, positionCards } from "../parts/position.js";
import { diagram, lightUp } from "../parts/reading.js";
import { ask, kept, problemOf, Refused } from "../server.js";
import { showView } from "../tabs.js";

/** @type {Choice} */
const NEXT_DEADLINE = { title: "Go to the next deadline", detail: "", fields: [], act: { kind: "nextDeadline" } };
/** @type {Choice} */
const WAIT = {
  title: "Let time pass",
  detail: "",
  fields: [
    {
      key: "0",
      label: "Until, or for",
      hint: "A date such as 2030-01-31, or a length such as 30 days",
      note: null,
      value: "",
    },
  ],
  act: { kind: "wait" },
};
const SAVE = {
  title: "Save as a scenario",
  detail: "",
  fields: [{ key: "0", label: "Name", hint: "For a new file beside the contract", note: null, value: "" }],
};

export class Simulator {
  #play = kept("play", /** @type {Play | null} */ (null));
  /** @type {Simulation | null} */
  #shown = null;
  #version = "";
  /** Each request starts from the answer to the one before. */
  #queue = Promise.resolve();
  #begin;

  /** @param {() => Promise<Play>} begin Gives a new play on the terms in the form. */
  constructor(begin) {
    this.#begin = begin;
    byId("restart").addEventListener("click", () => this.#restart());
    byId("undo").addEventListener("click", () =>
      this.#replay((play) => ({ ...play, steps: play.steps.slice(0, Math.max(0, (this.#shown?.played ?? 0) - 1)) })),
    );
    fill(byId("saving"), [form("draft", SAVE, "save", ([name]) => this.#save(name ?? ""))]);
  }

  /** @param {string} version That of the contract's file. */
  async follow(version) {
    this.#version = version;
    if (this.#play.get()) await this.#replay((play) => play);
    else if (!byId("try").hidden) await this.#restart();
  }

  beginIfIdle() {
    if (this.#version !== "" && !this.#play.get()) this.#restart();
  }

  /** @param {Play} play */
  play(play) {
    this.#play.set(play);
    return this.#replay(() => play);
  }

  /** @param {Reading} reading */
  showDiagram(reading) {
    fill(byId("trial-diagram"), [diagram(reading)]);
    lightUp(byId("trial-diagram"), this.#shown?.position.state);
  }

  async #restart() {
    try {
      await this.play(await this.#begin());
    } catch (error) {
      const { field, message } = problemOf(error);
      this.#play.set(null);
      this.#halt(
        field ? "A trial needs a value for each term." : message,
        button("Fill in the terms", () => showView("terms"), "primary"),
      );
    }
  }

  /**
   * @param {string} message
   * @param {HTMLElement} way
   */
  #halt(message, way) {
    byId("trial").hidden = true;
    fill(byId("trial-message"), [notice("plain", message, way)]);
  }

  /**
   * @param {(play: Play) => Play} change
   * @param {Move | null} next
   */
  #turn(change, next) {
    const turn = this.#queue.then(async () => {
      const play = this.#play.get();
      if (!play) return;
      const simulation = await ask("simulate", { version: this.#version, play: change(play), next });
      if (next && simulation.refusal) throw new Refused(simulation.refusal);
      this.#play.set(simulation.play);
      this.#show(simulation);
    });
    this.#queue = turn.catch(() => {});
    return turn;
  }

  /** @param {(play: Play) => Play} change */
  #replay(change) {
    return this.#turn(change, null).catch((error) => {
      this.#halt(
        problemOf(error).message,
        button("Start again", () => this.#restart(), "primary"),
      );
    });
  }

  /** @param {string} name */
  async #save(name) {
    fill(byId("saved"), []);
    const file = await ask("save", { play: this.#play.get() ?? { opening: [], steps: [] }, name });
    fill(byId("saved"), [notice("good", `Saved as \`${file}\`. \`stipulac test\` can check it after each edit.`)]);
  }

  /** @param {Simulation} simulation */
  #show(simulation) {
    const { play, played, position, parties, course } = simulation;
    const latest = course.entries.at(-1);
    const lost = play.steps[played];
    this.#shown = simulation;
    byId("trial").hidden = false;
    byId("undo").ariaDisabled = String(played === 0);
    fill(byId("trial-message"), [
      lost &&
        notice(
          "doubt",
          `The contract has changed, and no longer takes the step \`${lost}\`. The trial stops before it.`,
        ),
    ]);
    fill(byId("trial-state"), [`State: ${position.stateName}`, h("span", { class: "hint" }, position.time)]);
    fill(byId("latest"), [
      latest && h("div", { class: "notice plain" }, h("strong", {}, ...words(latest.title)), list(latest.lines)),
      simulation.refusal && refusal("draft", simulation.refusal),
      ...position.offers.map((offer) => notice("doubt", offer)),
    ]);

    /** @param {Choice} choice */
    const offered = (choice) => choiceForm("draft", choice, (move) => this.#turn((same) => same, move));
    const groups = parties.map(([name, choices]) =>
      h(
        "div",
        { class: "party", role: "group", "aria-label": name },
        h("h3", {}, name),
        h(
          "div",
          {},
          ...choices.map(offered),
          choices.length === 0 && h("p", { class: "quiet" }, "Has no action in this state."),
        ),
      ),
    );
    fill(byId("parties"), groups, byId("latest"));
    fill(byId("clock"), [position.deadlines.length > 0 && offered(NEXT_DEADLINE), offered(WAIT)], byId("latest"));
    fill(byId("trial-course"), courseCards(course, "Timeline"));
    fill(byId("trial-position"), positionCards(position));
    countDown(byId("trial-position"), position.now);
    lightUp(byId("trial-diagram"), position.state);
  }
}
