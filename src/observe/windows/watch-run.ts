/** Runs a command in a copy of the project, and joins what its threads have measured. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Rewritten } from '../../instrument/rewrite/rewrite-file.ts';
import { attempt } from '../../project/attempt.ts';
import { count, shape } from '../../project/shapes.ts';
import type { Text } from '../../rules/locations.ts';
import type { Settings } from '../../runtime/windows/main.ts';
import type { Measured } from '../../runtime/windows/trace.ts';
import { basesOf } from '../points.ts';
import { type ProbedRun, runWithProbes, type Watched } from '../probed-run.ts';
import type { WindowsRewriteTask } from './rewrite.ts';

export interface Setting extends Pick<ProbedRun<unknown>, 'cwd' | 'command' | 'runtime'> {
  readonly hasHeap: boolean;
  readonly rewrite: (task: WindowsRewriteTask) => Promise<Rewritten[]>;
}

export interface Seen {
  readonly filesLoaded: number;
  readonly sites: readonly Measured[];
}

export function watchWindows(
  sources: readonly Text[],
  { rewrite, hasHeap, ...setting }: Setting,
): Promise<Watched<Seen>> {
  const bases = basesOf(sources);
  return runWithProbes({
    ...setting,
    paths: sources.map(({ path }) => path),
    settings: (folder): Settings => ({ folder, hasHeap }),
    rewrite: (runtimeFile, mayBeChecked) => {
      const files = sources.map(({ path, text }, number) => ({
        path,
        text,
        number,
        base: bases[number] ?? 0,
        mayBeChecked: mayBeChecked(path),
      }));
      return rewrite({ files, runtimeFile });
    },
    read: seenIn,
  });
}

/** A line is the number of a file that was loaded, or a site as it then was. A killed thread may leave half of one, and a `toJSON` on every object anything. */
function seenIn(folder: string): Seen {
  const [loaded, sites] = [new Set<number>(), new Map<number, Measured>()];
  for (const name of readdirSync(folder).sort())
    for (const line of readFileSync(join(folder, name), 'utf8').split('\n')) {
      const record = line === '' ? undefined : attempt(() => JSON.parse(line) as unknown);
      if (typeof record === 'number') loaded.add(record);
      else if (isMeasured(record)) sites.set(record.site, joined(sites.get(record.site) ?? record, record));
    }
  return { filesLoaded: loaded.size, sites: [...sites.values()] };
}

const isMeasured = (record: unknown): record is Measured => hasShape(record);
const hasShape = shape({ site: count, enforcements: Array.isArray, way: Array.isArray });

function joined(first: Measured, second: Measured): Measured {
  const depthOf = ({ distances }: Measured): number => distances?.[0] ?? Infinity;
  const isSecondLonger = depthOf(second) - depthOf(first) || second.way.length - first.way.length;
  return {
    site: first.site,
    distances:
      second.distances && first.distances?.map((distance, index) => Math.max(distance, second.distances?.[index] ?? 0)),
    enforcements: [...new Set([...first.enforcements, ...second.enforcements])].sort((a, b) => a - b),
    way: isSecondLonger > 0 ? second.way : first.way,
  };
}
