// A contract on the page: its text, its findings and its trials. No node is involved.

import assert from "node:assert/strict";
import { test } from "node:test";
import { audit, choose, press, sees, type, visit } from "./support/browser.mjs";
import { example, folder } from "./support/server.mjs";

const TERMS = '[terms]\nprincipal = 1_000\nrate = "5%"\nsecurity = 1\nterm = "90 days"\n';

async function opened(t, source, others = {}) {
  const place = folder(t, { "It.stipula": source, ...others });
  const server = await place.open("It.stipula");
  return { place, server, page: await visit(t, server.address) };
}

const tab = (page, name) => page.getByRole("tab", { name }).click();
const litState = (page) => page.locator("#trial-diagram .current");

test("a trial is played, refused, undone and saved", async (t) => {
  const { place, page } = await opened(t, example("Loan"), { "terms.toml": TERMS });
  await sees(page, "Funds cannot freeze");
  await sees(page.locator("#draft-articles"), "[90 days]");
  await audit(page, "read");
  await tab(page, "Terms");
  await type(page, { "Start of a trial": "2030-01-01" });
  await press(page, "Try these terms");
  await sees(litState(page), "Draft");

  await choose(page.getByRole("group", { name: "Borrower" }), "pledge");
  await sees(litState(page), "Pledged");
  await choose(page, "lend", { amount: "999" });
  const form = page.getByRole("form", { name: "lend" });
  await sees(form, /requires amount == principal, but amount is 999/);
  await sees(form, "Lender may take the action lend");
  await sees(form, "@Pledged Lender: lend()[amount]");
  await audit(page, "refusal");
  await choose(page, "lend", { amount: "0.0000001" });
  await sees(form, "The smallest unit is 0.000001");
  await choose(page, "lend", { amount: "1000" });
  await choose(page, "Let time pass", { "Until, or for": "2029-12-01" });
  await sees(page, "It is already 2030-01-01 00:00 UTC");
  await choose(page, "Let time pass", { "Until, or for": "1 month" });
  await sees(page.locator("#trial-state"), "2030-02-01 00:00 UTC");
  await press(page, "Undo");
  await sees(page.locator("#trial-state"), "2030-01-01 00:00 UTC");
  await choose(page, "Let time pass", { "Until, or for": "2030-01-31" });
  await sees(page.getByRole("timer"), "in 60 days");
  await choose(page, "repay", { amount: "400" });
  await sees(page.locator("#latest"), "Lender receives 400 USDC.");
  await audit(page, "try");

  await press(page, "Go to the next deadline");
  await sees(litState(page), "Defaulted");
  await sees(page.locator("#trial-state"), "2030-04-01 00:00 UTC");
  await page.reload();
  await sees(litState(page), "Defaulted");
  await press(page, "Undo");
  await sees(litState(page), "Running");
  const rows = await page.getByRole("table").filter({ hasText: "USDC" }).locator("tbody tr").allInnerTexts();
  assert.deepEqual(
    rows.map((row) => row.split(/\s+/).join(" ").trim()),
    ["Lender 1000 400", "Borrower 400 1000"],
  );

  await choose(page, "Save as a scenario", { Name: "part paid" });
  await sees(page, "Saved as part paid.scenario");
  const saved = place.read("part paid.scenario");
  assert.match(saved, /Borrower: repay\[400\]\nexpect 400 -o Lender\nexpect @Running\n$/);
  assert.equal(place.run("test", "It.stipula", "part paid.scenario", "--on", "interpreter").status, 0);
  await press(page, "Undo");
  await choose(page, "Save as a scenario", { Name: "part paid" });
  await sees(page, "it exists; choose another name");
  assert.equal(place.read("part paid.scenario"), saved);
});

test("the form reads values as a terms file does, and names what is wrong", async (t) => {
  const { page } = await opened(t, example("Loan"));
  await tab(page, "Try");
  await press(page, "Fill in the terms");
  await press(page, "Try these terms");
  await sees(page, "This is still blank");
  await type(page, { principal: "1,000", rate: '"2.5 %"', security: "1_0", term: "90", Lender: "0x123" });
  await sees(page, "could mark thousands or decimals");
  await sees(page, "Read as 0.025.");
  await sees(page, "Read as 10.");
  await sees(page, "so this counts minutes");
  await sees(page, "This is not an address");

  const account = `0x${"12".repeat(20)}`;
  await type(page, { principal: "-1", Lender: account, Borrower: account });
  await press(page, "Propose");
  await sees(
    page.locator("#order-message"),
    /Borrower: This is also the account of Lender.*negative.*Read as 90 minutes/s,
  );
  await press(page, "Propose");
  await sees(page.locator("#address-fields"), "This is not an address");
});

test("a witness plays with one click", async (t) => {
  const { page } = await opened(t, example("Loan").replace("{ collateral -o Lender }", "{}"));
  await sees(page, "Funds can freeze");
  await audit(page, "findings");
  await page.getByRole("button", { name: "Play this" }).first().click();
  await sees(litState(page), "Defaulted");
  await sees(page.locator("#trial-course"), "The state becomes Defaulted.");
  assert.doesNotMatch(await page.locator("#trial-position dl").first().innerText(), /collateral\s+empty/);
});

test("the page follows the file, and keeps the trial through errors", async (t) => {
  const { place, server, page } = await opened(t, example("Loan"), { "terms.toml": TERMS });
  await tab(page, "Try");
  await choose(page, "pledge");
  await choose(page, "lend");
  await sees(litState(page), "Running");

  place.edit("It.stipula", "payment -o collateral", "payment -o colateral");
  await sees(page.locator("#diagnostics"), /Line \d+: +payment -o colateral/);
  await audit(page, "diagnostics");
  place.edit("It.stipula", "colateral", "collateral");
  place.edit("It.stipula", "amount == principal", "amount > principal");
  await sees(page, "no longer takes the step Lender: lend[1000]");
  await sees(litState(page), "Pledged");
  place.write("It.stipula", example("Loan").replaceAll("@Running", "@Lent"));
  await sees(litState(page), "Lent");
  assert.equal(await page.locator("#diagnostics").innerText(), "");

  await server.stop();
  await sees(page, "This page has lost stipulac open");
});

test("a trial can be played by keyboard alone", async (t) => {
  const { page } = await opened(t, example("Loan"), { "terms.toml": TERMS });
  const focused = () => page.evaluate(() => document.activeElement.textContent);
  async function tabTo(text) {
    for (let count = 0; (await focused()) !== text; count++) {
      assert(count < 40, `Tab never reaches ${text}`);
      await page.keyboard.press("Tab");
    }
  }
  await sees(page, "Funds cannot freeze");
  await tabTo("Read");
  await page.keyboard.press("ArrowLeft");
  await sees(litState(page), "Draft");
  await tabTo("pledge");
  await page.keyboard.press("Enter");
  await sees(litState(page), "Pledged");
  await tabTo("§4.1");
  await page.keyboard.press("Enter");
  await sees(page.getByRole("dialog"), "Borrower may take the action pledge");
  await page.keyboard.press("Escape");
  assert.equal(await focused(), "§4.1");
  await tabTo("lend");
  await page.keyboard.press("Space");
  await sees(litState(page), "Running");
});

test("markup in a source, a term or an argument stays text", async (t) => {
  const markup = "<img src=x onerror=alert(1)></p><script>";
  const source = `/// ${markup}
    stipula Marked { fields /// ${markup}
      note: string agreement (A) { A: note } => @Q
      /// ${markup}
      @Q A: say(text: string) (text != "${markup}!") { text ^ note -> A } => @Q }`;
  const { page } = await opened(t, source);
  await tab(page, "Terms");
  await type(page, { note: `${markup}\u202e` });
  await press(page, "Try these terms");
  await choose(page, "say", { text: `${markup}!` });
  await sees(page.getByRole("form", { name: "say" }), "The contract refuses this");
  await choose(page, "say", { text: markup });
  await sees(page.locator("#latest"), `A is told "${markup}${markup}`);
  await tab(page, "Read");
  await sees(page.locator("#draft-articles"), `"${markup}[U+202E]"`);
  assert.equal(await page.locator("main img, main script").count(), 0);
  assert.doesNotMatch(await page.locator("main").textContent(), /\u202e/);
});
