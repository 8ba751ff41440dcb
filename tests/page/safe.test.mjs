// The owners of a real Safe sign a proposal for it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { act, sees } from "./support/browser.mjs";
import { ALICE, BOB, CAROL } from "./support/chain.mjs";
import { connected, drafted } from "./support/deals.mjs";
import { ROOT } from "./support/server.mjs";

const ARTIFACTS = join(ROOT, "node_modules/@safe-global/safe-contracts/build/artifacts/contracts");
const NOBODY = `0x${"0".repeat(40)}`;

/** Both owners must sign. */
async function createSafe(chain, owners) {
  async function create(folder, name) {
    const { bytecode } = JSON.parse(readFileSync(join(ARTIFACTS, folder, `${name}.sol`, `${name}.json`), "utf8"));
    return (await chain.send({ data: bytecode })).contractAddress;
  }
  const encode = (...words) => execFileSync("cast", ["calldata", ...words], { encoding: "utf8" }).trim();
  const singleton = await create(".", "Safe");
  const handler = await create("handler", "CompatibilityFallbackHandler");
  const signature = "setup(address[],uint256,address,bytes,address,address,uint256,address)";
  const setup = encode(signature, `[${owners}]`, "2", NOBODY, "0x", handler, NOBODY, "0", NOBODY);
  const data = encode("createProxyWithNonce(address,bytes,uint256)", singleton, setup, "0");
  return (await chain.send({ to: await create("proxies", "SafeProxyFactory"), data })).logs[0].address;
}

test("a Safe consents through its owners, and is not asked to act itself", async (t) => {
  const { chain, place, drawUp } = await drafted(t, "Supply");
  const safe = await createSafe(chain, [BOB, CAROL]);
  place.edit("terms.toml", BOB, safe);
  drawUp("propose");
  const { page, wallet } = await connected(t, await place.open("deal.json"), chain, BOB);
  await sees(page, "You are an owner of the Safe that is Buyer.");
  await act(page, "Sign for Buyer");
  await wallet.choose(page, CAROL);
  await act(page, "Sign for Buyer");
  await sees(page, "Has signed");
  await wallet.choose(page, ALICE);
  await act(page, "Create the agreement");
  await sees(page, "State: Ordered");

  await wallet.choose(page, safe);
  await sees(page, "This account is a contract, such as a Safe");
  assert.equal(await page.getByRole("form", { name: "pay" }).count(), 0);
});
