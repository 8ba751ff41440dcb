// A folder of its own, and `stipulac` run in it.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const TARGET = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target");
const STIPULAC = process.env.STIPULAC ?? join(TARGET, "debug/stipulac");

export function example(name) {
  return readFileSync(join(ROOT, `examples/${name}.stipula`), "utf8");
}

/** The first line of a program's output that matches. */
export async function firstLine(child, pattern = /.*/) {
  for await (const line of createInterface({ input: child.stdout })) {
    if (pattern.test(line)) {
      child.stdout.resume();
      return line;
    }
  }
  throw new Error(`${child.spawnfile} ended without a line like ${pattern}`);
}

/** Without a `nodeUrl`, nothing may be done that needs a node. */
export function folder(t, files, nodeUrl = "http://127.0.0.1:0") {
  const path = mkdtempSync(join(tmpdir(), "stipulac-page-"));
  t.after(() => rmSync(path, { recursive: true, force: true }));
  const others = Object.entries(process.env).filter(([name]) => !name.startsWith("ETH_"));
  const env = { ...Object.fromEntries(others), ETH_RPC_URL: nodeUrl, STIPULAC_CACHE: join(TARGET, "tmp") };
  const place = {
    path,
    read: (name) => readFileSync(join(path, name), "utf8"),
    write: (name, text) => writeFileSync(join(path, name), text),
    list: () => readdirSync(path).sort(),
    edit(name, old, replacement) {
      if (!place.read(name).includes(old)) throw new Error(`no ${old} in ${name}`);
      place.write(name, place.read(name).replace(old, replacement));
    },
    /** It blocks this process, so the command must not use a proxy that runs here. */
    run: (...words) => spawnSync(STIPULAC, words, { cwd: path, env, encoding: "utf8", timeout: 120_000 }),
    async open(...words) {
      const options = { cwd: path, env, stdio: ["ignore", "pipe", "ignore"] };
      const child = spawn(STIPULAC, ["open", "--no-browser", ...words], options);
      t.after(() => child.kill());
      const address = await firstLine(child);
      return {
        address,
        stop: () => child.kill() && once(child, "exit"),
        /** As the page asks. */
        async ask(route, question = null) {
          const headers = { origin: new URL(address).origin, "content-type": "application/json" };
          const body = JSON.stringify(question);
          return (await fetch(`${address}api/${route}`, { method: "POST", headers, body })).json();
        },
      };
    },
  };
  for (const [name, text] of Object.entries(files)) place.write(name, text);
  return place;
}
