// Checks the grammar with the tokenizer that VS Code uses.

const assert = require("node:assert/strict");
const { readFileSync, readdirSync } = require("node:fs");
const { join } = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const onigLib = oniguruma.loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => oniguruma);
const registry = new textmate.Registry({ onigLib, loadGrammar: async () => require("./stipula.tmLanguage.json") });
const loaded = registry.loadGrammar("source.stipula");

/** Each token that is not space, with its innermost scope. */
async function tokenize(text) {
  const grammar = await loaded;
  let stack = textmate.INITIAL;
  const all = text.split("\n").flatMap((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, stack);
    stack = ruleStack;
    return tokens.map((token) => [line.slice(token.startIndex, token.endIndex).trim(), token.scopes.at(-1)]);
  });
  assert.equal(stack.depth, 1, "a comment or a text is left open");
  return all.filter(([word]) => word).map(([word, scope]) => [word, scope.replace(".stipula", "")]);
}

test("in the examples, only punctuation has no scope", async () => {
  const folder = join(__dirname, "../../examples");
  const files = readdirSync(folder).filter((file) => file.endsWith(".stipula"));
  assert.ok(files.length > 0);
  for (const file of files) {
    const tokens = await tokenize(readFileSync(join(folder, file), "utf8"));
    assert.deepEqual(tokens.filter(([word, scope]) => scope === "source" && /[^\s{}()[\],:;]/.test(word)), [], file);
    assert.ok(tokens.some(([word, scope]) => word === "agreement" && scope === "keyword.other"), file);
  }
});

test("each kind of token has its scope", async () => {
  for (const [line, word, scope] of [
    ["stipula Città {", "Città", "entity.name.type.contract"],
    ["assets a: erc20(USDC, 6)", "erc20", "support.type"],
    ["@Già A: però(x) {", "@Già", "entity.name.type.state"],
    ["@Già A: però(x) {", "però", "entity.name.function"],
    ["a -o B", "-o", "keyword.control.arrow"],
    ["a -offset", "offset", "variable.other"],
    ["now + 14 days ≫ @S", "days", "keyword.other.unit"],
    ["time -> fields2", "time", "variable.other"],
    ["“a // b” -> A", "a // b", "string.quoted"],
    ['"a\\n" -> A', "\\n", "constant.character.escape"],
    ["after due + 1 day >> @S {} => stay", "after", "keyword.control"],
    ["after due + 1 day >> @S {} => stay", "stay", "keyword.control"],
    ["after + 1 day >> @S {} => @T", "after", "variable.other"],
    ["stay -> after", "stay", "variable.other"],
    ["stay -> after", "after", "variable.other"],
    ["define due = start", "define", "keyword.other"],
    ["define -> A", "define", "variable.other"],
    ["transferable Lender, Agent", "transferable", "keyword.other"],
    ["transferable -> A", "transferable", "variable.other"],
    ["@S A & B: extend(x) {", "&", "keyword.operator"],
    ["@S A & B: extend(x) (x && y) {", "&&", "keyword.operator"],
    ["round(x, 2) -> A", "round", "support.function"],
    ["round + 1 -> A", "round", "variable.other"],
    ["@S A: round(x) {", "round", "entity.name.function"],
    ["2.5% -> rate", "%", "keyword.other.unit"],
    ["0x1D -> digest", "0x1D", "constant.numeric"],
    ["/// if", "/// if", "comment.line.documentation"],
    ["/*\nif (\n*/", "if (", "comment.block"],
  ]) {
    assert.equal(new Map(await tokenize(line)).get(word), scope, line);
  }
});
