// Starts `stipulac lsp` for Stipula files.

const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("stipula").get("path");
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "stipula" }));
  client = new LanguageClient("stipula", "Stipula", { command, args: ["lsp"] }, { documentSelector });
  return client.start();
};

exports.deactivate = () => (client?.isRunning() ? client.stop() : undefined);
