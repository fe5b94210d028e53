/** The writes of one key, in groups that many questions share. */
import { append, cached, NONE } from '../ir/collections.ts';
import type { Instr } from '../ir/instructions.ts';
import type { Fn } from '../ir/program.ts';
import type { Disinheriting } from './disinheriting.ts';
import { ALL_NULLS, type Nulls } from './nulls.ts';
import type { Value } from './value.ts';
import type { Write } from './world.ts';

/** Some writes, and where they are. */
export class Writing {
  readonly instrs = new Set<Instr>();
  readonly functions: readonly Fn[];
  /** Constructors that write only on the object that they are making. */
  readonly initialisers: readonly Fn[];
  private groups: Map<Nulls, Writing> | undefined;
  private blamed: Map<Nulls, Writing> | undefined;

  constructor(
    readonly writes: readonly Write[],
    private readonly isInitial: (instr: Instr) => boolean,
  ) {
    const [functions, initialisers] = [new Set<Fn>(), new Set<Fn>()];
    for (const { instr } of writes) this.instrs.add(instr);
    for (const instr of this.instrs) (isInitial(instr) ? initialisers : functions).add(instr.block.fn);
    this.functions = [...functions];
    this.initialisers = [...initialisers];
  }

  /** The writes by the nulls that they may store. */
  get byNulls(): ReadonlyMap<Nulls, Writing> {
    return (this.groups ??= this.groupedBy(({ value }) => value?.nulls ?? ALL_NULLS));
  }

  /** The writes by who is to blame if they replace a prototype. */
  byBlame(disinheriting: Disinheriting): ReadonlyMap<Nulls, Writing> {
    return (this.blamed ??= this.groupedBy(({ instr }) => disinheriting.blameAt(instr)));
  }

  private groupedBy(nullsOf: (write: Write) => Nulls): Map<Nulls, Writing> {
    const groups = new Map<Nulls, Write[]>();
    for (const write of this.writes) append(groups, nullsOf(write), write);
    return new Map([...groups].map(([nulls, group]) => [nulls, new Writing(group, this.isInitial)]));
  }
}

export class WriteIndex {
  private readonly byObject = new Map<Value, Write[]>();
  private readonly groups = new Map<readonly Write[] | 'foreign' | 'escaped', Writing>();

  constructor(
    private readonly writes: readonly Write[],
    private readonly writingOf: (writes: readonly Write[]) => Writing,
  ) {
    for (const write of writes)
      for (const object of write.base.values) if (object.sort !== 'primitive') append(this.byObject, object, write);
  }

  to(object: Value): Writing {
    const writes = this.byObject.get(object) ?? NONE;
    return cached(this.groups, writes, () => this.writingOf(writes));
  }

  get toForeign(): Writing {
    return cached(this.groups, 'foreign', () => this.writingOf(this.writes.filter(({ base }) => base.isForeign)));
  }

  get toEscaped(): Writing {
    const mayHit = ({ base }: Write): boolean => base.values.some(({ isEscaped }) => isEscaped);
    return cached(this.groups, 'escaped', () => this.writingOf(this.writes.filter(mayHit)));
  }
}
