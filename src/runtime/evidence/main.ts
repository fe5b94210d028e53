/** The runtime of `check -- command`. It is bundled into one script, which each thread of the run evaluates once. */
import { openTally, type Tally } from '../tally.ts';
import { type MethodProbes, methodProbes } from './method-probes.ts';
import { type ObjectProbes, objectProbes } from './object-probes.ts';
import { type BasicProbes, basicProbes } from './probes.ts';
import { type TransferProbes, transferProbes } from './transfer-probes.ts';
import { Trials } from './trials.ts';

export type Probes = BasicProbes & MethodProbes & ObjectProbes & TransferProbes;

export interface Settings {
  /** Where the tallies go. */
  readonly folder: string;
  readonly regions: number;
}

/** With it, a rewritten file gets its probes. */
type Provider = (file: number, count: number) => Probes;

export const start = ({ folder, regions }: Settings): Provider => probesOn(openTally(folder), regions);

export function probesOn(tally: Tally, regions: number): Provider {
  const running = new Uint8Array(regions);
  const trials = new Trials(tally);
  // A runner that isolates its tests loads a file again and again.
  const known = new Map<number, Probes>();
  return (file, count) => {
    let probes = known.get(file);
    if (probes) return probes;
    const table = tally.addTable(file, count);
    probes = {
      ...basicProbes(table, running),
      ...methodProbes(table),
      ...objectProbes(table, trials),
      ...transferProbes(table),
    };
    known.set(file, probes);
    return probes;
  };
}
