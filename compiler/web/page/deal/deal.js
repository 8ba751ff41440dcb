// A deal: whether it verifies, its articles, how it stands, and what the connected account may do.

/** @import { DealView, Move, Progress } from "../messages.js" */

import { banner, byId, card, fill, h, notice, update, words } from "../dom.js";
import { form } from "../parts/choices.js";
import { courseCards } from "../parts/course.js";
import { countDown, positionCards } from "../parts/position.js";
import { analysis, diagram, lightUp, showArticles, showName } from "../parts/reading.js";
import { ask, oneAtATime, problemOf } from "../server.js";
import { addView } from "../tabs.js";
import { ErrandDialog } from "./errand.js";
import { Wallets } from "./wallet.js";
import { showSeat, showWallets } from "./wallet-panel.js";

const POLL_MILLISECONDS = 4000;
const DROP = {
  title: "No wallet has that request",
  detail: "Reject it in the wallet first, or the agreement may be deployed twice.",
  fields: [],
};

/**
 * @param {string} title
 * @param {string} detail
 * @param {"calendar" | "dealFile"} route
 */
function download(title, detail, route) {
  const element = form("deal", { title, detail, fields: [] }, route, async () => {
    const { name, text } = await ask(route, null);
    const type = route === "calendar" ? "text/calendar" : "application/json";
    const link = h("a", { href: URL.createObjectURL(new Blob([text], { type })), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
  element.querySelector("button")?.classList.remove("primary");
  return element;
}

/** @param {Progress} progress */
function progressCard({ phase, parties, position, notices, hasStrayRequest }) {
  const rows = parties.map(([name, account, status]) =>
    h(
      "li",
      {},
      h("strong", {}, name),
      status !== "" && h("span", { class: "badge" }, status),
      h("p", {}, ...words(account)),
    ),
  );
  return card(
    position ? `State: ${position.stateName}` : "Not started",
    h("p", {}, ...words(phase)),
    ...[...notices, ...(position?.offers ?? [])].map((text) => notice("doubt", text)),
    hasStrayRequest && form("deal", DROP, "drop", () => ask("dropRequest", null).then(() => deal?.refresh())),
    h("ul", { class: "accounts" }, ...rows),
    download(
      "Download the deal file",
      "Keep it, and give it to the other parties. `stipulac open` with that file leads back here.",
      "dealFile",
    ),
  );
}

class Deal {
  /** @type {DealView | null} */
  #view = null;
  /** The caller that the view is for, as JSON. */
  #viewedAs = "";
  /** When the view came, by this machine's clock. The deadlines go by the chain's. */
  #viewedAt = 0;
  /** That of the agreement whose articles are shown. */
  #identity = "";
  #readFor = "";
  #historyFor = "";
  #wallets = new Wallets(() => this.#walletChanged());
  #errand = new ErrandDialog(this.#wallets, () => this.refresh());
  #hasName;

  /** @param {boolean} hasName Whether the deal gives the page its title. */
  constructor(hasName) {
    this.#hasName = hasName;
    byId("to-articles").addEventListener("click", () => {
      byId("deal-articles").focus();
      byId("deal-articles").scrollIntoView();
    });
    this.#wallets.search();
    showWallets(this.#wallets);
    const poll = () => !document.hidden && !byId("deal").hidden && this.refresh();
    setInterval(poll, POLL_MILLISECONDS);
    document.addEventListener("visibilitychange", poll);
    setInterval(() => this.#countDown(), 1000);
  }

  /** The server has opened another deal file, or the same one afresh. */
  reset() {
    this.#view = null;
    this.#show();
    this.#read();
    this.refresh();
  }

  refresh = oneAtATime(async () => {
    const caller = this.#wallets.caller;
    const view = await ask("deal", caller);
    [this.#view, this.#viewedAs, this.#viewedAt] = [view, JSON.stringify(caller), Date.now()];
    this.#show();
    // The articles name the contract's address once it has one.
    const stage = `${view.identity} ${view.verdict.headline}`;
    if (stage !== this.#readFor) this.#read();
    this.#readFor = stage;
    if (view.progress && this.#historyFor !== `${stage} ${view.block}`) this.#readHistory();
    this.#historyFor = `${stage} ${view.block}`;
  });

  #read = oneAtATime(async () => {
    const { identity, name, reading } = await ask("dealReading", null);
    if (this.#hasName) showName(name);
    showArticles("deal", reading);
    this.#identity = identity;
    fill(byId("deal-analysis"), [analysis(reading)]);
    fill(byId("deal-diagram"), [diagram(reading)]);
    lightUp(byId("deal-diagram"), this.#view?.progress?.position?.state);
  });

  #readHistory = oneAtATime(async () => {
    const course = await ask("history", null).catch(problemOf);
    if (!("entries" in course)) this.#historyFor = "";
    update(byId("deal-course"), course, () =>
      "entries" in course ? courseCards(course, "History") : [card("History", notice("doubt", course.message))],
    );
  });

  #walletChanged() {
    showWallets(this.#wallets);
    this.#showSeat();
    if (this.#viewedAs !== JSON.stringify(this.#wallets.caller)) this.refresh();
  }

  #show() {
    const view = this.#view;
    const position = view?.progress?.position;
    const progress = view?.progress && { ...view.progress, position: position && { ...position, now: 0, time: "" } };
    update(byId("verdict"), view?.verdict, () => [
      view ? banner(view.verdict) : notice("plain", "Checking the deal against its chain…"),
    ]);
    update(byId("deal-progress"), progress, () => [view?.progress && progressCard(view.progress)]);
    update(byId("deal-position"), progress?.position, () =>
      position ? positionCards(position, download("Add to my calendar", "", "calendar")) : [],
    );
    byId("deal-course").hidden = !position;
    // What holds for the file is no comfort while the chain may have something else.
    byId("deal-analysis").hidden = !view?.progress;
    lightUp(byId("deal-diagram"), position?.state);
    this.#showSeat();
    this.#countDown();
  }

  #showSeat() {
    const view = this.#viewedAs === JSON.stringify(this.#wallets.caller) ? this.#view : null;
    showSeat(view, this.#wallets, {
      choose: (move) => this.#choose(move),
      completed: this.#errand.completed.size,
      resume: () => this.#view?.errand && this.#errand.open(this.#view.errand),
    });
  }

  /** @param {Move} chosen */
  async #choose(chosen) {
    const caller = await this.#wallets.requireCaller();
    this.#errand.open(await ask("preview", { identity: this.#identity, caller, chosen }));
  }

  #countDown() {
    const now = this.#view?.progress?.position?.now;
    if (now !== undefined) countDown(byId("deal-position"), now + Math.floor((Date.now() - this.#viewedAt) / 1000));
  }
}

/** @type {Deal | null} */
let deal = null;

/** @param {boolean} isAlone Whether no contract is open beside it. */
export function openDeal(isAlone) {
  if (!deal) {
    deal = new Deal(isAlone);
    addView("deal", "Deal", () => deal?.refresh());
  }
  deal.reset();
}
