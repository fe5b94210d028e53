/** How long does the verdict on one place take, once the facts are there? */
import { fileURLToPath } from 'node:url';
import { LESS_INLINING } from '../../src/cli/optimiser.ts';
import { tell } from '../../src/cli/streams.ts';
import { inCopyOf } from '../copies.ts';
import { labelOf, packagesNamed, type Subject } from '../lists.ts';
import { run } from '../process.ts';
import { type Latencies, latencyTable } from '../speed-tables.ts';

const SCRIPT = fileURLToPath(new URL('../time-queries.js', import.meta.url));

/** The young generation and the inlining that the command gives its workers. */
const AS_IN_A_WORKER = ['--max-semi-space-size=64', LESS_INLINING];

export const queries = (filter: string): string[] => latencyTable(packagesNamed(filter).map(measure));

function measure(subject: Subject): Latencies {
  tell(`checking ${labelOf(subject)}`);
  const output = inCopyOf(subject, (cwd) =>
    run(process.execPath, [...AS_IN_A_WORKER, SCRIPT, ...subject.roots], { cwd }),
  );
  return { label: labelOf(subject), ...(JSON.parse(output) as Omit<Latencies, 'label'>) };
}
