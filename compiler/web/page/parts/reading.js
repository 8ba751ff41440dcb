// The articles, the diagram and the findings.

/** @import { Finding, Play, Reading } from "../messages.js" */

import { banner, button, byId, card, dialogById, fill, h, list, words } from "../dom.js";

const LEAST_SCALE = 0.6;

/** @typedef {{ createHTML(text: string): string }} Policy */
/** @type {{ trustedTypes?: { createPolicy(name: string, rules: Policy): Policy } }} */
const browser = /** @type {object} */ (globalThis);
/** @type {Policy} */
const unchanged = { createHTML: (text) => text };
/** The content security policy allows only this one, and so no other way from a string to markup. */
const policy = browser.trustedTypes?.createPolicy("explained", unchanged) ?? unchanged;

/**
 * Only for the parts of a reading that `explain` has written, and escaped.
 * @param {string} markup
 */
function explained(markup) {
  const template = h("template");
  template.innerHTML = policy.createHTML(markup);
  // A draft and a deal can both be on the page.
  for (const section of template.content.querySelectorAll("section")) {
    section.dataset.number = `§${section.id.slice(1)}`;
    section.removeAttribute("id");
  }
  return template.content;
}

/** @param {string} name */
export function showName(name) {
  fill(byId("name"), [name]);
  document.title = `${name} · stipulac`;
}

/**
 * @param {"draft" | "deal"} scope
 * @param {Reading} reading
 */
export function showArticles(scope, { preface, articles }) {
  const paper = byId(`${scope}-articles`);
  const toggle = h("input", { type: "checkbox", "data-key": "source" });
  toggle.checked = paper.classList.contains("with-source");
  toggle.addEventListener("change", () => paper.classList.toggle("with-source", toggle.checked));
  fill(paper, [
    h("label", { class: "toggle" }, toggle, "Show the source of each paragraph"),
    h("div", { class: "preface" }, explained(preface)),
    explained(articles),
  ]);
}

/**
 * A copy of a paragraph, with its source.
 * @param {string} scope
 * @param {string} number
 */
export function paragraph(scope, number) {
  const found = [...byId(`${scope}-articles`).querySelectorAll("section")].find(
    (each) => each.dataset.number === number,
  );
  return found && h("div", { class: "excerpt with-source" }, found.cloneNode(true));
}

/**
 * @param {string} scope
 * @param {string} number
 */
export function showParagraph(scope, number) {
  fill(byId("paragraph-title"), [`Paragraph ${number.slice(1)}`]);
  fill(byId("paragraph-text"), [paragraph(scope, number) ?? h("p", {}, "The articles are still being written.")]);
  dialogById("paragraph").showModal();
}

/** @param {Reading} reading */
export function diagram({ diagram }) {
  const picture =
    diagram === null ? h("p", { class: "quiet" }, "This contract is too large to draw.") : explained(diagram);
  // A wide one scrolls, where shrinking it further would make it unreadable.
  const svg = picture.querySelector("svg");
  if (svg) svg.style.minWidth = `${LEAST_SCALE * Number(svg.getAttribute("width"))}px`;
  return card(
    "States",
    h("figure", { class: "diagram", tabindex: "0", "aria-label": "Diagram of the states" }, picture),
  );
}

/**
 * @param {HTMLElement} holder
 * @param {number | undefined} state
 */
export function lightUp(holder, state) {
  holder.querySelectorAll("g.state").forEach((box, place) => {
    const wasLit = box.classList.contains("current");
    const figure = box.closest("figure");
    if (!box.classList.toggle("current", place === state) || wasLit || !figure) return;
    const [lit, frame] = [box.getBoundingClientRect(), figure.getBoundingClientRect()];
    figure.scrollLeft += lit.x + lit.width / 2 - (frame.x + frame.width / 2);
  });
}

/**
 * @param {Finding} finding
 * @param {(witness: Play) => void} [play]
 */
export function finding({ tone, message, line, excerpt, notes, witness }, play) {
  return h(
    "div",
    { class: `notice ${tone}` },
    h("p", {}, h("strong", {}, tone === "bad" ? "Error: " : "Warning: "), ...words(message)),
    excerpt !== "" && h("pre", {}, `Line ${line}:  ${excerpt}`),
    list(notes),
    witness && play && button("Play this", () => play(witness)),
  );
}

/**
 * @param {Reading} reading
 * @param {(witness: Play) => void} [play]
 */
export function analysis({ funds, findings }, play) {
  return card("What the analysis found", banner(funds), ...findings.map((each) => finding(each, play)));
}
