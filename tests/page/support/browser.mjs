// Chromium, a stand-in wallet, and what a user does on the page.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import axe from "axe-core";
import { chromium } from "playwright-core";

const FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];

function executablePath() {
  const name = process.env.CHROMIUM ?? "chromium";
  const found = [name, ...process.env.PATH.split(delimiter).map((folder) => join(folder, name))].find(existsSync);
  assert(found, "these tests need `chromium` on the path, or named by CHROMIUM");
  return found;
}

const browser = await chromium.launch({ executablePath: executablePath(), args: FLAGS });
after(() => browser.close());

/** Runs in the page, as an extension's script does. */
function announce() {
  const listeners = [];
  const provider = {
    on: (event, listener) => listeners.push([event, listener]),
    async request(request) {
      const { result, error } = await window.standIn(request);
      if (error) throw Object.assign(new Error(error.message), error);
      return result;
    },
  };
  window.tell = (event) => listeners.filter(([each]) => each === event).map(([, listener]) => listener());
  const detail = Object.freeze({ info: { uuid: "1", name: "Stand-in", rdns: "test.stand-in", icon: "" }, provider });
  const say = () => dispatchEvent(new CustomEvent("eip6963:announceProvider", { detail }));
  addEventListener("eip6963:requestProvider", say);
  say();
}

/** It signs with anvil's accounts, and like many wallets chooses the nonce itself. */
export class Wallet {
  chainId = "0x7a69";
  isConnected = false;
  /** The requests to sign or send, so far. */
  asked = [];
  /** What to do with the next of them, each in place of `forward`. */
  tricks = [];

  constructor(chain, account) {
    Object.assign(this, { chain, account });
  }

  forward({ method, params: [first, ...rest] }) {
    return this.chain.rpc(method, method === "eth_sendTransaction" ? { ...first, nonce: undefined } : first, ...rest);
  }

  async answer(request) {
    if (request.method === "eth_chainId") return this.chainId;
    if (request.method === "eth_accounts") return this.isConnected ? [this.account.toLowerCase()] : [];
    if (request.method === "wallet_switchEthereumChain") this.chainId = request.params[0].chainId;
    else if (request.method === "eth_requestAccounts") this.isConnected = true;
    else return this.asked.push(request) && (this.tricks.shift() ?? ((same) => this.forward(same)))(request);
    return null;
  }

  async choose(page, account) {
    this.account = account;
    await page.evaluate(() => window.tell("accountsChanged"));
  }
}

export function fail(code, message) {
  return () => Promise.reject({ code, message });
}

/** The test fails if the page throws, breaks its policy, or asks for anything from elsewhere. */
export async function visit(t, address, wallet) {
  const context = await browser.newContext({ viewport: { width: 1360, height: 900 } });
  const page = await context.newPage();
  const faults = [];
  page.setDefaultTimeout(Number(process.env.PAGE_PATIENCE ?? 90) * 1000);
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (line) => /Content Security|Trusted/.test(line.text()) && faults.push(line.text()));
  page.on("request", (request) => /^(blob:)?http:\/\/127\.0\.0\.1:/.test(request.url()) || faults.push(request.url()));
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  if (wallet) {
    const wrapped = (request) =>
      wallet.answer(request).then(
        (result) => ({ result }),
        ({ code, message }) => ({ error: { code, message } }),
      );
    await page.exposeFunction("standIn", wrapped);
    await page.addInitScript(announce);
  }
  await page.goto(address);
  return page;
}

export function press(within, name) {
  return within.getByRole("button", { name, exact: true }).click();
}

export async function type(within, fields) {
  for (const [name, text] of Object.entries(fields))
    await within.getByRole("textbox", { name, exact: true }).fill(text);
}

/** Waits until the text is shown. */
export async function sees(within, text) {
  const shown = within.getByText(text).filter({ visible: true }).first();
  await shown.waitFor().catch(async () => {
    const whole = within.goto ? within.locator("body") : within;
    assert.fail(`no ${text} in:\n${(await whole.innerText()).slice(0, 5000)}`);
  });
}

/** Fills in a choice and presses its button. */
export async function choose(within, name, fields = {}) {
  const form = within.getByRole("form", { name, exact: true });
  await type(form, fields);
  await press(form, name);
}

/** The same for a deal, through its dialog. `foreseen` is what that must say before the wallet is asked. */
export async function act(page, name, fields = {}, ...foreseen) {
  await choose(page, name, fields);
  const dialog = page.locator("#errand");
  for (const text of ["If you do nothing", ...foreseen]) await sees(dialog, text);
  await press(dialog, "Confirm in my wallet");
  await sees(dialog, /Done, in block|signature is in the deal file/);
  await press(dialog, "Close");
}

export async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  return Buffer.concat(await (await file.createReadStream()).toArray()).toString();
}

/**
 * Checks the view with axe-core, and that it does not spill, at a desktop's and a phone's width, light and dark.
 * SCREENSHOTS names a folder for pictures of all four.
 */
export async function audit(page, view) {
  await page.evaluate(axe.source);
  for (const [device, width] of Object.entries({ phone: 375, desktop: 1360 })) {
    for (const colorScheme of ["dark", "light"]) {
      await page.setViewportSize({ width, height: 900 });
      await page.emulateMedia({ colorScheme });
      const name = `${view}-${device}-${colorScheme}`;
      if (process.env.SCREENSHOTS) {
        const fullPage = (await page.locator("dialog[open]").count()) === 0;
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage });
      }
      const { violations } = await page.evaluate(() => window.axe.run({ preload: false }));
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      assert.deepEqual(
        serious.map(({ id, nodes }) => `${name}: ${id} at ${nodes[0].html}`),
        [],
      );
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width, name);
    }
  }
}
