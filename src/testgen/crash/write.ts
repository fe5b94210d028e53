/** Saves the tests of one crash, with their state and their helper. */
import { basename, resolve } from 'node:path';
import { Disk } from '../../project/disk.ts';
import { stemOf } from '../../project/file-kinds.ts';
import { slashed } from '../../project/paths.ts';
import { STATE_VERSION, type TestFrame, type TestSource, type TestState } from '../../runtime/restore/state.ts';
import type { Crash } from '../../runtime/state/crash.ts';
import type { Node } from '../../runtime/state/graph.ts';
import type { PublicEntry } from '../subject/subject.ts';
import { type Binding, Bindings } from '../writer/bindings.ts';
import type { Code } from '../writer/code.ts';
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

/** The names of the files beside a test. Both are empty where no test needs them. */
interface Support {
  readonly helper: string;
  readonly state: string;
}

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
  const { helper, state } = saveSupport(topic, files, restored, setting);
  const helperEntry = { path: resolve(folder, helper), hasNames: false, name: 'crashes' };
  const entries = [...files.map((file) => entryOf(file, root)), helperEntry];
  const bindings = new Bindings(entries);
  const tests = kept.map((one): TestCase => {
    const body = one.isPlain
      ? plainBody(one, bindings)
      : restoredBody(one, bindings, files.length, [state, restored.indexOf(one)]);
    return testOf(one, kept, body);
  });
  const used = tests.flatMap((test) => [...test.bindings].flatMap(({ entry }) => entries[entry] ?? []));
  const style = styleOf(runner, folder, used, [], new Disk());
  const file = { topic, purpose: purposeOf(crash), tests, leavesTimers: restored.length > 0 };
  return saver.save(topic, style.extension, printFile(file, entries, style));
}

function saveSupport(
  topic: string,
  files: readonly TestSource[],
  restored: readonly Kept[],
  setting: Setting,
): Support {
  if (restored.length === 0) return { helper: '', state: '' };
  const { root, folder, saver } = setting;
  const frames = restored.map(({ draft }) => draft.state);
  return {
    helper: basename(saver.saveBeside('restore', '.cjs', setting.helper)),
    state: basename(saver.saveBeside(topic, '.state.json', stateText(slashed(folder, root), files, frames))),
  };
}

interface Body {
  readonly code: readonly Code[];
  /** What it imports. */
  readonly binding: Binding;
}

function plainBody({ frame, draft }: Kept, bindings: Bindings): Body {
  const { file: entry = 0, path = [] } = draft.settled.exported ?? {};
  const callee = { is: 'export', entry, path } as const;
  const binding = bindings.of(callee, path.length === 0 && isName(frame.name) ? frame.name : undefined);
  return { binding, code: draft.plain(bindings.print(callee)) };
}

/** `entry` is that of the helper, which finds the frame by the name of a file and an index in it. */
function restoredBody({ draft }: Kept, bindings: Bindings, entry: number, [state, index]: [string, number]): Body {
  const callee = { is: 'export', entry, path: ['restore'] } as const;
  const binding = bindings.of(callee);
  return { binding, code: draft.restored(`${bindings.print(callee)}(${quoted(state)}, ${index})`, [binding.local]) };
}

function testOf(one: Kept, all: readonly Kept[], { code, binding }: Body): TestCase {
  const { name, at } = one.frame;
  const rank = all.filter(({ frame }) => frame.name === name).indexOf(one);
  return {
    name: `${name} does not crash${rank > 0 ? ` (${rank + 1})` : ''}`,
    isAsync: true,
    timeout: one.isPlain ? undefined : TIMEOUT,
    bindings: new Set([binding]),
    statements: [comment(`${at.file}:${at.line}`), ...code].map((line) => ({ code: line })),
  };
}

function purposeOf({ error, release }: Crash): string {
  const origin = release ? `, in ${release}` : '';
  return `${describe(error)}${origin}. A test for each frame, the innermost first.`;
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
