// How a contract stands: its deadlines, balances and values.

/** @import { Child } from "../dom.js" */
/** @import { Deadline, Position } from "../messages.js" */

import { card, h, words } from "../dom.js";

/** @type {Array<[string, number]>} */
const UNITS = [
  ["day", 86_400],
  ["hour", 3_600],
  ["minute", 60],
  ["second", 1],
];
/** More deadlines than this are folded away. */
const FIRST_DEADLINES = 3;

/**
 * In its two largest units.
 * @param {number} seconds
 */
function timeLeft(seconds) {
  const first = UNITS.findIndex(([, length]) => seconds >= length);
  if (first < 0) return "now";
  let rest = seconds;
  const parts = UNITS.slice(first, first + 2).flatMap(([unit, length]) => {
    const count = Math.floor(rest / length);
    rest -= count * length;
    return count === 0 ? [] : [`${count} ${unit}${count === 1 ? "" : "s"}`];
  });
  return `in ${parts.join(", ")}`;
}

/**
 * @param {HTMLElement} holder
 * @param {number} now In seconds since 1970.
 */
export function countDown(holder, now) {
  for (const counter of holder.querySelectorAll("[data-due]")) {
    counter.textContent = timeLeft(Number(counter.getAttribute("data-due")) - now);
  }
}

/** @param {Deadline[]} deadlines */
function deadlineList(deadlines) {
  const items = deadlines.map(({ due, time, paragraph, follows }) =>
    h(
      "li",
      {},
      h("strong", { role: "timer", "data-due": String(due) }),
      h("p", { class: "hint" }, ...words(`${time}, under ${paragraph}`)),
      h("p", {}, ...words(follows)),
    ),
  );
  return h("ol", { class: "deadlines" }, ...items);
}

/** @param {Array<[string, string]>} rows */
function table(rows) {
  return h(
    "dl",
    { class: "rows" },
    ...rows.map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))),
  );
}

/**
 * @param {Position} position
 * @param {Child} [underDeadlines]
 */
export function positionCards({ deadlines, assets, values }, underDeadlines) {
  const later = deadlines.slice(FIRST_DEADLINES);
  const folded = later.length > 0 && h("details", {}, h("summary", {}, `${later.length} more`), deadlineList(later));
  return [
    deadlines.length === 0
      ? card("Deadlines", h("p", { class: "quiet" }, "No deadline is running."))
      : card("Deadlines", deadlineList(deadlines.slice(0, FIRST_DEADLINES)), folded, underDeadlines),
    assets.length > 0 && card("What the contract holds", table(assets)),
    values.length > 0 && card("Values", table(values)),
  ];
}
