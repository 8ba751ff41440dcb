// Forms: a labelled field, and a choice with its fields and its button.

/** @import { Choice, Field, Move, Problem, Tone } from "../messages.js" */

import { fill, h, notice, words } from "../dom.js";
import { problemOf } from "../server.js";
import { paragraph } from "./reading.js";

let fieldCount = 0;

/**
 * @param {Field} field
 * @param {string} key It is the same each time that this field is shown.
 */
export function labelled({ label, hint, note, value }, key) {
  const id = `field-${fieldCount++}`;
  const input = h("input", {
    id,
    type: "text",
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
    "aria-describedby": `${id}-hint ${id}-remark`,
    "data-key": key,
  });
  input.value = value;
  const remark = h("p", { id: `${id}-remark`, class: "remark", "aria-live": "polite" });
  const help = h("p", { id: `${id}-hint`, class: "hint" }, note ? `${note} ${hint}.` : hint);
  return {
    element: h("div", { class: "field" }, h("label", { for: id }, label), input, help, remark),
    input,
    /** @param {[Tone, string] | undefined} said */
    remark([tone, text] = ["good", ""]) {
      remark.className = `remark ${tone}`;
      input.setAttribute("aria-invalid", String(tone === "bad"));
      if (remark.dataset.text !== text) fill(remark, words(text));
      remark.dataset.text = text;
    },
  };
}

/**
 * A problem, with the clause that refuses a call.
 * @param {string} scope
 * @param {Problem} problem
 */
export function refusal(scope, { message, clause }) {
  return notice("bad", message, clause && (paragraph(scope, clause[0]) ?? h("pre", {}, clause[1])));
}

/** What was typed for a choice, which outlasts its being shown afresh. @type {Map<string, string>} */
const typed = new Map();

/**
 * @param {string} scope
 * @param {Pick<Choice, "title" | "detail" | "fields">} choice
 * @param {string} key
 * @param {(values: string[]) => Promise<void>} submit It throws what is to be shown under the form.
 */
export function form(scope, { title, detail, fields }, key, submit) {
  const inputs = fields.map((field) => {
    const name = `${scope} ${key} ${field.key}`;
    const shown = labelled({ ...field, value: typed.get(name) ?? field.value }, name);
    shown.input.addEventListener("input", () => typed.set(name, shown.input.value));
    return { ...shown, key: field.key, name };
  });
  const message = h("div", { role: "alert" });
  const element = h(
    "form",
    { class: "choice", "aria-label": title },
    h(
      "div",
      { class: "controls" },
      ...inputs.map((each) => each.element),
      h("button", { class: "primary", "data-key": key }, title),
    ),
    detail !== "" && h("p", { class: "hint" }, ...words(detail)),
    message,
  );
  element.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (element.ariaBusy === "true") return;
    element.ariaBusy = "true";
    fill(message, []);
    const values = inputs.map(({ input, name, remark }) => {
      remark(undefined);
      typed.delete(name);
      return input.value;
    });
    try {
      await submit(values);
    } catch (error) {
      const problem = problemOf(error);
      const atFault = inputs.find((each) => each.key === problem.field);
      for (const { name, input } of inputs) typed.set(name, input.value);
      atFault?.remark(["bad", problem.message]);
      atFault?.input.focus();
      if (!atFault) fill(message, [refusal(scope, problem)]);
    } finally {
      element.ariaBusy = "false";
    }
  });
  return element;
}

/**
 * @param {string} scope
 * @param {Choice} choice
 * @param {(move: Move) => Promise<void>} make
 */
export function choiceForm(scope, choice, make) {
  return form(scope, choice, JSON.stringify(choice.act), (values) => make({ act: choice.act, values }));
}
