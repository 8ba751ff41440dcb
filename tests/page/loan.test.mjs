// Two parties and a loan in tokens, from the terms form to the last payout, with no command but `open`.

import assert from "node:assert/strict";
import { test } from "node:test";
import { act, audit, choose, download, press, sees, type, visit, Wallet } from "./support/browser.mjs";
import { ALICE, BOB, startChain } from "./support/chain.mjs";
import { example, folder } from "./support/server.mjs";

test("a loan is proposed, signed, made and repaid", async (t) => {
  const chain = await startChain(t);
  const usdc = await chain.token();
  await usdc.mint(ALICE, 1000);
  await usdc.mint(BOB, 100);

  const office = folder(t, { "Loan.stipula": example("Loan") }, chain.url);
  const lender = await visit(t, (await office.open("Loan.stipula")).address, new Wallet(chain, ALICE));
  await lender.getByRole("tab", { name: "Terms" }).click();
  await type(lender, { principal: "1000", rate: "5%", security: "1", term: "90 days" });
  await type(lender, { Lender: ALICE, Borrower: BOB, USDC: usdc.address });
  await sees(lender, "Read as 0.05.");
  await audit(lender, "terms");
  await press(lender, "Propose");
  await sees(lender, "This proposal verifies");
  await press(lender, "Connect Stand-in");
  await sees(lender, "You are Lender.");
  await audit(lender, "proposal");
  await act(lender, "Sign", {}, "A signature cannot be taken back.");
  await sees(lender, "Has signed");

  // The borrower is at another machine, and is sent the file.
  const home = folder(t, { "deal.json": await download(lender, "Download the deal file") }, chain.url);
  const wallet = new Wallet(chain, BOB);
  const borrower = await visit(t, (await home.open("deal.json")).address, wallet);
  await sees(borrower, "This proposal verifies");
  await sees(borrower.locator("#deal-articles"), "[1000]");
  await press(borrower, "Connect Stand-in");
  await act(borrower, "Create the agreement", {}, "Deploy the factory", "binds every party");
  await sees(borrower, "This deal verifies");
  await act(borrower, "pledge", {}, "hands over 1 ether", "Borrower receives 1 ether.");
  const { address } = JSON.parse(home.read("deal.json"));
  assert.equal(await chain.balance(address), 10n ** 18n);

  await act(lender, "lend", {}, "Allow the contract to take 1000 USDC.", "Borrower receives 1000 USDC.");
  await sees(borrower, "State: Running");
  await sees(borrower.getByRole("timer"), /in 89 days, 23 hours|in 90 days/);
  assert.deepEqual([await usdc.balance(ALICE), await usdc.balance(BOB)], [0, 1100]);
  const calendar = (await download(borrower, "Add to my calendar")).replaceAll("\r\n ", "");
  assert.equal(calendar.match(/BEGIN:VEVENT/g).length, 1, "the pledge's own deadline can no longer come");
  assert.match(calendar, /Lender receives 1 ether/);

  await chain.wait(30 * 86_400);
  await act(borrower, "repay", { amount: "500 USDC" }, "Lender receives 500 USDC.");
  await sees(borrower.locator("#deal-course"), "hands over 500 USDC");
  await audit(borrower, "deal");
  await choose(borrower, "repay", { amount: "600" });
  const dialog = borrower.locator("#errand");
  await sees(dialog, "Borrower gets back 50 USDC.");
  await sees(dialog, /comes\. Lender receives 1 ether\./);
  await audit(borrower, "action");
  await press(dialog, "Confirm in my wallet");
  await sees(dialog, "Done, in block");

  await sees(lender, "State: Repaid");
  await sees(lender.locator("#deal-course"), /The agreement starts.*The state becomes Repaid/s);
  assert.deepEqual([await usdc.balance(ALICE), await usdc.balance(BOB), await chain.balance(address)], [1050, 50, 0n]);
  const rows = await lender.getByRole("table").filter({ hasText: "USDC" }).locator("tbody tr").allInnerTexts();
  assert.deepEqual(
    rows.map((row) => row.split(/\s+/).join(" ").trim()),
    ["Lender 1000 1050", "Borrower 1100 1050"],
  );
  // The factory, the clone, the pledge, and two instalments with their approvals.
  assert.deepEqual([wallet.asked.length, await chain.sent(BOB)], [7, 7]);
});
