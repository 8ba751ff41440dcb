// The guards of the server, each against a server that this test has started.

import assert from "node:assert/strict";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request } from "node:http";
import { connect } from "node:net";
import { test } from "node:test";
import { example, folder } from "./support/server.mjs";

async function started(t, ...flags) {
  const place = folder(t, { "Loan.stipula": example("Loan"), "private.txt": "for nobody" });
  const server = await place.open("Loan.stipula", ...flags);
  const { port, pathname, origin } = new URL(server.address);
  /** The path goes as it is written. */
  async function send(path, { method = "GET", headers = {}, body } = {}) {
    const sending = request({ host: "127.0.0.1", port, path, method, headers, agent: false }).on("error", () => {});
    const [reply] = await once(sending.end(body), "response");
    return { status: reply.statusCode, headers: reply.headers, text: Buffer.concat(await reply.toArray()).toString() };
  }
  const post = (headers, body = "null", route = "files") =>
    send(`${pathname}api/${route}`, {
      method: "POST",
      headers: { "content-type": "application/json", ...headers },
      body,
    });
  return { place, server, port, home: pathname, origin, send, post };
}

test("the first line is the address, with a new token for each run", async (t) => {
  const [first, second] = [await started(t), await started(t)];
  assert.match(first.server.address, /^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{32}\/$/);
  assert.notEqual(first.home, second.home);

  const taken = first.place.run("open", "Loan.stipula", "--no-browser", "--port", first.port);
  assert.deepEqual([taken.status, taken.stdout], [2, ""]);
  assert.match(taken.stderr, /cannot listen on port/);
  await first.server.stop();
  assert.equal((await started(t, "--port", first.port)).port, first.port);
});

test("a file that cannot be opened is an error, and nothing is served", (t) => {
  const place = folder(t, { "deal.json": "{" });
  for (const [file, words] of [
    ["Gone.stipula", /no such file/],
    ["deal.json", /not a deal file/],
    [".", /a folder/],
  ]) {
    const { status, stdout, stderr } = place.run("open", file, "--no-browser");
    assert.deepEqual([status, stdout], [1, ""]);
    assert.match(stderr, words);
  }
});

test("it listens on 127.0.0.1 alone", async (t) => {
  const { port } = await started(t);
  if (process.platform !== "linux") {
    await assert.rejects(once(connect(port, "::1"), "connect"));
    return;
  }
  const hex = Number(port).toString(16).toUpperCase().padStart(4, "0");
  const sockets = readFileSync("/proc/net/tcp", "utf8")
    .split("\n")
    .map((line) => line.trim().split(/\s+/));
  const listening = sockets.filter(([, local, , state]) => state === "0A" && local.endsWith(`:${hex}`));
  assert.deepEqual(
    listening.map(([, local]) => local),
    [`0100007F:${hex}`],
  );
});

test("nothing is answered without the token", async (t) => {
  const { home, origin, send } = await started(t);
  assert.equal((await send(home)).status, 200);
  const token = home.slice(1, -1);
  for (const path of [
    "/",
    "/main.js",
    "//",
    `/${token.slice(1)}/`,
    `/${token}0/`,
    `/${"0".repeat(32)}/`,
    `/?${token}/`,
  ]) {
    const { status, text } = await send(path);
    assert.deepEqual([status, text.includes(token)], [403, false], path);
  }
  const headers = { origin, "content-type": "application/json" };
  assert.equal((await send("/api/files", { method: "POST", headers, body: "null" })).status, 403);
});

test("nothing is answered under another Host or Origin", async (t) => {
  const { home, port, origin, send, post } = await started(t);
  assert.equal((await post({ origin })).status, 200);
  for (const host of [`rebound.test:${port}`, `localhost:${port}`, "127.0.0.1", `127.0.0.1:${port}.test`]) {
    assert.equal((await send(home, { headers: { host } })).status, 403, host);
    assert.equal((await post({ host, origin })).status, 403, host);
  }
  for (const other of [
    "http://other.test",
    "null",
    "http://127.0.0.1:1",
    `${origin}.test`,
    origin.replace("http", "https"),
  ]) {
    assert.equal((await post({ origin: other })).status, 403, other);
    assert.equal((await send(home, { headers: { origin: other } })).status, 403, other);
    const { status, headers } = await send(`${home}api/files`, { method: "OPTIONS", headers: { origin: other } });
    assert.deepEqual([status, headers["access-control-allow-origin"]], [403, undefined]);
  }
  assert.equal((await post({})).status, 403);
});

test("no path names a file on disk", async (t) => {
  const { place, server, home, send } = await started(t);
  for (const path of [
    "private.txt",
    "Loan.stipula",
    "../private.txt",
    "%2e%2e/private.txt",
    `${place.path}/private.txt`,
    "draft/",
  ]) {
    assert.equal((await send(home + path)).status, 404, path);
  }
  const entries = { "terms.principal": "1", "terms.rate": "0", "terms.security": "1", "terms.term": "1 day" };
  const play = (await server.ask("begin", entries)).Ok;
  const { version } = (await server.ask("draft")).Ok;
  for (const name of ["../out", `${place.path}/out`, "a/b", "a\\b", ".hidden", "", "a\0", "x".repeat(300)]) {
    assert.match((await server.ask("save", { play, name })).Err.message, /no name for a file/, name);
    const order = { version, entries, isProposal: true, file: name, expires: "1 day" };
    assert.match((await server.ask("drawUp", order)).Err.message, /no name for a file/, name);
  }
  assert.equal((await server.ask("save", { play, name: "Loan.stipula" })).Ok, "Loan.stipula.scenario");
  assert.deepEqual(place.list(), ["Loan.stipula", "Loan.stipula.scenario", "private.txt"]);
});

test("every answer has the strict policy", async (t) => {
  const { home, origin, send, post } = await started(t);
  for (const { headers } of [await send(home), await send("/"), await send(`${home}main.js`), await post({ origin })]) {
    const policy = headers["content-security-policy"];
    assert.match(policy, /^default-src 'none'; .*frame-ancestors 'none'/);
    assert.doesNotMatch(policy, /unsafe|\*|https?:|data:/);
    assert.deepEqual([headers["x-content-type-options"], headers["cache-control"]], ["nosniff", "no-store"]);
  }
});

test("a faulty request gets an error, and the server goes on", async (t) => {
  const { server, home, origin, send, post } = await started(t);
  assert.equal((await post({ origin, "content-type": "text/plain" })).status, 415);
  assert.equal((await post({ origin }, "{")).status, 400);
  assert.equal((await post({ origin }, "[".repeat(5000), "simulate")).status, 400);
  assert.equal((await post({ origin }, "null", "other")).status, 404);
  assert.equal((await post({ origin }, " ".repeat(2 ** 21 + 1))).status, 413);
  assert.equal((await send(`${home}api/files`)).status, 405);
  assert.match((await server.ask("deal")).Err.message, /No deal is open/);

  const { version } = (await server.ask("draft")).Ok;
  const play = { opening: ["agree principal = 1, rate = 0, security = 1, term = 1 day"], steps: [] };
  const acts = [
    { kind: "call", party: 9, operation: 0 },
    { kind: "call", party: 1, operation: 99 },
    { kind: "call", party: 1, operation: 0 },
    { kind: "tick" },
  ];
  for (const act of acts) {
    const { played, refusal } = (await server.ask("simulate", { version, play, next: { act, values: [] } })).Ok;
    assert.deepEqual([played, /nothing was done/.test(refusal.message)], [0, true]);
  }
  assert.match((await server.ask("simulate", { version: "old", play, next: null })).Err.message, /file has changed/);
});
