// The page's views. The address's fragment names the one that is shown, so Back and a reload work.

import { byId, h } from "./dom.js";

/** @type {Map<string, { tab: HTMLElement, shown: () => void }>} */
const views = new Map();

function showCurrent() {
  const wanted = location.hash.slice(1);
  const current = views.has(wanted) ? wanted : [...views.keys()][0];
  byId("tabs").hidden = views.size < 2;
  for (const [id, { tab, shown }] of views) {
    byId(id).hidden = id !== current;
    tab.setAttribute("aria-selected", String(id === current));
    tab.tabIndex = id === current ? 0 : -1;
    if (views.size > 1) {
      byId(id).setAttribute("role", "tabpanel");
      byId(id).setAttribute("aria-labelledby", tab.id);
    }
    if (id === current) shown();
  }
}

/** @param {string} id */
export function showView(id) {
  history.pushState(null, "", `#${id}`);
  showCurrent();
  views.get(id)?.tab.focus();
}

/**
 * @param {string} id That of the view's section.
 * @param {string} label
 * @param {() => void} shown
 */
export function addView(id, label, shown = () => {}) {
  const tab = h("button", { type: "button", role: "tab", id: `${id}-tab`, "aria-controls": id }, label);
  tab.addEventListener("click", () => showView(id));
  tab.addEventListener("keydown", (event) => {
    const ids = [...views.keys()];
    const place = { ArrowLeft: ids.indexOf(id) - 1, ArrowRight: ids.indexOf(id) + 1, Home: 0, End: -1 }[event.key];
    if (place === undefined) return;
    event.preventDefault();
    showView(ids.at(place % ids.length) ?? id);
  });
  views.set(id, { tab, shown });
  byId("tabs").append(tab);
  showCurrent();
}

addEventListener("popstate", showCurrent);
