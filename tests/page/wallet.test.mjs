// What goes wrong with wallets and nodes: each gets a plain message, and nothing is lost or sent twice.

import assert from "node:assert/strict";
import { test } from "node:test";
import { audit, choose, fail, press, sees, visit } from "./support/browser.mjs";
import { ALICE, BOB, CAROL, SECRET } from "./support/chain.mjs";
import { connected, running } from "./support/deals.mjs";

const GWEI = 10 ** 9;
const CONFIRM = "Confirm in my wallet";

/** Bob owes 1,000 USDC, and has allowed the contract to take them. Repaying the same sum twice would work. */
async function indebted(t, ...flags) {
  const world = await running(t, "Note");
  const { chain, token, place, address, byAlice } = world;
  byAlice("call", "deal.json", "lend[950]");
  await token.approve(BOB, address, 1000);
  const proxy = await chain.proxy();
  const server = await place.open("deal.json", "--rpc-url", proxy.url, ...flags);
  const repaid = async () => (await token.balance(ALICE)) - 1050;
  return { ...world, ...(await connected(t, server, chain, BOB)), proxy, server, repaid };
}

async function confirmRepayment({ page, dialog }) {
  await choose(page, "repay", { sum: "100" });
  await press(dialog, CONFIRM);
}

/** Mines this in place of the transaction that Bob has pending. */
async function replace(chain, transaction) {
  const nonce = `0x${(await chain.sent(BOB)).toString(16)}`;
  const fee = `0x${(90 * GWEI).toString(16)}`;
  await chain.rpc("eth_sendTransaction", { ...transaction, nonce, maxFeePerGas: fee, maxPriorityFeePerGas: fee });
  await chain.rpc("evm_mine");
}

test("without a wallet the deal can still be read", async (t) => {
  const { place } = await running(t, "Supply");
  const page = await visit(t, (await place.open("deal.json")).address);
  await sees(page, "This deal verifies");
  await sees(page, "No wallet was found in this browser");
  await sees(page, "State: Ordered");
});

test("a wrong chain, a wrong or changed account, and a rejection send nothing", async (t) => {
  const world = await indebted(t);
  const { page, dialog, wallet, repaid } = world;
  wallet.chainId = "0x1";
  await page.evaluate(() => window.tell("chainChanged"));
  await sees(page, "Your wallet is on Ethereum (chain 1), but this deal is on a local chain (chain 31337).");
  assert.equal(await page.getByRole("form", { name: "repay" }).count(), 0);
  await audit(page, "wrong-chain");
  await press(page, "Switch network");
  await sees(page.locator("#seat"), "The sum to hand over");
  await wallet.choose(page, CAROL);
  await sees(page, "This account is no party");
  await wallet.choose(page, BOB);

  // These changes come after the preview, and the wallet does not tell of them.
  await choose(page, "repay", { sum: "100" });
  await sees(dialog, "Lender receives 100 USDC.");
  wallet.account = ALICE;
  await press(dialog, CONFIRM);
  await sees(dialog, `Your wallet has changed to the account ${ALICE}`);
  Object.assign(wallet, { account: BOB, chainId: "0xa" });
  await press(dialog, CONFIRM);
  await sees(dialog, "Your wallet is on OP Mainnet");
  Object.assign(wallet, { chainId: "0x7a69", isConnected: false });
  await press(dialog, CONFIRM);
  await sees(dialog, "locked or no longer connected");
  assert.equal(wallet.asked.length, 0);

  Object.assign(wallet, { isConnected: true, tricks: [fail(4001, "User denied")] });
  await press(dialog, CONFIRM);
  await sees(dialog, "You rejected the request in your wallet");
  assert.equal(await repaid(), 0);
  await dialog.getByRole("button", { name: CONFIRM }).dblclick();
  await sees(dialog, "Done, in block");
  assert.deepEqual([await repaid(), wallet.asked.length], [100, 2]);
  await press(dialog, "Close");
  await sees(page.locator("#deal-position"), "900");
  assert.equal(await page.getByRole("textbox", { name: "sum" }).inputValue(), "");
});

test("a transaction is followed through a reload, a speed-up and a cancellation", async (t) => {
  const world = await indebted(t);
  const { chain, page, dialog, wallet, server, place, repaid } = world;
  await chain.rpc("evm_setAutomine", false);
  await confirmRepayment(world);
  await sees(dialog, "Waiting for it to be mined");
  await press(dialog, "My wallet has no such request");
  await sees(dialog, "has a transaction that is not mined yet");

  // Neither this server nor a fresh one prepares it again.
  const caller = { account: BOB, chain: "0x7a69" };
  const { identity, errand } = (await server.ask("deal", caller)).Ok;
  assert.match((await server.ask("advance", { id: errand.id, caller })).Err.message, /not sent again/);
  const chosen = { act: { kind: "call", party: 1, operation: 1 }, values: ["100"] };
  for (const each of [server, await place.open("deal.json")]) {
    assert.match((await each.ask("preview", { identity, caller, chosen })).Err.message, /not mined yet/);
  }

  await page.reload();
  await press(page, "Show it");
  await sees(dialog, "Waiting for it to be mined");
  await replace(chain, wallet.asked[0].params[0]);
  await sees(dialog, /replaced the transaction with a faster one.*Done/);
  await press(dialog, "Close");

  await confirmRepayment(world);
  await sees(dialog, "Waiting for it to be mined");
  await replace(chain, { from: BOB, to: BOB });
  await sees(dialog, "Your wallet cancelled this transaction");
  assert.deepEqual([await repaid(), wallet.asked.length], [100, 2]);
});

test("a wallet that fails after it has sent is not asked again", async (t) => {
  const world = await indebted(t);
  const { dialog, wallet, repaid } = world;
  wallet.tricks = [fail(-32603, "<b>timed out</b>")];
  await confirmRepayment(world);
  await sees(dialog, "“<b>timed out</b>”. It may have sent the transaction even so.");
  assert.equal(await dialog.getByRole("button", { name: CONFIRM }).count(), 0);
  // Another transaction of the account comes first, and is not taken for it.
  await world.chain.send({ from: BOB, to: CAROL });
  await wallet.forward(wallet.asked[0]);
  await sees(dialog, "Done, in block");
  assert.deepEqual([await repaid(), wallet.asked.length], [100, 1]);
});

test("a node that is down loses nothing, and its address never reaches the page", async (t) => {
  const world = await indebted(t);
  const { page, dialog, wallet, proxy, repaid } = world;
  const answers = [];
  page.on("response", (response) => answers.push(response.text().catch(() => "")));
  wallet.tricks = [(request) => proxy.setDown(true) ?? wallet.forward(request)];
  await confirmRepayment(world);
  await sees(dialog, /The node does not answer.*sends nothing twice/);
  await sees(page.locator("#verdict"), "This deal cannot be verified now");
  proxy.setDown(false);
  await sees(dialog, "Done, in block");
  await sees(page.locator("#verdict"), "This deal verifies");
  assert.deepEqual([await repaid(), wallet.asked.length], [100, 1]);
  const all = (await Promise.all(answers)).join("\n");
  assert.match(all, /node does not answer/);
  assert.doesNotMatch(all, new RegExp(`${SECRET}|127\\.0\\.0\\.1`));
});

test("a transaction that the node sees late is not taken for cancelled", async (t) => {
  const world = await indebted(t);
  const { chain, dialog, wallet, repaid } = world;
  let signed;
  wallet.tricks = [
    async ({ params: [transaction] }) => {
      await chain.send({ from: BOB, to: CAROL });
      const nonce = `0x${(await chain.sent(BOB)).toString(16)}`;
      signed = await chain.rpc("eth_signTransaction", {
        ...transaction,
        nonce,
        gasPrice: `0x${(9 * GWEI).toString(16)}`,
      });
      return chain.rpc("web3_sha3", signed);
    },
  ];
  await confirmRepayment(world);
  await sees(dialog, "the node has not seen this one");
  await chain.rpc("eth_sendRawTransaction", signed);
  await sees(dialog, "Done, in block");
  assert.equal(await repaid(), 100);
});

test("Cancel holds while the node is slow, and a failure behind a hidden dialog is told", async (t) => {
  const world = await indebted(t);
  const { chain, page, dialog, wallet, repaid } = world;
  const slow = (route) => press(dialog, "Cancel").then(() => route.continue());
  await page.route("**/api/advance", slow, { times: 1 });
  await Promise.all([page.waitForResponse("**/api/dismiss"), confirmRepayment(world)]);
  assert.equal(wallet.asked.length, 0);

  await chain.rpc("evm_setAutomine", false);
  await confirmRepayment(world);
  await sees(dialog, "Waiting for it to be mined");
  await press(dialog, "Hide");
  await replace(chain, { from: BOB, to: BOB });
  await sees(page, "This did not go through");
  await press(page, "Show it");
  await sees(dialog, "Your wallet cancelled this transaction");
  assert.equal(await repaid(), 0);
});
