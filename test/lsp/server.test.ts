import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import * as lsp from 'vscode-languageserver/node';
import { Editor } from '../../bench/editor.ts';
import { BIN, nullius } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';

const FIND = "export const find = (text) => (text === '' ? null : { text });\n";
const SOUND = "import { find } from './find.js';\nexport const sizeOf = (text) => find(text)?.text.length;\n";
const CRASHING = SOUND.replace('?.', '.');

async function start(files = {}) {
  const root = writeTree({
    'package.json': '{ "name": "app", "type": "module" }',
    'find.js': FIND,
    'é 1.js': SOUND,
    ...files,
  });
  const editor = new Editor(BIN, root);
  await editor.start();
  onTestFinished(async () => expect(await editor.quit()).toBe(0));
  return { root, editor };
}

const spans = (diagnostics) =>
  diagnostics.map(({ range }) => `${range.start.line}:${range.start.character}-${range.end.character}`);

async function fixed(editor, name, text, { range }) {
  const uri = editor.uriOf(name);
  const params = { textDocument: { uri }, range, context: { diagnostics: [] } };
  const [action] = await editor.connection.sendRequest(lsp.CodeActionRequest.type, params);
  return TextDocument.applyEdits(TextDocument.create(uri, '', 0, text), action.edit.changes[uri]);
}

test('unsaved text gets diagnostics with their witness, and half-typed text keeps them', async () => {
  const { root, editor } = await start();
  expect(await editor.write('é 1.js', SOUND)).toEqual([]);
  const diagnostics = await editor.write('é 1.js', CRASHING);
  expect(spans(diagnostics)).toEqual(['1:32-47']);
  expect(diagnostics[0]).toMatchObject({
    source: 'nullius',
    code: 'null-dereference',
    message: expect.stringContaining('`find(text)` can be null'),
  });
  expect(diagnostics[0].relatedInformation).toContainEqual({
    location: {
      uri: editor.uriOf('find.js'),
      range: { start: { line: 0, character: 45 }, end: { line: 0, character: 45 } },
    },
    message: '2. the value is null here',
  });
  expect(await editor.hover('é 1.js', 1, 44)).toMatch(/^nullius: likely \(null-literal\)\n/);

  expect(spans(await editor.write('é 1.js', `const a = {\n\n${CRASHING}`))).toEqual(['3:32-47']);
  expect(await editor.hover('é 1.js', 3, 44)).toMatch(/^nullius: likely [^]*the last text that had no syntax error\.$/);
  expect(await editor.write('é 1.js', SOUND)).toEqual([]);
  expect(readFileSync(join(root, 'é 1.js'), 'utf8')).toBe(SOUND);
});

test('an edit of one file, saved or not, changes the diagnostics of another', async () => {
  const { root, editor } = await start();
  expect(await editor.write('é 1.js', CRASHING)).toHaveLength(1);
  const mended = editor.published('é 1.js', ({ diagnostics }) => diagnostics.length === 0);
  await editor.write('find.js', FIND.replace('null', '{ text }'));
  await mended;
  expect(await editor.hover('é 1.js', 1, 44)).toMatch(
    /^nullius: safe \(never-null\)\n[^]*find\.js:1 {2}it may be an object, made here/,
  );

  const back = editor.published('é 1.js', ({ diagnostics }) => diagnostics.length === 1);
  await editor.connection.sendNotification(lsp.DidCloseTextDocumentNotification.type, {
    textDocument: { uri: editor.uriOf('find.js') },
  });
  await back;

  expect(nullius(['--update-baseline'], (writeFileSync(join(root, 'é 1.js'), CRASHING), root)).status).toBe(0);
  const accepted = editor.published('é 1.js');
  const changes = [{ uri: editor.uriOf('nullius-baseline.jsonl'), type: lsp.FileChangeType.Created }];
  await editor.connection.sendNotification(lsp.DidChangeWatchedFilesNotification.type, { changes });
  expect(await accepted).toEqual([]);
});

test('the quick fix ignores a report, also where a line comment would be text', async () => {
  const { editor } = await start();
  const [report] = await editor.write('new.jsx', CRASHING);
  const ignoring = await fixed(editor, 'new.jsx', CRASHING, report);
  expect(ignoring.split('\n')[1]).toMatch(/^\/\/ nullius-ignore null-dereference: TODO/);
  expect(await editor.write('new.jsx', ignoring)).toEqual([]);

  const markup = "import { find } from './find.js';\nexport const Size = (text) => <b>\n  {find(text).text}\n</b>;\n";
  const inline = await fixed(editor, 'new.jsx', markup, (await editor.write('new.jsx', markup))[0]);
  expect(inline.split('\n')[2]).toMatch(/^ {2}\{find\(text\)\.\/\* nullius-ignore .* \*\/ text\}$/);
  expect(await editor.write('new.jsx', inline)).toEqual([]);

  await editor.write('new.jsx', ignoring.replace('find(text).', 'find(text)?.').replace('.length', ''));
  const [unused] = await Promise.all([editor.published('new.jsx'), editor.hover('new.jsx', 0, 0)]);
  expect(unused).toMatchObject([{ code: 'nullius-ignore', message: expect.stringContaining('unused') }]);
});

test('the quick fix writes into the script of a component', async () => {
  const { editor } = await start();
  const use = 'const at = (text) => /a/.exec(text).index;';
  for (const script of [use, '\nconst at = (text) => `\n${/a/.exec(text).index}`;', `\n${use}\n`]) {
    const text = `<template>{{ at }}</template>\n<script setup>${script}</script>`;
    const [report] = await editor.write('App.vue', text);
    expect(await editor.write('App.vue', await fixed(editor, 'App.vue', text, report))).toEqual([]);
  }
});

test('controls and markup in the source are text in a diagnostic and a hover', async () => {
  const { editor } = await start();
  const text = "export const at = (text) => /a/.exec(text)['\u001b[2J [a](b)'];\n";
  const [{ message }] = await editor.write('a.js', text);
  const params = { textDocument: { uri: editor.uriOf('a.js') }, position: { line: 0, character: 44 } };
  const { contents } = await editor.connection.sendRequest(lsp.HoverRequest.type, params);
  expect(message).toContain('<U+001B>[2J [a](b)');
  expect(contents).toEqual({ kind: 'plaintext', value: expect.stringContaining('<U+001B>[2J [a](b)') });
});

test('a test file is not judged, and a mistake in the configuration is shown once', async () => {
  const { root, editor } = await start({ 'find.test.js': '' });
  expect(await editor.write('find.test.js', CRASHING)).toEqual([]);
  await editor.write('é 1.js', SOUND);
  writeFileSync(join(root, 'nullius.config.json'), '{ "rules": { "nul": "off" } }');
  for (const text of [`${SOUND} `, SOUND]) {
    await editor.write('é 1.js', text);
    await editor.hover('é 1.js', 0, 0);
  }
  expect(editor.messages).toEqual([expect.stringContaining('nullius.config.json: rules.nul is not a known key')]);
});
