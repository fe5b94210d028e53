/** The extension, with stand-ins for the two modules that only VS Code has. */
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { expect, test, vi } from 'vitest';
import { execute, ROOT } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';

const read = (name) => readFileSync(join(ROOT, 'editors/vscode', name), 'utf8');
const MANIFEST = JSON.parse(read('package.json'));

async function activateIn(folder) {
  const [started, setStatusBarMessage, exports] = [vi.fn(), vi.fn(), {}];
  const settings = { get: (key) => MANIFEST.contributes.configuration.properties[`nullius.${key}`].default };
  const workspace = { getConfiguration: () => settings, workspaceFolders: [{ uri: { fsPath: folder } }] };
  function LanguageClient(_id, _name, server, options) {
    this.start = () => started(server, options);
  }
  const modules = {
    vscode: { window: { setStatusBarMessage }, workspace },
    'vscode-languageclient/node': { LanguageClient, TransportKind: { stdio: 0 } },
  };
  runInNewContext(read(MANIFEST.main), {
    exports,
    require: (name) => modules[name] ?? createRequire(import.meta.url)(name),
  });
  await exports.activate();
  return { started, setStatusBarMessage };
}

test('it starts the server that a folder above has installed, for the languages that activate it', async () => {
  const root = writeTree({ 'app/package.json': '{}' });
  mkdirSync(join(root, 'node_modules'));
  symlinkSync(ROOT, join(root, 'node_modules/nullius'), 'junction');

  const { started } = await activateIn(join(root, 'app'));

  const [[{ command, args }, { documentSelector }]] = started.mock.calls;
  expect(execute(command, [...args, '--stdio', '--help'], root).stdout).toContain('Usage: nullius lsp');
  expect(documentSelector.map(({ language }) => `onLanguage:${language}`).sort()).toEqual(MANIFEST.activationEvents);
});

test('without nullius, it says so and starts nothing', async () => {
  const { started, setStatusBarMessage } = await activateIn(writeTree({}));
  expect(setStatusBarMessage).toHaveBeenCalledWith(expect.stringContaining('not installed'), expect.any(Number));
  expect(started).not.toHaveBeenCalled();
});
