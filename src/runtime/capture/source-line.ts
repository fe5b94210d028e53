/** The line of source with which Node begins its report of a crash. */
import { stackOf } from '../state/failure.ts';
import { type Spot, spotsIn } from '../state/stack.ts';
import { withoutProbes } from './texts.ts';

const { readFileSync } = process.getBuiltinModule('node:fs');
const { pathToFileURL } = process.getBuiltinModule('node:url');
const { isNativeError } = process.getBuiltinModule('node:util').types;
const { runInThisContext } = process.getBuiltinModule('node:vm');

/**
 * Keeps Node from showing a line for the error, and gives the one to show instead. A thrown error is shown at its `throw`, and
 * the reason of a rejection where it was made. Throws if the file has gone.
 */
export function takeOverSourceLine(error: unknown, isThrown: boolean): string {
  const stack = stackOf(error);
  const [spot] = spotsIn(stack);
  if (!spot || !isNativeError(error) || !Object.isExtensible(error)) return '';
  const url = pathToFileURL(spot.path).href;
  const text = excerptAt(spot, isThrown);
  markAsShown(error, stack);
  return `${stack.includes(`${url}:${spot.line}:`) ? url : spot.path}:${spot.line}\n${text}\n\n`;
}

/** For an import that fails to link, Node puts the line as it was loaded into the stack itself. */
export function hideProbesInExcerpt(error: unknown): void {
  const [place, line = '', carets = '', ...rest] = stackOf(error).split('\n');
  const [plain, start] = [withoutProbes(line), carets.indexOf('^')];
  if (plain === line || start < 0 || !isNativeError(error)) return;
  const margin = withoutProbes(line.slice(0, start)).replace(/[^\t]/g, ' ');
  Reflect.set(error, 'stack', [place, plain, margin + carets.slice(start), ...rest].join('\n'));
}

function excerptAt({ path, line, column }: Spot, isThrown: boolean): string {
  const text = readFileSync(path, 'utf8').split(/\r\n?|[\n\u2028\u2029]/)[line - 1] ?? '';
  const before = text.slice(0, column - 1);
  const margin = isThrown ? before.replace(/\bthrow\s+$/, '') : before;
  return `${text}\n${margin.replace(/[^\t]/g, ' ')}^`;
}

/** `vm` writes the line into the stack of an error that leaves a script, and Node then adds none of its own. */
function markAsShown(error: Error, stack: string): void {
  const key = Symbol.for('nullius.shown');
  Reflect.set(process, key, error);
  try {
    runInThisContext('throw process[Symbol.for("nullius.shown")]', { displayErrors: true });
  } catch {
    Reflect.set(error, 'stack', stack);
  }
  Reflect.deleteProperty(process, key);
}
