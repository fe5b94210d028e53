import { test } from 'vitest';
import { expectRefusal, nullius } from '../support/command.ts';
import { SOUND } from '../support/samples.ts';
import { writeTree } from '../support/tree.ts';

test('a mistake in the configuration ends the run with 2', () => {
  const root = writeTree({ 'a.js': SOUND, 'nullius.config.json': '{ "lifecycles": {} }' });
  expectRefusal(nullius(['check'], root), 'nullius.config.json: lifecycles must be a list');
});

test('a pattern among the paths is told apart from a missing folder', () => {
  const root = writeTree({ 'a.js': SOUND, 'nullius.config.json': '{ "paths": ["**/*.js"] }' });
  expectRefusal(nullius([], root), 'paths[0] names **/*.js, which does not exist; only exclude takes patterns');
});

test('a report does not replace the configuration', () => {
  const root = writeTree({ 'a.js': SOUND, 'nullius.config.json': '{}' });
  expectRefusal(nullius(['check', '--output', 'nullius.config.json'], root), 'will not overwrite');
});
