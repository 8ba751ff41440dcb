// What has happened: a timeline, and a chart of who has paid and received what.

/** @import { Bar, Course, Entry, Flow } from "../messages.js" */

import { banner, card, h, list, words } from "../dom.js";

/**
 * @param {Bar} bar
 * @param {"paid" | "received"} side
 */
function cell({ amount, share }, side) {
  const bar = h("span", { class: `bar ${side}` });
  bar.style.width = share > 0 ? `max(2px, ${share * 100}%)` : "0";
  return h("td", {}, amount, h("span", { class: "track" }, bar));
}

/**
 * A table, so that the chart can also be read aloud.
 * @param {Flow} flow
 */
function chart({ currency, parties }) {
  const headings = [currency, "Paid", "Received"].map((heading) => h("th", { scope: "col" }, heading));
  const rows = parties.map(([party, paid, received]) =>
    h("tr", {}, h("th", { scope: "row" }, party), cell(paid, "paid"), cell(received, "received")),
  );
  return h("table", { class: "chart" }, h("thead", {}, h("tr", {}, ...headings)), h("tbody", {}, ...rows));
}

/** @param {Entry} entry */
function item({ time, title, lines, transaction }) {
  const proof = transaction && h("details", {}, h("summary", {}, "Transaction"), ...words(transaction));
  return h("li", {}, h("p", { class: "hint" }, time), h("strong", {}, ...words(title)), list(lines), proof);
}

/**
 * @param {Course} course
 * @param {string} title
 */
export function courseCards({ entries, flows, verdict }, title) {
  const timeline =
    entries.length === 0
      ? h("p", { class: "quiet" }, "Nothing has happened yet.")
      : h("ol", { class: "timeline" }, ...entries.map(item));
  return [
    flows.length > 0 && card("Who has paid and received what", ...flows.map(chart)),
    card(title, verdict && banner(verdict), timeline),
  ];
}
