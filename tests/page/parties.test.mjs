// Each thing that a party can do on the page, beside the loan's.

import assert from "node:assert/strict";
import { test } from "node:test";
import { act, audit, choose, press, sees, visit, Wallet } from "./support/browser.mjs";
import { ALICE, BOB, CAROL } from "./support/chain.mjs";
import { connected, drafted, running } from "./support/deals.mjs";

const ETHER = 10n ** 18n;

test("a supply is deployed, agreed to, extended, handed on, and ended by its deadline", async (t) => {
  const { chain, place } = await drafted(t, "Supply");
  const server = await place.open("It.stipula");
  const supplier = await visit(t, server.address, new Wallet(chain, ALICE));
  await supplier.getByRole("tab", { name: "Terms" }).click();
  await press(supplier, "Deploy on its own");
  await sees(supplier, "This deal is ready to be deployed");
  await press(supplier, "Connect Stand-in");
  await act(supplier, "Deploy", {}, "waits for Buyer to agree");
  await sees(supplier, "This deal verifies");
  assert.equal(place.run("verify", "deal.json").status, 0);

  const { page: buyer, wallet, dialog } = await connected(t, await place.open("deal.json"), chain, BOB);
  await act(buyer, "Agree", {}, "starts at once");
  await choose(buyer, "pay", { payment: "1" });
  await sees(buyer.getByRole("form", { name: "pay" }), "Buyer may take the action pay");
  await act(buyer, "pay", { payment: "2" });

  await act(supplier, "Offer: extend", { extra: "20 days" }, "This makes an offer", "deliverBy becomes");
  await choose(buyer, "Accept the offer: extend");
  await sees(dialog, "extra = 20 days");
  await act(supplier, "Retract the offer: extend", {}, "The offer stands");
  await press(dialog, "Confirm in my wallet");
  await sees(dialog, "The agreement has moved on");
  assert.equal(wallet.asked.length, 2);
  await press(dialog, "Close");
  await act(supplier, "Offer: extend", { extra: "10 days" });
  await sees(buyer.locator("#seat"), "extra = 10 days");
  await audit(buyer, "offer");
  await act(buyer, "Accept the offer: extend", {}, "This completes the offer");
  await sees(buyer.getByRole("timer"), /in 39 days/);

  await act(supplier, "Transfer the role of Supplier", { "New holder": BOB });
  await act(supplier, "Cancel the transfer");
  await act(supplier, "Transfer the role of Supplier", { "New holder": CAROL });
  await wallet.choose(buyer, CAROL);
  await act(buyer, "Accept the role of Supplier", {}, "takes the role of Supplier over");
  await sees(buyer, "You are Supplier.");
  await sees(supplier, "This account is no party");

  const before = await chain.balance(BOB);
  await chain.wait(41 * 86_400);
  await sees(supplier, "State: Cancelled");
  await act(supplier, "Carry out the deadlines");
  assert.equal((await chain.balance(BOB)) - before, 2n * ETHER);
  await sees(supplier.locator("#deal-course"), "A deadline passes");
  await sees(supplier.locator("#deal-course"), "Buyer receives 2 ether.");
});

test("a party declines", async (t) => {
  const { chain, place, drawUp } = await drafted(t, "Supply");
  drawUp("deploy");
  const { page } = await connected(t, await place.open("deal.json"), chain, BOB);
  await act(page, "Decline", {}, "This cannot be undone.");
  await sees(page, "it will never start");
  assert.equal(JSON.parse(place.run("status", "deal.json", "--json").stdout).phase, "declined");
});

test("what could not be delivered is withdrawn", async (t) => {
  const { chain, token, place, byAlice } = await running(t, "Note");
  await token.block(BOB, true);
  byAlice("call", "deal.json", "lend[950]");
  const { page } = await connected(t, await place.open("deal.json"), chain, BOB);
  await sees(page, "950 USDC could not be delivered to Borrower");
  await choose(page, "Withdraw");
  await sees(page, "that address cannot receive it; give another address");
  await act(page, "Withdraw", { "Send it to": CAROL }, `Withdraw 950 USDC to ${CAROL}`);
  assert.equal(await token.balance(CAROL), 950);
});
