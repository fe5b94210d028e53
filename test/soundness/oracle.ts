/** Holds the verdicts on a program against what happens when it runs. */
import type { Finding } from '../../src/index.ts';
import { type Crash, setWatching, watchCrashes } from './crashes.ts';
import { Driver } from './driver.ts';
import { nameOf, type Place, placesOf, traced } from './places.ts';
import type { Files } from './print.ts';
import { Fuel, ignoringRejections, loaderOf } from './sandbox.ts';
import type { Script } from './scripts.ts';

export interface Observed extends Crash {
  /** What outside code had done up to the crash. */
  readonly calls: readonly string[];
}

type Claim = Pick<Finding, 'file' | 'line' | 'column' | 'verdict' | 'reason'>;

const allPlaces = (files: Files): Place[] => Object.entries(files).flatMap(([name, text]) => placesOf(name, text));

/** Runs the text as it is, and gives the first crash at each place. */
export async function crashesOf(files: Files, scripts: readonly Script[]): Promise<Observed[]> {
  const [load, places] = [loaderOf(files), allPlaces(files)];
  const crashes = new Map<Place | undefined, Observed>();
  let calls: readonly string[] = [];
  const record = (crash: Crash): void => {
    if (!crashes.has(crash.place)) crashes.set(crash.place, { ...crash, calls: [...calls] });
  };
  const runAll = async (): Promise<void> => {
    for (const { seed, steps } of scripts) {
      const driver = new Driver(new Fuel(seed, () => setWatching(false)));
      calls = driver.log;
      setWatching(true);
      await driver.run(load, steps);
    }
  };
  await watchCrashes(places, record, () => ignoringRejections(runAll));
  return [...crashes.values()];
}

/** Runs a traced copy, and names the member accesses that it came to. This only measures the sample. */
export async function reachedIn(files: Files, scripts: readonly Script[]): Promise<Set<string>> {
  const reached = new Set<string>();
  const copies = Object.entries(files).map(([name, text]) => [name, traced(text, placesOf(name, text))] as const);
  const load = loaderOf(Object.fromEntries(copies), (place) => reached.add(place));
  await ignoringRejections(async () => {
    for (const { seed, steps } of scripts) await new Driver(new Fuel(seed)).run(load, steps);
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
