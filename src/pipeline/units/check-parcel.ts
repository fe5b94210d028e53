/** The worker's side of a parcel. */
import type { Facts } from '../../facts/facts.ts';
import { slashed } from '../../project/paths.ts';
import { checkUnit, type Memory, type UnitOptions } from '../check-unit.ts';
import type { Host } from '../threads/messages.ts';
import { type Parcel, unpack } from './parcel.ts';
import { contestedPartOf, isReport, type Part, partOf } from './part.ts';
import { writesSharedState } from './shared-state.ts';

export interface Settings extends Pick<UnitOptions, 'all' | 'jumping' | 'investigate' | 'proofs' | 'off' | 'isDraft'> {
  /** Whether other units may judge the same files. */
  readonly isContested: boolean;
}

export interface ParcelTask extends Settings {
  readonly parcel: Parcel;
  readonly cwd: string;
  readonly judged: readonly string[];
  /** Absent where nothing is kept between runs. */
  readonly memory?: { readonly blob: Uint8Array | undefined };
}

export interface ParcelOutcome {
  /** Absent if the unit writes into state that it shares with another, and must be analysed together with that. */
  readonly part?: Part;
  readonly blob?: Uint8Array;
}

class TooNarrow extends Error {}

export function checkParcel(task: ParcelTask, host: Host): ParcelOutcome {
  let blob: Uint8Array | undefined;
  const memory: Memory | undefined = task.memory && {
    load: () => task.memory?.blob,
    save: (saved) => void (blob = saved),
  };
  const onFacts = (facts: Facts): void => {
    if (writesSharedState(facts, task.parcel)) throw new TooNarrow();
  };
  try {
    const part = partFor(task, host, { memory, onFacts });
    return { part, blob };
  } catch (error) {
    if (error instanceof TooNarrow) return {};
    throw error;
  }
}

function partFor(task: ParcelTask, { ask, onProgress }: Host, hooks: Pick<UnitOptions, 'memory' | 'onFacts'>): Part {
  if (!ask) throw new Error('a parcel needs a host that answers questions');
  const { parcel: _parcel, memory: _memory, judged, isContested, ...settings } = task;
  const { cwd, all } = settings;
  const options = { ...settings, ...hooks, onProgress, all: all || isContested, judged: new Set(judged) };
  const result = checkUnit(unpack(task.parcel, ask), options);
  if (!isContested) return partOf(result);
  const names = judged.map((path) => slashed(cwd, path));
  return {
    ...contestedPartOf(result, names),
    findings: result.findings.filter((found) => all || isReport(found) || found.suppressed),
  };
}
