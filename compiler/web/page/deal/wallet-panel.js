// Connecting a wallet, and what its account may do.

/** @import { DealView, Move } from "../messages.js" */
/** @import { Wallets } from "./wallet.js" */

import { button, byId, h, notice, update, words } from "../dom.js";
import { choiceForm, form } from "../parts/choices.js";

const MISSING =
  "No wallet was found in this browser. You can read the deal without one. " +
  "To act, install a wallet extension and reload this page.";

/**
 * A button, with room under it for why it did not work.
 * @param {string} title
 * @param {() => Promise<void>} action
 */
function attempt(title, action) {
  return form("deal", { title, detail: "", fields: [] }, title, action);
}

/** @param {Wallets} wallets */
export function showWallets(wallets) {
  const { found, chosen, caller } = wallets;
  update(byId("wallet"), [[...found.keys()], chosen?.info.uuid, caller?.account], () => {
    if (chosen && caller) {
      const account = h("p", { class: "hint" }, `${chosen.info.name}: `, ...words(caller.account));
      return [
        h(
          "div",
          { class: "heading" },
          account,
          button("Disconnect", () => wallets.disconnect(), "slight"),
        ),
      ];
    }
    if (found.size === 0) return [notice("doubt", MISSING)];
    return [
      h(
        "p",
        {},
        "Connect your wallet to see what you may do. It keeps your key, and asks you before anything is signed.",
      ),
      ...[...found.values()].map((wallet) => attempt(`Connect ${wallet.info.name}`, () => wallets.connect(wallet))),
    ];
  });
}

/**
 * @param {DealView | null} view None while the server has yet to answer for this account.
 * @param {Wallets} wallets
 * @param {{ choose: (move: Move) => Promise<void>, resume: () => void, completed: number }} errands
 */
export function showSeat(view, wallets, { choose, resume, completed }) {
  const isConnected = wallets.caller !== null;
  // Once an action is done its fields are emptied, so that it is not repeated by a slip.
  update(
    byId("seat"),
    [completed, isConnected, view === null, view?.seat, view?.errand?.id, view?.errand?.stage],
    () => {
      if (!isConnected) return [];
      if (!view) return [h("p", { class: "quiet" }, "Looking at what this account may do…")];
      if (!view.seat) return [h("p", { class: "quiet" }, "Nothing can be done until the deal verifies.")];
      const { who, obstacle, isOnWrongChain, choices } = view.seat;
      const heading = h("p", { class: "who" }, who);
      if (view.errand) {
        const { stage, outlook } = view.errand;
        const text = `${stage === "failed" ? "This did not go through" : "This is under way"}: ${outlook.title}.`;
        return [heading, notice(stage === "failed" ? "bad" : "doubt", text, button("Show it", resume, "primary"))];
      }
      return [
        heading,
        obstacle && notice("bad", obstacle),
        isOnWrongChain && attempt("Switch network", () => wallets.switchTo(view.chainId)),
        ...choices.map((choice) => choiceForm("deal", choice, choose)),
        !obstacle && choices.length === 0 && h("p", { class: "quiet" }, "There is nothing for this account to do now."),
      ];
    },
  );
}
