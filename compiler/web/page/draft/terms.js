// The two forms of the terms: the values, and what makes a deal of them. The server reads all that is typed.

/** @import { Field, Order, Play, TermsForm } from "../messages.js" */

import { byId, fill, notice } from "../dom.js";
import { labelled } from "../parts/choices.js";
import { ask, kept, oneAtATime, problemOf, refused } from "../server.js";

const TYPING_MILLISECONDS = 400;

/** @type {Field} */
const START = { key: "start", label: "Start of a trial", hint: "A date, or blank for today", note: null, value: "" };
/** @type {Field[]} */
const ORDER = [
  {
    key: "expires",
    label: "Signatures hold for",
    hint: "For a proposal: a length of time, or a date",
    note: null,
    value: "7 days",
  },
  { key: "file", label: "Deal file", hint: "A new name", note: null, value: "deal.json" },
];

/**
 * @typedef {object} Listeners
 * @property {() => unknown} changed
 * @property {(play: Play) => Promise<void>} tried
 * @property {(order: Omit<Order, "version">) => Promise<void>} ordered
 */

export class TermsForms {
  #typed = kept("terms", /** @type {Record<string, string>} */ ({}));
  /** @type {Map<string, ReturnType<typeof labelled>>} */
  #fields = new Map();
  #timer = 0;
  /** The doubts that the user has been stopped for. */
  #raised = "";
  #changed;

  /** @param {Listeners} listeners */
  constructor({ changed, tried, ordered }) {
    this.#changed = changed;
    this.#onSubmit("terms-form", "terms-message", async () => tried(await ask("begin", this.entries())));
    this.#onSubmit("deal-form", "order-message", async (pressed) => {
      const entries = this.entries();
      await this.#raiseDoubts(entries);
      fill(byId("order-message"), [notice("plain", "Asking the chain, and compiling. This can take a minute.")]);
      return ordered({
        entries,
        isProposal: pressed !== "deploy",
        file: entries.file ?? "",
        expires: entries.expires ?? "",
      });
    });
  }

  /**
   * A deal cannot be changed, so a value that may be a slip stops it once.
   * @param {Record<string, string>} entries
   */
  async #raiseDoubts(entries) {
    const remarks = Object.entries((await ask("terms", entries)).remarks).filter(([, [tone]]) => tone === "doubt");
    const doubts = remarks.map(([key, [, text]]) => `${key.slice(key.indexOf(".") + 1)}: ${text}`).join("\n");
    if (doubts === "" || doubts === this.#raised) return;
    this.#raised = doubts;
    throw refused(`${doubts}\nIf that is what you mean, press the button again.`);
  }

  /** @returns {Record<string, string>} */
  entries() {
    return Object.fromEntries([...this.#fields].map(([key, { input }]) => [key, input.value]));
  }

  /** @param {TermsForm} form */
  show({ terms, addresses }) {
    this.#fields.clear();
    fill(
      byId("term-fields"),
      [...terms, START].map((field) => this.#field(field)),
    );
    fill(
      byId("address-fields"),
      addresses.map((field) => this.#field(field)),
    );
    fill(
      byId("order-fields"),
      ORDER.map((field) => this.#field(field)),
    );
    this.#judge();
  }

  /** @param {Field} field */
  #field(field) {
    const shown = labelled({ ...field, value: this.#typed.get()[field.key] ?? field.value }, field.key);
    shown.input.addEventListener("input", () => {
      this.#typed.set({ ...this.#typed.get(), [field.key]: shown.input.value });
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#judge().then(this.#changed), TYPING_MILLISECONDS);
    });
    this.#fields.set(field.key, shown);
    return shown.element;
  }

  #judge = oneAtATime(async () => {
    const { remarks, refusal } = await ask("terms", this.entries());
    for (const [key, field] of this.#fields) field.remark(remarks[key]);
    this.#say("terms-message", refusal);
  });

  /**
   * @param {string} id
   * @param {string | null} message
   */
  #say(id, message) {
    fill(byId(id), [message && notice("bad", message)]);
  }

  /**
   * @param {string} id
   * @param {string} messageId
   * @param {(pressed: string | undefined) => Promise<void>} submit
   */
  #onSubmit(id, messageId, submit) {
    const form = byId(id);
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      if (form.ariaBusy === "true") return;
      form.ariaBusy = "true";
      // A remark that is on its way would overwrite the answer to this.
      clearTimeout(this.#timer);
      await this.#judge();
      this.#changed();
      const problem = await submit(event.submitter?.id).then(() => null, problemOf);
      const atFault = this.#fields.get(problem?.field ?? "");
      atFault?.remark(["bad", problem?.message ?? ""]);
      atFault?.input.focus();
      this.#say(messageId, problem && !atFault ? problem.message : null);
      form.ariaBusy = "false";
    });
  }
}
