/** A captured program behaves as it does without capture, and its crashes are heard of. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { Plan } from '../../src/runtime/capture/settings.ts';
import { BIN, expectRefusal, nullius, type Outcome } from '../support/command.ts';
import {
  capture,
  COMMONJS,
  configured,
  crashesIn,
  edit,
  FRAMES,
  framesIn,
  MODULES,
  node,
  preloaded,
  writeProject,
} from './programs.ts';

const READ = 'function read(box) { return box.inner.value; }\n';
const REJECT = `${READ}async function later() { await 1; read({}); }\nlater();\n`;

/** Our own entries take up some of the ten that a stack has, so the last of Node's are missing. */
function seen({ status, stdout, stderr }: Outcome): Outcome {
  const plain = (text: string): string => text.replace(/^ +at .*node:.*\n|\(node:\d+\)/gm, '');
  return { status, stdout: plain(stdout), stderr: plain(stderr) };
}

const app = (text: string) => ({ 'package.json': '{}', 'app.js': text });

describe('output and status stay as they were', () => {
  test.for<[string, Record<string, string>, string[], string[]]>([
    ['an exception in CommonJS', COMMONJS, [], ['uncaught-exception']],
    ['an exception in ES modules', MODULES, [], ['uncaught-exception']],
    [
      'a throw, and a handler of the exit',
      app(
        `process.on('exit', () => console.error('bye'));\nfunction check(n) { if (n) throw new RangeError('no'); }\ncheck(1);`,
      ),
      [],
      ['uncaught-exception'],
    ],
    [
      'an import of what is not exported',
      { ...MODULES, 'app.js': `import { none } from './lib.js';\n${READ}` },
      [],
      ['uncaught-exception'],
    ],
    ['a rejection', app(REJECT), [], ['unhandled-rejection']],
    ['a rejection that only warns', app(REJECT), ['--unhandled-rejections=warn'], ['unhandled-rejection']],
    [
      'a strict rejection with no error',
      app('Promise.reject(3);'),
      ['--unhandled-rejections=strict'],
      ['unhandled-rejection'],
    ],
    [
      "the program's own handler",
      app(
        `${READ}process.on('uncaughtException', (error) => { console.log(error.stack); process.exit(9); });\nread({});`,
      ),
      [],
      ['uncaught-exception'],
    ],
    [
      "the program's own formatter of stacks",
      app(`function column() {
        const usual = Error.prepareStackTrace;
        Error.prepareStackTrace = (_, sites) => sites;
        const [site] = new Error().stack;
        Error.prepareStackTrace = usual;
        return site.getColumnNumber();
      }
      function stop() { console.log(column(), new Error().stack); process.exit(5); }
      stop();`),
      [],
      [],
    ],
  ])('%s', ([, files, flags, kinds]) => {
    const root = writeProject(files);
    const args = [...flags, 'app.js'];
    expect(seen(preloaded(args, root))).toEqual(seen(node(args, root)));
    expect(crashesIn(root).map(({ kind }) => kind)).toEqual(kinds);
  });
});

test('a thrown primitive has its frames', () => {
  const root = writeProject(app("function fail() { throw 'boom'; }\nfail();"));
  expect(preloaded(['app.js'], root)).toMatchObject({ status: 1, stderr: expect.stringContaining('boom') });
  expect(crashesIn(root)).toMatchObject([{ error: { name: '', message: 'boom' }, frames: [{ name: 'fail' }] }]);
});

test("the command reaches a child process in another folder, and ends with the parent's status", () => {
  const parent =
    "require('child_process').fork(__dirname + '/app.js', { cwd: '..' }).on('exit', () => process.exit(3));";
  const root = writeProject({ ...COMMONJS, 'parent.js': parent });
  const { status, stdout, stderr } = capture([], ['parent.js'], root);
  expect({ status, stdout }).toEqual({ status: 3, stdout: 'started\n' });
  expect(stderr).toMatch(/^nullius: TypeError at lib\.js:5:42 is in \.nullius\/crashes\/\w+\.json, with 4 frames$/m);
});

test("a worker's crash counts once, and its script is an entry", () => {
  const root = writeProject({ ...COMMONJS, 'parent.js': "new (require('worker_threads').Worker)('./app.js');" });
  expect(preloaded(['parent.js'], root).status).toBe(1);
  expect(framesIn(root)).toEqual([FRAMES]);
  expect(crashesIn(root)).toMatchObject([{ count: 1, files: [{ path: 'lib.js' }, { path: 'app.js', isEntry: true }] }]);
});

test.skipIf(process.platform === 'win32').for([
  ['SIGTERM', [null, 'SIGTERM']],
  ['SIGINT', [4, null]],
] as const)('%s reaches the program', async ([signal, end]) => {
  const cwd = writeProject(
    app("process.on('SIGINT', () => process.exit(4));\nconsole.log('up');\nsetTimeout(() => {}, 30000);"),
  );
  const child = spawn(process.execPath, [BIN, 'capture', '--', process.execPath, 'app.js'], { cwd });
  await once(child.stdout, 'data');
  child.kill(signal);
  expect(await once(child, 'close')).toEqual(end);
});

describe('where capturing fails, the program runs and one line says why', () => {
  test.for<[Record<string, string>, string]>([
    [configured({ copy: 'all' }), 'crashes are not captured: nullius.config.json: capture.copy must be one of'],
    [{ '.nullius': 'a file' }, 'cannot write the crash file: EEXIST'],
  ])('%j', ([files, words]) => {
    const root = writeProject({ ...COMMONJS, ...files }, ['nullius']);
    const { status, stdout, stderr } = node(['--import', 'nullius/capture', 'app.js'], root);
    expect({ status, stdout }).toEqual({ status: 1, stdout: 'started\n' });
    expect(stderr.match(/^nullius: .*/gm)).toEqual([expect.stringContaining(words)]);
  });
});

test('NULLIUS_CAPTURE=off leaves no trace, and `record` then does nothing', () => {
  const root = writeProject(app("require('nullius/capture').record(new Error('caught'));"), ['nullius']);
  expect(capture([], ['app.js'], root, { NULLIUS_CAPTURE: 'off' })).toEqual({ status: 0, stdout: '', stderr: '' });
  expect(crashesIn(root)).toEqual([]);
});

test('a dependency is watched only if it is included', () => {
  const root = writeProject({
    ...app(COMMONJS['app.js'].replace('./lib.js', 'cart')),
    'node_modules/cart/index.js': COMMONJS['lib.js'],
  });
  preloaded(['app.js'], root);
  expect(framesIn(root)).toEqual([['main']]);
  expect(capture(['--include', 'cart', '--include', 'gone'], ['app.js'], root).stderr).toContain(
    'gone is not installed',
  );
  expect(framesIn(root)).toContainEqual(FRAMES);
});

describe('the second chance', () => {
  const framesAfterRun = (root: string, args = ['app.js']): string[][] => (preloaded(args, root), framesIn(root));

  test('has the frames in the second run', () => {
    const root = writeProject({ ...MODULES, ...configured({ secondChance: true }) });
    expect(framesAfterRun(root)).toEqual([[]]);
    expect(framesAfterRun(root)).toEqual([FRAMES]);
    expect(crashesIn(root)[0].count).toBe(2);
  });

  test('watches no other function', () => {
    const text = `${READ}function outer() { process.argv[2] ? null.other : 0; }\nouter();\nread({});`;
    const root = writeProject({ ...app(text), ...configured({ secondChance: true }) });
    framesAfterRun(root);
    expect(framesAfterRun(root, ['app.js', 'other'])).toEqual([[], []]);
  });

  test('outlasts an edit that moves the functions', () => {
    const root = writeProject({ ...COMMONJS, ...configured({ secondChance: true }) });
    framesAfterRun(root);
    edit(root, 'lib.js', (text) => '// A note.\n'.repeat(9) + text);
    expect(framesAfterRun(root)).toContainEqual(FRAMES);
  });

  test('finds compiled files whose stacks name their sources', () => {
    const map = JSON.stringify({ version: 3, sources: ['../app.ts'], names: [], mappings: 'AASA;AACA' });
    const compiled = `${READ}read({});\n//# sourceMappingURL=app.js.map`;
    const root = writeProject({
      'package.json': '{}',
      'dist/app.js': compiled,
      'dist/app.js.map': map,
      ...configured({ secondChance: true }),
    });
    const args = ['--enable-source-maps', 'dist/app.js'];
    framesAfterRun(root, args);
    expect(framesAfterRun(root, args)).toEqual([['read']]);
    expect(crashesIn(root)[0].error.at).toEqual({ file: 'app.ts', line: 10, column: 1 });
  });
});

test('after --analyse, an argument that is only passed on to be read gets no copy', () => {
  const files = app(`${READ}function outer(box) { return read(box); }\nouter({});`);
  const copiedAfter = (flags: string[]): unknown[] => {
    const root = writeProject(files);
    capture(flags, ['app.js'], root);
    const cache = join(root, '.nullius/cache');
    const texts = readdirSync(cache).map((name) => readFileSync(join(cache, name), 'utf8'));
    const plans: Plan[] = JSON.parse(/\.watch\((\[.*,\d\]\])[,)]/.exec(texts.join())?.[1] ?? '');
    return plans.flatMap(([, copied]) => copied);
  };
  expect([copiedAfter([]), copiedAfter(['--analyse'])]).toEqual([[[0]], []]);
});

test.for([
  [['capture'], 'capture needs the command to run'],
  [['capture', '--', 'no-such-program'], 'there is no such program'],
  [['capture', '--copy', 'all', '--', 'node'], '--copy'],
] as const)('refuses %j', ([args, words]) => {
  expectRefusal(nullius(args, writeProject(COMMONJS)), words);
});
