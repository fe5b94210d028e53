/** Holds the verdicts on a program against what happens when it runs. */
import type { Finding } from '../../src/index.ts';
import { type Crash, setWatching, watchCrashes } from './crashes.ts';
import { Driver } from './driver.ts';
import { EventDriver, type EventScript } from './events/driver.ts';
import { nameOf, type Place, placesOf, traced } from './places.ts';
import type { Files } from './print.ts';
import { Fuel, ignoringRejections, type Load, loaderOf } from './sandbox.ts';
import type { Script } from './scripts.ts';

export interface Observed extends Crash {
  /** What outside code had done up to the crash. */
  readonly calls: readonly string[];
}

export type Outside = Script | EventScript;

type Claim = Pick<Finding, 'file' | 'line' | 'column' | 'verdict' | 'reason'>;

const allPlaces = (files: Files): Place[] => Object.entries(files).flatMap(([name, text]) => placesOf(name, text));

function playerOf(script: Outside, fuel: Fuel): { log: readonly string[]; play: (load: Load) => Promise<void> } {
  if ('steps' in script) {
    const driver = new Driver(fuel);
    return { log: driver.log, play: (load) => driver.run(load, script.steps) };
  }
  const driver = new EventDriver(fuel, script);
  return { log: driver.log, play: (load) => driver.run(load) };
}

/** Runs the text as it is, and gives the first crash at each place. */
export async function crashesOf(files: Files, scripts: readonly Outside[]): Promise<Observed[]> {
  const [load, places] = [loaderOf(files), allPlaces(files)];
  const crashes = new Map<Place | undefined, Observed>();
  let calls: readonly string[] = [];
  const record = (crash: Crash): void => {
    if (!crashes.has(crash.place)) crashes.set(crash.place, { ...crash, calls: [...calls] });
  };
  const runAll = async (): Promise<void> => {
    for (const script of scripts) {
      const { log, play } = playerOf(script, new Fuel(script.seed, () => setWatching(false)));
      calls = log;
      setWatching(true);
      await play(load);
    }
  };
  await watchCrashes(places, record, () => ignoringRejections(runAll));
  return [...crashes.values()];
}

/** Runs a traced copy, and names the member accesses that it came to. This only measures the sample. */
export async function reachedIn(files: Files, scripts: readonly Outside[]): Promise<Set<string>> {
  const reached = new Set<string>();
  const copies = Object.entries(files).map(([name, text]) => [name, traced(text, placesOf(name, text))] as const);
  const load = loaderOf(Object.fromEntries(copies), (place) => reached.add(place));
  await ignoringRejections(async () => {
    for (const script of scripts) await playerOf(script, new Fuel(script.seed)).play(load);
  });
  return reached;
}

function objectionTo({ place, file, line }: Crash, claims: readonly Claim[]): string | undefined {
  if (!place) return `${file}:${line} crashed, and this test cannot tell at which dereference`;
  const claim = claims.find((other) => nameOf(other) === nameOf(place));
  if (!claim) return `${nameOf(place)} is not listed, and crashed`;
  return claim.verdict === 'safe' ? `${nameOf(place)} is safe (${claim.reason}), and crashed` : undefined;
}

/** Describes the first crash that the verdicts deny, if there is one. */
export function contradiction(crashes: readonly Observed[], claims: readonly Claim[]): string | undefined {
  for (const crash of crashes) {
    const objection = objectionTo(crash, claims);
    if (objection) return [`${objection}: ${crash.message}`, '// outside code', ...crash.calls].join('\n');
  }
  return undefined;
}
