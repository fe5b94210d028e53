/** Gives each probe that some finding asks for a number within its file. */
import { cached } from '../../ir/collections.ts';
import type { Investigation, Probe } from '../../rules/investigation.ts';

export type Planned = Probe & { readonly regionNumber?: number };

export interface FilePlan {
  readonly file: string;
  readonly number: number;
  readonly probes: Planned[];
}

export interface Address {
  readonly file: number;
  readonly probe: number;
}

export class Plan {
  private readonly byFile = new Map<string, FilePlan>();
  private readonly addresses = new Map<string, Address>();
  private readonly regions = new Map<string, number>();

  constructor(investigations: readonly Investigation[]) {
    for (const { places, clues, crashNeeds = [] } of investigations) {
      for (const probe of [...places, ...crashNeeds]) this.addressOf(probe);
      for (const { probe, given = [], unless } of clues)
        for (const asked of [probe, ...given, unless]) if (asked) this.addressOf(asked);
    }
  }

  get files(): FilePlan[] {
    return [...this.byFile.values()];
  }

  get regionCount(): number {
    return this.regions.size;
  }

  /** Many findings ask for the same probe. */
  addressOf(probe: Probe): Address {
    return cached(this.addresses, keyOf(probe), () => {
      const { file } = probe.at;
      const { number, probes } = cached(this.byFile, file, () => ({ file, number: this.byFile.size, probes: [] }));
      const region =
        probe.sees === 'arrival'
          ? probe.region
          : probe.sees === 'attempt' || probe.sees === 'operand'
            ? probe
            : undefined;
      const regionNumber = region && cached(this.regions, keyOf(region), () => this.regions.size);
      return { file: number, probe: probes.push({ ...probe, regionNumber }) - 1 };
    });
  }
}

function keyOf({ at: { file, is, start, end }, ...watch }: Probe): string {
  return `${file}\0${is} ${start} ${end} ${JSON.stringify(watch)}`;
}
