/** Sees every null crash through the debugger, so also those that a `catch`, a `finally` or a promise swallows. */
import { type Debugger, Session } from 'node:inspector';
import type { Place } from './places.ts';

export interface Crash {
  readonly message: string;
  readonly file: string;
  readonly line: number;
  /** Missing if no dereference on that line fits, which is a defect of this test. */
  readonly place: Place | undefined;
}

const THROWN = /^TypeError: (.*)\n\s+at (?:.* \()?(\w+\.[cm]js):(\d+):(\d+)/;
const ACCESS = /^Cannot (?:read|set) properties of (?:null|undefined)(?: \((?:reading|setting) '(.*)'\))?/;
const DESTRUCTURING = /^Cannot destructure (?:property '(.*?)')?/;
const DELETION = /^Cannot convert undefined or null to object/;

const session = new Session();
session.connect();
let watched = 0;

/** Calls `onCrash` at the moment of each crash while watching is on, until `run` is done. */
export async function watchCrashes(
  places: readonly Place[],
  onCrash: (crash: Crash) => void,
  run: () => Promise<void>,
): Promise<void> {
  const onPause = ({ params }: { params: Debugger.PausedEventDataType }): void => {
    const crash = crashOf(params, places);
    if (crash) onCrash(crash);
  };
  session.on('Debugger.paused', onPause);
  session.post('Debugger.enable');
  try {
    await run();
  } finally {
    setWatching(false);
    // The debugger keeps all that it has seen until it is disabled, and is slow to enable again.
    if (++watched % 50 === 0) session.post('Debugger.disable');
    session.off('Debugger.paused', onPause);
  }
}

export function setWatching(isOn: boolean): void {
  session.post('Debugger.setPauseOnExceptions', { state: isOn ? 'all' : 'none' });
}

function crashOf(
  { data, callFrames: [frame] }: Debugger.PausedEventDataType,
  places: readonly Place[],
): Crash | undefined {
  const [, message, file, row, column] = THROWN.exec(String(data && Reflect.get(data, 'description'))) ?? [];
  const line = Number(row);
  const isRethrown = frame?.location.lineNumber !== line - 1;
  if (!message || !file || isRethrown) return undefined;
  const onLine = places.filter((place) => place.file === file && place.line === line);
  const found = (place: Place | undefined): Crash => ({ message, file, line, place });

  if (DELETION.test(message)) return found(onLine.find(({ kind }) => kind === 'delete'));
  const access = ACCESS.exec(message) ?? DESTRUCTURING.exec(message);
  if (access) return found(accessAt(onLine, Number(column), access[1]));
  // The message is the same for null as for any other value that cannot be iterated.
  const iteration = message.includes('iterable') ? onLine.find(({ kind }) => kind === 'iterate') : undefined;
  return iteration && holdsIn(frame, `${iteration.name} == null`) ? found(iteration) : undefined;
}

/** V8 points at the name, at the `[` before an index, at the `=` after a target, or else at the statement. */
function accessAt(onLine: readonly Place[], column: number, property: string | undefined): Place | undefined {
  const fitting = onLine.filter(
    ({ kind, name }) => (kind === 'member' || kind === 'destructure') && (!name || !property || name === property),
  );
  return fitting.findLast((place) => place.column <= column + 1) ?? fitting[0];
}

function holdsIn({ callFrameId }: Debugger.CallFrame, expression: string): boolean {
  let holds = false;
  // A session on its own thread answers at once.
  session.post('Debugger.evaluateOnCallFrame', { callFrameId, expression, silent: true }, (error, reply) => {
    holds = !error && reply.result.value === true;
  });
  return holds;
}
