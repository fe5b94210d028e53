/** Files as editors and older tools save them give the findings of clean ones. */
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { CheckResult } from '../../src/index.ts';
import { nullius } from '../support/command.ts';
import { CRASHING } from '../support/samples.ts';
import { writeTree } from '../support/tree.ts';

const BOM = '\uFEFF';
const BODY = String.raw`function digitsAt(text) {
  const match = /\d+/.exec(text);
  return match.index;
}
`;
const COMPONENT = `<template><p>é 😀 {{ digitsAt('a') }}</p></template>\n<script setup>\n${BODY}</script>\n`;

const utf16 = (text: string): Buffer => Buffer.from(BOM + text, 'utf16le');
const crlf = (text: string): string => text.replaceAll('\n', '\r\n');
const commented = (comment: string): string => CRASHING.replace('return', `/* ${comment} */ return`);

/** Each has one report, at this line and column. */
const SAVED: Record<string, [content: string | Buffer, place: string]> = {
  'clean.js': [CRASHING, '3:16'],
  'bom.js': [BOM + CRASHING, '3:16'],
  'bom-first-line.js': [`${BOM}export const at = (text) => /a/.exec(text).index;`, '1:44'],
  'utf16le.js': [utf16(CRASHING), '3:16'],
  'utf16be.ts': [utf16(CRASHING).swap16(), '3:16'],
  'utf16-unmarked.js': [Buffer.from(CRASHING, 'utf16le'), '3:16'],
  'latin1.js': [Buffer.from(`// © Müller\n${commented('café')}`, 'latin1'), '4:27'],
  'crlf.js': [crlf(CRASHING), '3:16'],
  'cr.js': [CRASHING.replaceAll('\n', '\r'), '3:16'],
  'tabs.js': [CRASHING.replaceAll('  ', '\t'), '3:15'],
  'emoji.ts': [`// 👩‍👩‍👧\n${commented('😀')}`, '4:25'],
  'hashbang.js': [`#!/usr/bin/env node\n${CRASHING}`, '4:16'],
  'bom-hashbang.js': [crlf(`${BOM}#!/usr/bin/env node\n${CRASHING}`), '4:16'],
  'jsx.js': [`${CRASHING}export const view = <p title="a">{digitsAt('1')}</p>;`, '3:16'],
  'sloppy.js': [`${BODY}var package = 010, await = '\\07';\nwith (Math) x = PI;\n<!-- old\nreturn;`, '3:16'],
  'umd.js': [
    `(function (root, factory) {
  if (typeof define === 'function' && define.amd) define([], factory);
  else if (typeof module === 'object') module.exports = factory();
  else root.digitsAt = factory();
})(this, function () {
${BODY}return digitsAt;
});`,
    '8:16',
  ],
  'decorated.js': [`${CRASHING}@sealed export class A { @logged m() {} @observed accessor n = 1; }`, '3:16'],
  'decorators.ts': [`${CRASHING}export @Injectable() class A { constructor(@Inject(B) private b: B) {} }`, '3:16'],
  'my files/größe 日本 #1 100%.ts': [CRASHING, '3:16'],
  'Clean.vue': [COMPONENT, '5:16'],
  'Windows.vue': [utf16(crlf(COMPONENT)), '5:16'],
  'Bom.svelte': [crlf(`${BOM}<script>\n${BODY}</script>\n<p>{digitsAt('a')}</p>`), '4:16'],
};

const NOT_READ: Record<string, [content: string | Buffer, reason: RegExp]> = {
  'pragma.js': ['// @flow\nexport function f(a: string) {}', /Flow/],
  'maybe.js': ['export function f(a: ?string) {}', /Flow/],
  'annotated.js': ['export function f(a: string): void {}', /Flow/],
  'broken.js': [Buffer.from('// café\nconst b = ;', 'latin1'), /^line 2, column 11: Unexpected token/],
  'name.js': [Buffer.from('const café = 1;', 'latin1'), /not valid UTF-8/],
};

const contentsOf = (files: typeof SAVED | typeof NOT_READ) =>
  Object.fromEntries(Object.entries(files).map(([name, [content]]) => [name, content]));

function checked(cwd: string, ...flags: string[]): CheckResult {
  const { stdout, stderr } = nullius(['check', '--format', 'json', ...flags], cwd);
  expect(stderr).toBe('');
  return JSON.parse(stdout) as CheckResult;
}

test('sources give their findings at the right place, or say why they are skipped', () => {
  const files = Object.entries({ 'package.json': `${BOM}{}`, ...contentsOf(SAVED), ...contentsOf(NOT_READ) });
  const cwd = join(writeTree(Object.fromEntries(files.map(([name, it]) => [`mon dépôt/${name}`, it]))), 'mon dépôt');
  symlinkSync('..', join(cwd, 'my files/up'), 'dir');
  symlinkSync('loop.js', join(cwd, 'loop.js'));

  const { findings, skipped, warnings } = checked(cwd);

  expect(findings.map(({ file, line, column }) => `${file} ${line}:${column}`).sort()).toEqual(
    Object.entries(SAVED)
      .map(([name, [, place]]) => `${name} ${place}`)
      .sort(),
  );
  expect(Object.fromEntries(skipped.map(({ file, reason }) => [file, reason]))).toEqual(
    Object.fromEntries(Object.entries(NOT_READ).map(([name, [, reason]]) => [name, expect.stringMatching(reason)])),
  );
  expect(warnings).toBeUndefined();
});

test('settings may have comments, trailing commas and any encoding', () => {
  const cwd = writeTree({
    'package.json': '{ "main": "index.ts" }',
    'tsconfig.json': utf16(crlf('// aliases\n{ "compilerOptions": { /* é */ "paths": { "own": ["./né.ts",], }, }, }')),
    'nullius.config.json': `${BOM}{\n// order\n"lifecycles": [{ "class": "Job", "order": { "constructor": ["start",], "start": ["stop"], }, },], }`,
    'né.ts': `${BOM}export const box = { item: {} };\nexport declare function find(é: '😀'): { id: 1 } | null;`,
    'index.ts': crlf(`${BOM}import { box } from 'own';
import './loop';
export class Job { start() { this.task = {}; } stop() { return this.task.id; } }
export const id = () => box.item.id;
export const name = (/* 😀 */ user: { pet?: { name: string } }) => user.pet.name;`),
  });
  symlinkSync('loop', join(cwd, 'loop'));

  const { findings, warnings } = checked(cwd, '--all');

  const verdicts = findings.map(
    ({ expression, verdict, line, column }) => `${expression} ${verdict} ${line}:${column}`,
  );
  expect(verdicts).toEqual(
    expect.arrayContaining(['this.task safe 3:74', 'box.item safe 4:34', 'user.pet likely 5:77']),
  );
  expect(warnings).toBeUndefined();
});
