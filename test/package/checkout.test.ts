import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { execute, ROOT } from '../support/command.ts';

test('`npm start` prints the three crashes of the example and ends with 0', () => {
  // Without the build before it, which would rewrite `dist` under the other tests.
  const { status, stdout } = execute('npm', ['start', '--ignore-scripts'], ROOT);
  expect(stdout.match(/(?<=^likely .*examples\/bookshop\/src\/)[\w.]+/gm)).toEqual([
    'catalogue.js',
    'coupon.ts',
    'order.js',
  ]);
  expect(status).toBe(0);
});

test('the lockfile names no registry', () => {
  expect(readFileSync(join(ROOT, 'package-lock.json'), 'utf8')).not.toContain('"resolved"');
});
