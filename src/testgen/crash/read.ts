/** Reads a crash file, and takes nothing in it on trust. */
import { readFileSync, statSync } from 'node:fs';
import { attempt } from '../../project/attempt.ts';
import { UsageError } from '../../project/usage-error.ts';
import { type Crash, CRASH_VERSION } from '../../runtime/state/crash.ts';
import { idOf, KINDS, type Node } from '../../runtime/state/graph.ts';

type Check = (value: unknown) => boolean;

const LARGEST = 400 * 2 ** 20;

const text: Check = (value) => typeof value === 'string';
const count: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const flag: Check = (value) => typeof value === 'boolean';
const like =
  (pattern: RegExp): Check =>
  (value) =>
    typeof value === 'string' && pattern.test(value);
const maybe =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const list =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const tuple =
  (...checks: Check[]): Check =>
  (value) =>
    Array.isArray(value) && value.length <= checks.length && checks.every((check, index) => check(value[index]));
const shape =
  (checks: Record<string, Check>): Check =>
  (value) =>
    typeof value === 'object' &&
    value !== null &&
    Object.entries(checks).every(([key, check]) => check(Reflect.get(value, key)));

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

function checksFor({ nodes, files }: Record<string, unknown>): Record<string, Check> {
  const indexIn =
    (items: unknown): Check =>
    (value) =>
      count(value) && Array.isArray(items) && (value as number) < items.length;
  const [id, file] = [indexIn(nodes), indexIn(files)];
  const special = like(/^(?:NaN|-?Infinity|-0|-?\d+n)$/);
  const slot: Check = (value) =>
    typeof value !== 'object' || value === null
      ? value !== undefined
      : tuple(maybe((part) => id(part) || special(part)))(value);
  const props = list(tuple(slot, slot, maybe(text), maybe(slot)));
  const contents = { props: maybe(props), items: maybe(list(slot)) };
  const position = shape({ file: text, line: count, column: count });
  const failure = shape({ name: text, message: text, at: maybe(position) });
  const node = shape({
    is: (kind) => typeof kind === 'string' && Object.hasOwn(KINDS, kind) && !/^(?:live|exports)/.test(kind),
    made: maybe(list(slot)),
    proto: maybe(slot),
    label: maybe(text),
    privates: maybe(list(tuple(file, text, text, slot))),
    exported: maybe(tuple(file, maybe(text))),
    ...contents,
  });
  const frame = shape({
    name: text,
    at: position,
    fn: (value) => slot(value) && (nodes as Node[])[idOf(value as [number]) ?? -1] !== undefined,
    receiver: slot,
    args: list(slot),
    parameters: list(text),
    newTarget: maybe(slot),
    failure: maybe(failure),
    age: maybe(count),
    earlier: list(tuple(id, shape(contents))),
    variables: list(tuple(id, text, slot)),
  });
  const source = shape({
    path: like(/^[^\0]+$/),
    digest: text,
    format: like(/^(?:commonjs|module)$/),
    compiler: maybe(like(/^(?:esbuild|typescript|node)$/)),
    isEntry: maybe(flag),
    after: maybe(file),
  });
  return {
    signature: like(/^[0-9a-f]{12}$/),
    count,
    error: failure,
    digest: maybe(text),
    release: maybe(text),
    files: list(source),
    nodes: list(node),
    frames: list(frame),
    globals: props,
    standIns: list(text),
    redacted: count,
    problems: list(text),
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
