// Deploying, signing and agreeing: each happens once, and only to what was shown.

import assert from "node:assert/strict";
import { test } from "node:test";
import { act, audit, choose, press, sees } from "./support/browser.mjs";
import { ALICE, ALICES_KEY, BOB, CAROL, startChain } from "./support/chain.mjs";
import { connected, drafted } from "./support/deals.mjs";
import { folder } from "./support/server.mjs";

const CONFIRM = "Confirm in my wallet";
const DEPLOY = { kind: "deploy" };

/** Has the server make `deal.json` from the folder's terms. */
async function drawnUp(place, isProposal = false) {
  const server = await place.open("It.stipula");
  const { version, form } = (await server.ask("draft")).Ok;
  const entries = Object.fromEntries([...form.terms, ...form.addresses].map(({ key, value }) => [key, value]));
  const order = { version, entries, isProposal, file: "deal", expires: "1 day" };
  assert.equal((await server.ask("drawUp", order)).Ok.deal, "deal.json");
  return { server, order };
}

/** Gives a function that asks for the action's first request. */
async function previewed(server, account, act) {
  const caller = { account, chain: "0x7a69" };
  const { identity } = (await server.ask("dealReading")).Ok;
  const { id } = (await server.ask("preview", { identity, caller, chosen: { act, values: [] } })).Ok;
  return Object.assign(() => server.ask("advance", { id, caller }), { id });
}

test("a deployment outlasts the server and the node's old state, and is not made twice", async (t) => {
  const { chain, place, byAlice } = await drafted(t, "Supply", "--prune-history", "4");
  const { server, order } = await drawnUp(place);
  const other = { ...order, entries: { ...order.entries, "terms.price": "3" } };
  assert.match((await server.ask("drawUp", other)).Err.message, /exists, and is not this deal/);

  const [alices, bobs] = [await previewed(server, ALICE, DEPLOY), await previewed(server, BOB, DEPLOY)];
  const { params } = (await alices()).Ok;
  assert.match((await bobs()).Err.message, /has begun to deploy/);
  await server.stop();
  // The wallet sends something else first, so the contract is not where it was expected.
  await chain.send({ from: ALICE, to: CAROL });
  const { contractAddress } = await chain.send({ ...params[0], nonce: undefined });
  await chain.rpc("anvil_mine", 40);

  const { stdout, stderr } = byAlice("deploy", "deal.json");
  assert.match(stderr, /deployed already/);
  assert.deepEqual([stdout.trim().toLowerCase(), await chain.sent(ALICE)], [contractAddress, 2]);
  assert.equal(place.run("verify", "deal.json").status, 0);
});

test("a request that an earlier run left is dropped only on the user's word", async (t) => {
  const { chain, place } = await drafted(t, "Supply", "--prune-history", "4");
  const { server } = await drawnUp(place);
  await (await previewed(server, ALICE, DEPLOY))();
  await server.stop();
  await chain.send({ from: ALICE, to: CAROL });
  await chain.rpc("anvil_mine", 40);

  const { page } = await connected(t, await place.open("deal.json"), chain, ALICE);
  await sees(page, "A wallet has been asked to deploy it");
  assert.equal(await page.getByRole("form", { name: "Deploy" }).count(), 0);
  await press(page, "No wallet has that request");
  await act(page, "Deploy");
  await sees(page, "This deal verifies");
});

test("a deployment whose file has been replaced is told by its address", async (t) => {
  const { chain, place } = await drafted(t, "Supply");
  const { server } = await drawnUp(place);
  const advance = await previewed(server, ALICE, DEPLOY);
  const { contractAddress, transactionHash } = await chain.send((await advance()).Ok.params[0]);
  place.edit("deal.json", '"price": "2"', '"price": "3"');
  const outcome = { kind: "result", text: transactionHash };
  const { stage, message } = (await server.ask("report", { id: advance.id, step: 0, outcome })).Ok;
  assert.deepEqual([stage, message.toLowerCase().includes(contractAddress)], ["failed", true]);
});

test("to agree does not bind at once where it was shown to wait", async (t) => {
  const chain = await startChain(t);
  const source = "stipula Three { agreement (A, B, C) {} => @Q @Q A: end {} => @End }";
  const terms = `[parties]\nA = "${ALICE}"\nB = "${BOB}"\nC = "${CAROL}"\n`;
  const { server } = await drawnUp(folder(t, { "It.stipula": source, "terms.toml": terms }, chain.url));
  await chain.send((await (await previewed(server, ALICE, DEPLOY))()).Ok.params[0]);
  const bobs = await previewed(server, BOB, { kind: "agree" });
  await chain.send((await (await previewed(server, CAROL, { kind: "agree" }))()).Ok.params[0]);
  assert.match((await bobs()).Err.message, /has moved on/);
});

test("a copy of a proposal is read as under way once another copy has created it", async (t) => {
  const chain = await startChain(t, "--timestamp", "1700000000");
  const source = `stipula Dated { fields by: time agreement (A) { A: by } => @Q @Q A: f (now < by) {} => @End }`;
  const terms = `[parties]\nA = "${ALICE}"\n[terms]\nby = "2024-01-01"\n`;
  const place = folder(t, { "It.stipula": source, "terms.toml": terms }, chain.url);
  const { server } = await drawnUp(place, true);
  const findings = async () => (await server.ask("dealReading")).Ok.reading.findings.length;
  assert.equal(await findings(), 1);
  place.write("other.json", place.read("deal.json"));
  assert.equal(place.run("deploy", "other.json", "--yes", "--private-key", ALICES_KEY).status, 0);
  assert.equal((await server.ask("deal")).Ok.verdict.headline, "This deal verifies");
  assert.equal(await findings(), 0);
});

test("nothing can be signed for a deal that does not verify", async (t) => {
  const { chain, place, drawUp } = await drafted(t, "Supply");
  drawUp("propose");
  const server = await place.open("deal.json");
  const { page, wallet, dialog } = await connected(t, server, chain, BOB);
  const [caller, chosen] = [
    { account: BOB, chain: "0x7a69" },
    { act: { kind: "sign", safe: null }, values: [] },
  ];
  const honest = { text: place.read("deal.json"), identity: (await server.ask("dealReading")).Ok.identity };

  const advance = await previewed(server, BOB, chosen.act);

  place.edit("deal.json", '"price": "2"', '"price": "1"');
  assert.match((await advance()).Err.message, /has changed/);
  await sees(page, "This deal does not verify");
  await sees(page, "Nothing can be done until the deal verifies.");
  await audit(page, "unverified");
  assert.equal(await page.getByText("Funds cannot freeze", { exact: true }).isVisible(), false);
  const { identity } = (await server.ask("dealReading")).Ok;
  assert.match((await server.ask("preview", { identity, caller, chosen })).Err.message, /cannot be trusted/);
  assert.match((await server.ask("preview", { identity: honest.identity, caller, chosen })).Err.message, /has changed/);
  assert.equal(wallet.asked.length, 0);

  place.write("deal.json", honest.text);
  wallet.tricks = [({ method, params }) => chain.rpc(method, CAROL, params[1])];
  await sees(page.locator("#deal-articles"), "price, a number: 2");
  await choose(page, "Sign");
  await press(dialog, CONFIRM);
  await sees(dialog, "signature is not that of this party");
  assert.equal(place.read("deal.json"), honest.text);
  await press(dialog, "Cancel");
  await act(page, "Sign");
  assert.deepEqual(Object.keys(JSON.parse(place.read("deal.json")).creation.proposal.signatures), ["Buyer"]);
});

test("real money needs --mainnet", async (t) => {
  const { chain, place, drawUp } = await drafted(t, "Supply", "--chain-id", "1");
  drawUp("deploy", "--mainnet");
  const caller = { account: BOB, chain: "0x1" };
  const seat = async (...flags) => (await (await place.open("deal.json", ...flags)).ask("deal", caller)).Ok.seat;
  const { obstacle, choices } = await seat();
  assert.deepEqual([/--mainnet/.test(obstacle), choices], [true, []]);
  assert.deepEqual(
    (await seat("--mainnet")).choices.map(({ title }) => title),
    ["Agree", "Decline"],
  );
  assert.equal(await chain.sent(BOB), 0);
});
