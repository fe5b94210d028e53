/**
 * The counts of one thread, in memory and in a file of its own. A runner may kill its workers without a word, so the file is
 * written as the counts grow. It holds one table for each source that was loaded, and so does not grow with the run.
 */
import { FIELDS, HEADER, NULLS, RUNS, SIGNS } from './layout.ts';

// A test may mock these later.
const { ceil, min } = Math;

const BYTES = Float64Array.BYTES_PER_ELEMENT;
/** A killed thread loses about this share of its counts, and no more than `MOST_UNSAVED`. */
const UNSAVED_SHARE = 0.1;
const MOST_UNSAVED = 1_000_000;

/** Keeps some cells at a position, in bytes. */
type Store = (cells: Float64Array, position: number) => void;

export function openTally(folder: string): Tally {
  const { openSync, writeSync } = process.getBuiltinModule('node:fs');
  const { threadId } = process.getBuiltinModule('node:worker_threads');
  const descriptor = openSync(`${folder}/${process.pid}-${threadId}-${process.hrtime.bigint()}`, 'wx');
  const tally = new Tally((cells, position) => {
    try {
      writeSync(descriptor, cells, 0, cells.byteLength, position);
    } catch {
      // A full disk costs evidence, and must not fail the user's test.
    }
  });
  process.on('exit', () => tally.saveAll());
  return tally;
}

export class Tally {
  /** Set during a trial, whose calls are not the run's. */
  isMuted = false;
  /** How many more counts until all tables are saved. */
  fuel = 1;
  readonly tables: Table[] = [];
  private size = 0;
  private counted = 0;

  constructor(private readonly store: Store) {}

  addTable(file: number, probes: number): Table {
    const table = new Table(this, file, probes, this.size);
    this.size += table.cells.byteLength;
    this.tables.push(table);
    table.save();
    return table;
  }

  saveAll(): void {
    this.fuel = min(MOST_UNSAVED, ceil(this.counted * UNSAVED_SHARE) + 1);
    this.counted += this.fuel;
    for (const table of this.tables) if (table.isChanged) table.save();
  }

  write(cells: Float64Array, from: number, count: number, position: number): void {
    this.store(cells.subarray(from, from + count), position + from * BYTES);
  }
}

export class Table {
  readonly cells: Float64Array;
  isChanged = false;

  constructor(
    private readonly tally: Tally,
    file: number,
    probes: number,
    private readonly position: number,
  ) {
    this.cells = new Float64Array(HEADER + probes * FIELDS);
    this.cells.set([file, probes]);
  }

  get isCounting(): boolean {
    return !this.tally.isMuted;
  }

  run(probe: number): void {
    this.add(probe, RUNS);
  }

  sign(probe: number): void {
    this.add(probe, SIGNS);
  }

  /** A sign that tells null from undefined. */
  signNull(probe: number, value: null | undefined): void {
    if (value === null) this.add(probe, NULLS);
    this.sign(probe);
  }

  /** Whether more of a costly look could still tell something new. */
  isWorthLooking(probe: number, mostRuns: number): boolean {
    const at = HEADER + probe * FIELDS;
    return this.isCounting && this.cells[at + SIGNS] === 0 && Number(this.cells[at + RUNS]) <= mostRuns;
  }

  save(): void {
    this.isChanged = false;
    this.tally.write(this.cells, 0, this.cells.length, this.position);
  }

  private add(probe: number, field: number): void {
    const { tally, cells } = this;
    if (tally.isMuted) return;
    const at = HEADER + probe * FIELDS + field;
    const before = cells[at] as number;
    cells[at] = before + 1;
    this.isChanged = true;
    if (before === 0) tally.write(cells, at, 1, this.position);
    if (--tally.fuel <= 0) tally.saveAll();
  }
}
