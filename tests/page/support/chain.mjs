// anvil, a token on it, and a proxy before it that can be taken down.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import solc from "solc";
import { firstLine, ROOT } from "./server.mjs";

export const ALICE = "0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266";
export const BOB = "0x70997970C51812dc3A010C7d01b50e0d17dc79C8";
export const CAROL = "0x3C44CdDdB6a900fa2b585dd299e03d12FA4293BC";
export const ALICES_KEY = "0xac0974bec39a17e36ba4a6b4d238ff944bacb478cbed5efcae784d7bf4f2ff80";
/** It stands for the key in a provider's address. */
export const SECRET = "a-key-of-the-node";

let mock;

/** A token with six decimals and a blocklist. */
function compiledToken() {
  const content = readFileSync(join(ROOT, "runtime-sol/test/mocks/Tokens.sol"), "utf8");
  const settings = { outputSelection: { "*": { BlocklistToken: ["evm.bytecode.object", "evm.methodIdentifiers"] } } };
  const input = JSON.stringify({ language: "Solidity", sources: { "Tokens.sol": { content } }, settings });
  mock ??= JSON.parse(solc.compile(input)).contracts["Tokens.sol"].BlocklistToken.evm;
  return mock;
}

async function proxy(t, port) {
  const sockets = new Set();
  const state = { isDown: false };
  const server = createServer((near) => {
    if (state.isDown) return near.destroy();
    const far = connect(port, "127.0.0.1");
    for (const socket of [near, far]) {
      sockets.add(socket);
      socket.on("error", () => {}).on("close", () => near.destroy() && far.destroy());
    }
    // anvil answers only at its root.
    near.on("data", (data) => far.write(data.toString("latin1").replace(`/${SECRET}`, "/"), "latin1"));
    far.pipe(near);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const setDown = (isDown) => {
    state.isDown = isDown;
    for (const socket of isDown ? sockets : []) socket.destroy();
  };
  t.after(() => server.close() && setDown(true));
  return { url: `http://127.0.0.1:${server.address().port}/${SECRET}`, setDown };
}

export async function startChain(t, ...flags) {
  const anvil = spawn(process.env.ANVIL ?? "anvil", ["--host", "127.0.0.1", "--port", "0", ...flags]);
  t.after(() => anvil.kill());
  const port = Number((await firstLine(anvil, /^Listening on/)).split(":").at(-1));
  const url = `http://127.0.0.1:${port}`;
  async function rpc(method, ...params) {
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
    const reply = await (
      await fetch(url, { method: "POST", headers: { "content-type": "application/json" }, body })
    ).json();
    if (reply.error) throw Object.assign(new Error(reply.error.message), reply.error);
    return reply.result;
  }
  async function send(transaction) {
    const hash = await rpc("eth_sendTransaction", { from: CAROL, ...transaction });
    for (;;) {
      const receipt = await rpc("eth_getTransactionReceipt", hash);
      if (receipt) return receipt;
    }
  }
  return {
    url,
    rpc,
    send,
    proxy: () => proxy(t, port),
    /** How many transactions an account has had mined. */
    sent: async (account) => Number(await rpc("eth_getTransactionCount", account, "latest")),
    balance: async (account) => BigInt(await rpc("eth_getBalance", account, "latest")),
    async wait(seconds) {
      await rpc("evm_increaseTime", seconds);
      await rpc("evm_mine");
    },
    async token() {
      const { bytecode, methodIdentifiers } = compiledToken();
      const to = (await send({ data: `0x${bytecode.object}` })).contractAddress;
      const word = (value) => BigInt(value).toString(16).padStart(64, "0");
      const data = (signature, ...values) => `0x${methodIdentifiers[signature]}${values.map(word).join("")}`;
      return {
        address: to,
        mint: (account, whole) => send({ to, data: data("mint(address,uint256)", account, whole * 1e6) }),
        approve: (from, spender, whole) =>
          send({ from, to, data: data("approve(address,uint256)", spender, whole * 1e6) }),
        block: (account, isBlocked) => send({ to, data: data("setBlocked(address,bool)", account, isBlocked) }),
        balance: async (account) =>
          Number(await rpc("eth_call", { to, data: data("balanceOf(address)", account) }, "latest")) / 1e6,
      };
    },
  };
}
