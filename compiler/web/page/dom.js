// Builds the page's elements. A string only ever becomes a text node, so nothing from a source or a chain is markup.

/** @import { Tone, Verdict } from "./messages.js" */
/** @typedef {Node | string | false | null | undefined} Child */

/** Characters that would reorder text, or not show at all. The two joiners are part of some scripts. */
const HIDDEN = /(?![\n\t]|\u200c|\u200d)[\p{Cc}\p{Cf}\u2028\u2029]/gu;

/** @param {string} text */
function visible(text) {
  return text.replace(
    HIDDEN,
    (found) => `[U+${(found.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}]`,
  );
}

/** @param {Child[]} children */
function nodes(children) {
  return children.flatMap(
    /** @returns {Array<Node | string>} */ (child) =>
      child ? [typeof child === "string" ? visible(child) : child] : [],
  );
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | false>} attributes
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false) element.setAttribute(name, value);
  }
  element.append(...nodes(children));
  return element;
}

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the page has no #${id}`);
  return element;
}

/** @param {string} id */
export function dialogById(id) {
  return /** @type {HTMLDialogElement} */ (byId(id));
}

/**
 * Replaces an element's content. The keyboard's focus stays on what has the same `data-key`, or else goes to `fallback`.
 * @param {HTMLElement} element
 * @param {Child[]} children
 * @param {HTMLElement} [fallback]
 */
export function fill(element, children, fallback = element) {
  const focused = element.contains(document.activeElement) && document.activeElement !== element;
  const key = document.activeElement?.getAttribute("data-key");
  element.replaceChildren(...nodes(children));
  if (!focused) return;
  const same = [...element.querySelectorAll("[data-key]")].find((each) => each.getAttribute("data-key") === key);
  (same instanceof HTMLElement ? same : fallback).focus();
}

/** @type {WeakMap<HTMLElement, string>} */
const shown = new WeakMap();

/**
 * Fills an element only if `data` has changed, so that polling disturbs neither a reader nor a screen reader.
 * @param {HTMLElement} element
 * @param {unknown} data
 * @param {() => Child[]} build
 */
export function update(element, data, build) {
  const text = JSON.stringify(data) ?? "";
  if (shown.get(element) === text) return;
  shown.set(element, text);
  fill(element, build());
}

/**
 * A sentence from the server, in which `names` stand in backticks and §5.1 refers to a paragraph.
 * @param {string} text
 * @returns {Child[]}
 */
export function words(text) {
  return text.split(/(`[^`\n]+`|§\d+\.\d+|\b0x[0-9a-fA-F]{40,64}\b)/).map((part, place) => {
    if (place % 2 === 0) return part;
    if (part.startsWith("`")) return h("code", {}, part.slice(1, -1));
    if (part.startsWith("0x")) return h("code", { class: "address" }, part);
    return h("button", { type: "button", class: "reference", "data-paragraph": part, "data-key": part }, part);
  });
}

/**
 * @param {string} label
 * @param {() => unknown} action
 * @param {string | false} [look]
 */
export function button(label, action, look = false) {
  const element = h("button", { type: "button", class: look, "data-key": label }, label);
  element.addEventListener("click", action);
  return element;
}

/**
 * @param {Tone | "plain"} tone
 * @param {string} text
 * @param {Child[]} more
 */
export function notice(tone, text, ...more) {
  return h("div", { class: `notice ${tone}` }, h("p", {}, ...words(text)), ...more);
}

/** @param {Verdict} verdict */
export function banner({ tone, headline, detail }) {
  return h("div", { class: `notice banner ${tone}` }, h("strong", {}, headline), h("p", {}, ...words(detail)));
}

/**
 * @param {string} title
 * @param {Child[]} children
 */
export function card(title, ...children) {
  return h("div", { class: "card" }, h("h2", {}, title), ...children);
}

/** @param {string[]} lines */
export function list(lines) {
  return lines.length > 0 && h("ul", { class: "lines" }, ...lines.map((line) => h("li", {}, ...words(line))));
}
