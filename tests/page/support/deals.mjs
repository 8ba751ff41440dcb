// A deal on a chain of its own, for a test that starts further on.

import assert from "node:assert/strict";
import { press, sees, visit, Wallet } from "./browser.mjs";
import { ALICE, ALICES_KEY, BOB, startChain } from "./chain.mjs";
import { example, folder } from "./server.mjs";

const TERMS = {
  Supply: `[parties]\nBuyer = "${BOB}"\nSupplier = "${ALICE}"\n[terms]\nprice = 2\nleadTime = "30 days"\n`,
  Note: `[parties]\nLender = "${ALICE}"\nBorrower = "${BOB}"\n[terms]\nadvance = 950\nfaceValue = 1000\nterm = "9 days"\n`,
};

/** An example with its `terms.toml`. Alice and Bob each have 2,000 of any token. */
export async function drafted(t, name, ...anvilFlags) {
  const chain = await startChain(t, ...anvilFlags);
  const token = name === "Note" ? await chain.token() : null;
  for (const account of token ? [ALICE, BOB] : []) await token.mint(account, 2000);
  const terms = TERMS[name] + (token ? `[tokens]\nUSDC = "${token.address}"\n` : "");
  const place = folder(t, { "It.stipula": example(name), "terms.toml": terms }, chain.url);
  /** Runs a command with Alice's key. */
  function byAlice(...words) {
    const ran = place.run(...words, "--yes", "--private-key", ALICES_KEY);
    assert.equal(ran.status, 0, ran.stderr);
    return ran;
  }
  const drawUp = (verb, ...flags) =>
    byAlice(verb, "It.stipula", "--terms", "terms.toml", "--out", "deal.json", ...flags);
  return { chain, token, place, byAlice, drawUp };
}

/** Deployed by Alice, and agreed to by Bob. */
export async function running(t, name) {
  const world = await drafted(t, name);
  world.drawUp("deploy");
  const printed = world.place.run("agree", "deal.json", "--as", BOB, "--print").stdout;
  const { from, to, data } = JSON.parse(printed);
  await world.chain.send({ from, to, data });
  return { ...world, address: to };
}

export async function connected(t, server, chain, account) {
  const wallet = new Wallet(chain, account);
  const page = await visit(t, server.address, wallet);
  await press(page, "Connect Stand-in");
  await sees(page, /You are|no party|Nothing can be done/);
  return { page, wallet, dialog: page.locator("#errand") };
}
