/** Reads a crash file, and takes nothing in it on trust. */
import { readFileSync, statSync } from 'node:fs';
import { attempt } from '../../project/attempt.ts';
import { count, listOf, optional, shape, type Test, text } from '../../project/shapes.ts';
import { UsageError } from '../../project/usage-error.ts';
import { type Crash, CRASH_VERSION } from '../../runtime/state/crash.ts';
import { idOf, KINDS, type Node } from '../../runtime/state/graph.ts';

const LARGEST = 400 * 2 ** 20;

const flag: Test = (value) => typeof value === 'boolean';

function like(pattern: RegExp): Test {
  return (value) => typeof value === 'string' && pattern.test(value);
}

function tuple(...tests: Test[]): Test {
  return (value) =>
    Array.isArray(value) && value.length <= tests.length && tests.every((test, index) => test(value[index]));
}

/** Throws a `UsageError` that says what is wrong with the file of this name. */
export function readCrash(path: string, name: string): Crash {
  const content = contentOf(path, name);
  const data = attempt(() => JSON.parse(content) as Record<string, unknown> | null);
  if (data === undefined && (content.startsWith('{"version":') || '{"version":'.startsWith(content)))
    throw new UsageError(`${name} is cut short or damaged: it is not whole JSON`);
  if (!data || !shape({ version: count, signature: text })(data))
    throw new UsageError(`${name} is not a crash file of nullius`);
  if (data.version !== CRASH_VERSION) {
    const formats = `format ${String(data.version)}, and this nullius reads format ${CRASH_VERSION}`;
    throw new UsageError(`${name} has ${formats}; upgrade nullius`);
  }
  const [wrong] = Object.entries(checksFor(data)).find(([key, check]) => !check(data[key])) ?? [];
  const crash = data as unknown as Crash;
  if (wrong !== undefined || !crash.nodes.every(hasSoundScope(crash.nodes)))
    throw new UsageError(`${name} is damaged: its "${wrong ?? 'nodes'}" is not as capture writes it`);
  return crash;
}

function contentOf(path: string, name: string): string {
  try {
    const stats = statSync(path);
    if (stats.isFile() && stats.size < LARGEST) return readFileSync(path, 'utf8');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new UsageError(code === 'ENOENT' ? `${name} does not exist` : `cannot read ${name} (${code})`);
  }
  throw new UsageError(`${name} is not a crash file of nullius`);
}

function checksFor({ nodes, files }: Record<string, unknown>): Record<string, Test> {
  const indexIn =
    (items: unknown): Test =>
    (value) =>
      count(value) && Array.isArray(items) && (value as number) < items.length;
  const [id, file] = [indexIn(nodes), indexIn(files)];
  const special = like(/^(?:NaN|-?Infinity|-0|-?\d+n)$/);
  const slot: Test = (value) =>
    typeof value !== 'object' || value === null
      ? value !== undefined
      : tuple(optional((part) => id(part) || special(part)))(value);
  const props = listOf(tuple(slot, slot, optional(text), optional(slot)));
  const contents = { props: optional(props), items: optional(listOf(slot)) };
  const position = shape({ file: text, line: count, column: count });
  const failure = shape({ name: text, message: text, at: optional(position) });
  const node = shape({
    is: (kind) => typeof kind === 'string' && Object.hasOwn(KINDS, kind) && !/^(?:live|exports)/.test(kind),
    made: optional(listOf(slot)),
    proto: optional(slot),
    label: optional(text),
    privates: optional(listOf(tuple(file, text, text, slot))),
    exported: optional(tuple(file, optional(text))),
    ...contents,
  });
  const frame = shape({
    name: text,
    at: position,
    fn: (value) => slot(value) && (nodes as Node[])[idOf(value as [number]) ?? -1] !== undefined,
    receiver: slot,
    args: listOf(slot),
    parameters: listOf(text),
    newTarget: optional(slot),
    failure: optional(failure),
    age: optional(count),
    earlier: listOf(tuple(id, shape(contents))),
    variables: listOf(tuple(id, text, slot)),
  });
  const source = shape({
    path: like(/^[^\0]+$/),
    digest: text,
    format: like(/^(?:commonjs|module)$/),
    compiler: optional(like(/^(?:esbuild|typescript|node)$/)),
    isEntry: optional(flag),
    after: optional(file),
  });
  return {
    signature: like(/^[0-9a-f]{12}$/),
    count,
    error: failure,
    digest: optional(text),
    release: optional(text),
    files: listOf(source),
    nodes: listOf(node),
    frames: listOf(frame),
    globals: props,
    standIns: listOf(text),
    redacted: count,
    problems: listOf(text),
  };
}

/** Each scope comes after the one around it, so that a chain of them ends. */
const hasSoundScope =
  (nodes: readonly Node[]) =>
  ({ is, made = [] }: Node, id: number): boolean => {
    const outer = idOf(made[2]);
    if (is === 'scope') return made[2] === null || (outer !== undefined && outer < id && nodes[outer]?.is === 'scope');
    return is !== 'function' || nodes[outer ?? -1]?.is === 'scope';
  };
