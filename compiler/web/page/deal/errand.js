// The dialog that says what an action will do, and then sees it through the wallet. The server decides each step.

/** @import { ErrandView, Outlook } from "../messages.js" */
/** @import { Wallets } from "./wallet.js" */

import { button, byId, dialogById, fill, h, list, notice, update, words } from "../dom.js";
import { ask, pause, problemOf } from "../server.js";

const POLL_MILLISECONDS = 700;
const WAITING = {
  asked: "Look at your wallet, which asks you to confirm.",
  sent: "Sent. Waiting for it to be mined. You can speed it up or cancel it in your wallet.",
};

/**
 * @param {Outlook} outlook
 * @param {number} done
 */
function outlookParts({ steps, cost, follows, otherwise, warnings }, done) {
  const requests = steps.map((step, place) =>
    h("li", {}, ...words(step), place < done && h("span", { class: "badge" }, "Done")),
  );
  return [
    ...warnings.map((warning) => notice("doubt", warning)),
    h("h3", {}, "What follows"),
    list(follows),
    h("h3", {}, "If you do nothing"),
    list(otherwise),
    h("h3", {}, "Your wallet will ask you to"),
    h("ol", { class: "lines" }, ...requests),
    cost && h("p", { class: "hint" }, cost),
  ];
}

/** @param {ErrandView | null} view */
function isOut(view) {
  return view?.stage === "asked" || view?.stage === "sent";
}

export class ErrandDialog {
  /** The ids of those that were carried out. @type {Set<number>} */
  completed = new Set();
  #dialog = dialogById("errand");
  /** @type {ErrandView | null} */
  #view = null;
  /** The id of the errand that this page is working on. @type {number | null} */
  #working = null;
  /** Why the latest request to the server came to nothing. @type {string | null} */
  #problem = null;
  /** @type {string | null} */
  #refusedDismissal = null;
  #wallets;
  #changed;

  /**
   * @param {Wallets} wallets
   * @param {() => unknown} changed Called when the deal may have moved on.
   */
  constructor(wallets, changed) {
    this.#wallets = wallets;
    this.#changed = changed;
    this.#dialog.addEventListener("close", async () => {
      if (this.#view && !isOut(this.#view) && this.#working !== this.#view.id) await this.#dismiss();
      changed();
    });
  }

  /** @param {ErrandView} view */
  open(view) {
    if (this.#working !== view.id) {
      this.#view = view;
      this.#problem = null;
      this.#refusedDismissal = null;
      if (isOut(view)) this.#work(view.id, () => this.#watch(view.id));
    }
    this.#show();
    this.#dialog.showModal();
    byId("errand-title").focus();
  }

  /**
   * @param {number} id
   * @param {() => Promise<void>} task
   */
  async #work(id, task) {
    if (this.#working === id) return;
    this.#working = id;
    this.#problem = null;
    this.#show();
    const problem = await task().then(() => null, problemOf);
    if (this.#working === id) this.#working = null;
    if (this.#view?.id === id) this.#problem = problem?.message ?? null;
    this.#show();
    this.#changed();
  }

  /**
   * Repeats a request until the server and the node are back, so that a wallet's answer is never dropped.
   * @param {number} id
   * @param {() => Promise<ErrandView>} request
   */
  async #insist(id, request) {
    while (this.#view?.id === id) {
      const answer = await request().catch(problemOf);
      if (this.#view?.id !== id) return;
      if ("stage" in answer) this.#view = answer;
      else if (!answer.isPassing) this.#view = { ...this.#view, stage: "failed", message: answer.message };
      this.#problem =
        "stage" in answer || !answer.isPassing
          ? null
          : `${answer.message} This page keeps trying, and sends nothing twice.`;
      this.#show();
      if (this.#problem === null) return;
      await pause(POLL_MILLISECONDS);
    }
  }

  /** @param {number} id */
  async #watch(id) {
    while (this.#view?.id === id && isOut(this.#view)) {
      await this.#insist(id, () => ask("follow", id));
      if (isOut(this.#view)) await pause(POLL_MILLISECONDS);
    }
  }

  /** @param {ErrandView} view */
  async #proceed({ id, done }) {
    for (let step = done; this.#dialog.open && this.#view?.stage === "ready" && this.#view.done === step; step++) {
      const caller = await this.#wallets.requireCaller();
      const request = await ask("advance", { id, caller }).catch(async (error) => {
        // The errand may have ended, or be in another tab's hands.
        const current = await ask("follow", id).catch(() => null);
        if (current && this.#view?.id === id) this.#view = current;
        await this.#watch(id);
        throw error;
      });
      if (!this.#dialog.open || this.#view?.id !== id) {
        await ask("report", { id, step, outcome: { kind: "unasked" } });
        if (step === 0) await ask("dismiss", id);
        return;
      }
      this.#view = { ...this.#view, stage: "asked", message: null };
      this.#show();
      const outcome = await this.#wallets.carry(request);
      await this.#insist(id, () => ask("report", { id, step, outcome }));
      await this.#watch(id);
      if (this.#view?.id !== id) return;
    }
  }

  async #dismiss() {
    const id = this.#view?.id;
    if (id === undefined) return;
    const problem = await ask("dismiss", id).then(() => null, problemOf);
    if (this.#view?.id !== id) return;
    this.#refusedDismissal = problem?.message ?? null;
    this.#show();
    if (problem) return;
    this.#view = null;
    this.#dialog.close();
  }

  #show() {
    const view = this.#view;
    if (!view) return;
    const { stage, outlook, done, message } = view;
    const isWorking = this.#working === view.id;
    if (stage === "done") this.completed.add(view.id);
    fill(byId("errand-title"), [outlook.title]);
    update(byId("errand-outlook"), [outlook, done], () => outlookParts(outlook, done));
    const waiting =
      stage === "asked" || stage === "sent" ? WAITING[stage] : isWorking && stage === "ready" && "Checking…";
    const tone = stage === "done" ? "good" : stage === "failed" ? "bad" : "doubt";
    const problem = this.#problem ?? (isOut(view) && this.#refusedDismissal);
    update(byId("errand-message"), [message, waiting, problem], () => [
      message && notice(tone, message),
      problem && problem !== message && notice("bad", problem),
      waiting && notice("plain", waiting),
    ]);

    const close = () => this.#dialog.close();
    const confirm = () => this.#work(view.id, () => this.#proceed(view));
    const buttons = isOut(view)
      ? [button("Hide", close), button("My wallet has no such request", () => this.#dismiss(), "slight")]
      : stage === "ready"
        ? [
            button(done > 0 ? "Continue in my wallet" : "Confirm in my wallet", confirm, "primary"),
            button("Cancel", close),
          ]
        : [button("Close", close, "primary")];
    if (byId("errand-buttons").dataset.shown !== `${view.id} ${stage} ${done}`) {
      byId("errand-buttons").dataset.shown = `${view.id} ${stage} ${done}`;
      fill(byId("errand-buttons"), buttons, buttons[0]);
    }
  }
}
