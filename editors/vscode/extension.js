const { existsSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { window, workspace } = require('vscode');
const { LanguageClient, TransportKind } = require('vscode-languageclient/node');

const LANGUAGES = ['javascript', 'javascriptreact', 'typescript', 'typescriptreact', 'vue', 'svelte'];

let client;

/** The project's own copy, so that the editor says what CI says. */
function serverAbove(folder) {
  const script = join(folder, 'node_modules', 'nullius', 'dist', 'cli', 'main.js');
  if (existsSync(script)) return script;
  return dirname(folder) === folder ? undefined : serverAbove(dirname(folder));
}

exports.activate = async () => {
  const settings = workspace.getConfiguration('nullius');
  const folders = (workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
  const script = settings.get('script') || folders.map(serverAbove).find(Boolean);
  if (!script) {
    window.setStatusBarMessage('nullius is not installed in this project', 5000);
    return;
  }
  const server = { command: settings.get('node'), args: [script, 'lsp'], transport: TransportKind.stdio };
  const documentSelector = LANGUAGES.map((language) => ({ scheme: 'file', language }));
  client = new LanguageClient('nullius', 'nullius', server, { documentSelector });
  await client.start();
};

exports.deactivate = () => client?.stop();
