/** Programs that would notice the probes. Each asserts what it does without them. */
import { expect, test } from 'vitest';
import { nullius } from '../support/command.ts';
import { writeTree } from '../support/tree.ts';

const RE_EXPORTS = {
  'whole.js': "module.exports = require('./one.js');",
  'typescript.js': "const tslib = { __exportStar() {} };\ntslib.__exportStar(require('./one.js'), exports);",
  'babel.js': `
    var _one = require('./one.js');
    Object.keys(_one).forEach(function (key) {
      if (key === 'default' || key === '__esModule') return;
      exports[key] = _one[key];
    });`,
  'named.js': `
    const source = require('./one.js');
    Object.defineProperty(exports, 'one', { enumerable: true, get: function () { return source.one; } });`,
};

const CASES = `
  exports.classAsText = () => {
    class Sent { list = [1]; static { [].length; } ['k' + [1].length]() { return this.list.length; } }
    return new (require('vm').runInNewContext('(' + Sent + ')'))().k1();
  };
  exports.shim = () => {
    const { map } = Array.prototype;
    Array.prototype.map = function (each) { return map.call([this][0], each); };
    return [{ size: 1 }].map((box) => box.size)[0];
  };
  exports.restRenamed = (...list) => { function list() { return 1; } return list(); };
  exports.argumentsRenamed = function (arguments) { return arguments ?? 1; };`;

test('re-exports, a class sent as text, a shim of a built-in and reused names work as they did', () => {
  const cwd = writeTree({
    'package.json': '{}',
    'one.js': 'exports.one = 1;\nif (exports.one) return\nelse return;',
    ...RE_EXPORTS,
    'index.js': CASES,
    'test.mjs': `
      import assert from 'node:assert';
      import cases from './index.js';
      for (const file of ${JSON.stringify(Object.keys(RE_EXPORTS))}) assert('one' in (await import('./' + file)), file);
      for (const name in cases) assert.equal(cases[name](null), 1, name);`,
  });
  const { stdout, stderr } = nullius(['windows', '--format', 'json', '--', 'node', 'test.mjs'], cwd);
  expect(JSON.parse(stdout).run, stderr).toEqual({ exitCode: 0, instrumented: 6, loaded: 6 });
});
