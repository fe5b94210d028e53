/** Adds up what the threads of a run have written. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../../project/attempt.ts';
import { FIELDS, HEADER, NULLS, RUNS, SIGNS } from '../../runtime/layout.ts';
import type { Address } from './plan.ts';

export interface Counts {
  readonly runs: number;
  readonly signs: number;
  /** Of the signs. The others were undefined. */
  readonly nulls: number;
}

export class Tallies {
  private readonly tables = new Map<number, Float64Array>();

  constructor(
    folder: string,
    private readonly files: readonly { readonly probes: { readonly length: number } }[],
  ) {
    for (const name of attempt(() => readdirSync(folder)) ?? []) {
      const bytes = attempt(() => readFileSync(join(folder, name)));
      if (bytes) this.add(new Float64Array(new Uint8Array(bytes).buffer, 0, bytes.length >> 3));
    }
  }

  get filesLoaded(): number {
    return this.tables.size;
  }

  at({ file, probe }: Address): Counts {
    const field = (offset: number): number => this.tables.get(file)?.[probe * FIELDS + offset] ?? 0;
    return { runs: field(RUNS), signs: field(SIGNS), nulls: field(NULLS) };
  }

  /** A thread that was killed in the middle of a write leaves a table that is cut short. */
  private add(cells: Float64Array): void {
    for (let at = 0; at + HEADER <= cells.length;) {
      const [file = -1, count = 0] = cells.subarray(at, at + HEADER);
      if (this.files[file]?.probes.length !== count) return;
      const sums = this.tables.get(file) ?? new Float64Array(count * FIELDS);
      this.tables.set(file, sums);
      at += HEADER;
      cells.subarray(at, (at += sums.length)).forEach((value, index) => (sums[index] = (sums[index] ?? 0) + value));
    }
  }
}
