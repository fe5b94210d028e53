/** Saves the tests of one crash, with their state and their helper. */
import { basename, resolve } from 'node:path';
import { Disk } from '../../project/disk.ts';
import { stemOf } from '../../project/file-kinds.ts';
import { slashed } from '../../project/paths.ts';
import { STATE_VERSION, type TestFrame, type TestSource, type TestState } from '../../runtime/restore/state.ts';
import type { Crash } from '../../runtime/state/crash.ts';
import type { Node } from '../../runtime/state/graph.ts';
import type { PublicEntry } from '../subject/subject.ts';
import { Bindings } from '../writer/bindings.ts';
import { comment, printFile } from '../writer/file.ts';
import { isName, quoted } from '../writer/literals.ts';
import type { Saver } from '../writer/save.ts';
import { styleOf } from '../writer/style.ts';
import type { Runner, TestCase } from '../writer/test-case.ts';
import { describe, type Kept } from './reproducer.ts';

export interface Setting {
  readonly root: string;
  readonly folder: string;
  readonly runner: Runner;
  readonly saver: Saver;
  /** The text of the helper. */
  readonly helper: string;
}

/** Milliseconds. Loading a large package may take longer than a runner allows by default. */
const TIMEOUT = 60_000;

/** Gives the name of the test file. */
export function writeTests(
  crash: Crash,
  files: readonly TestSource[],
  kept: readonly Kept[],
  setting: Setting,
): string {
  const { root, folder, runner, saver } = setting;
  const topic = `${kept[0]?.frame.name.replace(/^(?:the|an) /, '')}-${crash.signature.slice(0, 6)}`;
  const restored = kept.filter(({ isPlain }) => !isPlain);
  const beside = (stem: string, extension: string, text: () => string): string =>
    restored.length > 0 ? basename(saver.saveBeside(stem, extension, text())) : '';
  const helper = beside('restore', '.cjs', () => setting.helper);
  const state = beside(topic, '.state.json', () =>
    stateText(
      slashed(folder, root),
      files,
      restored.map(({ draft }) => draft.state),
    ),
  );
  const entries = [
    ...files.map((file) => entryOf(file, root)),
    { path: resolve(folder, helper), hasNames: false, name: 'crashes' },
  ];
  const bindings = new Bindings(entries);
  const tests = kept.map((one): TestCase => {
    const { frame, draft, isPlain } = one;
    const { file: entry = files.length, path = ['restore'] } = (isPlain && draft.settled.exported) || {};
    const callee = { is: 'export', entry, path } as const;
    const binding = bindings.of(callee, isPlain && path.length === 0 && isName(frame.name) ? frame.name : undefined);
    const code = isPlain
      ? draft.plain(bindings.print(callee))
      : draft.restored(`${bindings.print(callee)}(${quoted(state)}, ${restored.indexOf(one)})`, [binding.local]);
    const rank = kept.slice(0, kept.indexOf(one)).filter((other) => other.frame.name === frame.name).length;
    return {
      name: `${frame.name} does not crash${rank > 0 ? ` (${rank + 1})` : ''}`,
      isAsync: true,
      timeout: isPlain ? undefined : TIMEOUT,
      bindings: new Set([binding]),
      statements: [comment(`${frame.at.file}:${frame.at.line}`), ...code].map((line) => ({ code: line })),
    };
  });
  const used = tests.flatMap((test) => [...test.bindings].flatMap(({ entry }) => entries[entry] ?? []));
  const style = styleOf(runner, folder, used, [], new Disk());
  const purpose = `${describe(crash.error)}${crash.release ? `, in ${crash.release}` : ''}. A test for each frame, the innermost first.`;
  return saver.save(
    topic,
    style.extension,
    printFile({ topic, purpose, tests, leavesTimers: restored.length > 0 }, entries, style),
  );
}

const entryOf = ({ path, format }: TestSource, root: string): PublicEntry => ({
  path: resolve(root, path),
  hasNames: format === 'module',
  name: stemOf(basename(path)),
});

/** A node that all frames have alike stands once. */
function stateText(root: string, files: readonly TestSource[], frames: readonly TestFrame[]): string {
  const texts = frames.map(
    ({ nodes }) => new Map(Object.entries(nodes).map(([id, node]) => [id, JSON.stringify(node)])),
  );
  const isShared = (id: string): boolean =>
    texts.length > 1 && new Set(texts.flatMap((known) => known.get(id) ?? [])).size === 1;
  const partOf = ({ nodes }: TestFrame, shared: boolean): [string, Node | undefined][] =>
    Object.entries(nodes).filter(([id]) => isShared(id) === shared);
  const state: TestState = {
    version: STATE_VERSION,
    root,
    files,
    nodes: Object.fromEntries(frames.flatMap((frame) => partOf(frame, true))),
    frames: frames.map((frame) => ({ ...frame, nodes: Object.fromEntries(partOf(frame, false)) })),
  };
  return `${JSON.stringify(state)}\n`;
}
