/** Gives each dereference its verdict. Failing to prove is no evidence of a bug: only a witness is. */
import { LIBRARY_NULL, LIBRARY_UNDEFINED, OWN_NULL, OWN_UNDEFINED, UNSET } from '../../facts/nulls.ts';
import { flatMap } from '../../facts/sparse.ts';
import { DeclaredTypes } from '../../frontend/types/declarations.ts';
import { at, cached, NONE } from '../../ir/collections.ts';
import type { Instr } from '../../ir/instructions.ts';
import { defOf, narrowingOf, type Site } from '../../ir/program.ts';
import type { Engine } from '../../refute/context.ts';
import type { Path } from '../../refute/explore.ts';
import { hunt, searchNull } from '../../refute/search.ts';
import { type Carrier, isSameCarrier, nullCarriersOf } from './evidence/carriers.ts';
import { Census } from './evidence/census.ts';
import { askAbout } from './evidence/declared.ts';
import { type Background, type Lead, leadOf } from './evidence/lead.ts';
import { sourceCallOf, usedCallOf } from './evidence/unchecked-result.ts';
import { findWitness, isSuspect, type Witness } from './evidence/weigh.ts';
import { FruitlessHunts } from './fruitless.ts';
import { propertyGuardOf } from './proof.ts';
import { type CONTRACTS, contractReason, limitReason, type LIMITS, type PROOFS } from './reasons.ts';

export type Judgement =
  | { verdict: 'safe'; reason: keyof typeof PROOFS }
  | { verdict: 'assumed'; reason: keyof typeof CONTRACTS; path: Path }
  | { verdict: 'unproven'; reason: keyof typeof LIMITS; path: Path }
  | ({ verdict: 'likely' } & Witness);

const SEVERITY = { safe: 0, assumed: 1, unproven: 2, likely: 3 } as const;

const WRITTEN_NULLS = OWN_NULL | OWN_UNDEFINED | LIBRARY_NULL | LIBRARY_UNDEFINED;

export class Judge {
  readonly warnings: string[] = [];
  private readonly proofs = new Map<Instr, Judgement>();
  private readonly carriers = new Map<Instr, readonly Carrier[]>();
  private readonly background: Background;
  private fruitless: FruitlessHunts | undefined;

  /** It judges these sites, whose declared types it asks for in one batch. */
  constructor(
    readonly engine: Engine,
    sites: readonly Site[],
    types = new DeclaredTypes(engine.facts.program.modules),
  ) {
    const { facts } = engine;
    for (const name of facts.order.unmatchedClasses())
      this.warnings.push(`the lifecycle of \`${name}\` is not used, since no class is or extends it`);
    const carriers = flatMap(sites, ({ instrs }) => flatMap(instrs, (instr) => this.carriersOf(instr)));
    const census = new Census(facts, (instr) => this.prove(instr).verdict === 'safe');
    this.background = { facts, census, declarationOf: this.askCompiler(types, carriers) };
  }

  /** From now on, it keeps the hunts that find nothing, and spares those of an earlier run that would again. */
  recall(earlier: Uint8Array | undefined): FruitlessHunts {
    return (this.fruitless = new FruitlessHunts(this.engine.facts, this.background.census, earlier));
  }

  /** Proofs need no declared types, so making them first leaves the compiler time to answer. */
  prepare({ access, instrs }: Site): void {
    if (access === 'call') return;
    for (const instr of instrs) if (this.carriersOf(instr).length > 0) this.prove(instr);
  }

  /** A site in a `finally` block has several instructions, and the worst of their verdicts. */
  judge(site: Site): Judgement {
    const [first, ...others] = site.instrs.map((instr) => this.judgeInstr(site, instr));
    if (!first) return { verdict: 'safe', reason: 'unreachable' };
    return others.reduce((worst, next) => (SEVERITY[next.verdict] > SEVERITY[worst.verdict] ? next : worst), first);
  }

  /** A callee is listed only if something speaks against it, so most are not even searched. */
  listed(site: Site): Judgement | undefined {
    if (site.access !== 'call') return this.judge(site);
    const judgement = site.instrs.some((instr) => this.isDoubtfulCallee(instr)) ? this.judge(site) : undefined;
    return judgement?.verdict === 'likely' ? judgement : undefined;
  }

  /** For a place without a witness: a path that a run could turn into one. */
  uncheckedResultAt(site: Site): Lead | undefined {
    const { engine, background } = this;
    const instr = site.instrs.find((candidate) => usedCallOf(engine.facts, candidate));
    const accept = (lead: Lead): Lead | undefined => (sourceCallOf(lead) ? lead : undefined);
    return instr && hunt(engine, instr, (path) => accept(leadOf(engine, background, site, instr, path)));
  }

  /** Without declared types, some reports are lost and no proof. */
  private askCompiler(types: DeclaredTypes, carriers: readonly Carrier[]): Background['declarationOf'] {
    return askAbout(this.engine.facts, types, carriers, (failure) => {
      this.warnings.push(`declared types were not read, since ${failure}`);
    });
  }

  private isDoubtfulCallee(call: Instr): boolean {
    const nulls = this.engine.facts.nullsOf(call.block.fn, at(call.args, 0));
    const def = defOf(call.block.fn, at(call.args, 0));
    if (nulls & WRITTEN_NULLS) return true;
    if (nulls & UNSET && def?.op === 'load' && this.background.census.testsOf(def).length > 0) return true;
    return this.carriersOf(call).some((carrier) => isSuspect(this.background, carrier));
  }

  private judgeInstr(site: Site, instr: Instr): Judgement {
    const proof = this.prove(instr);
    if (proof.verdict === 'safe') return proof;
    const carriers = this.carriersOf(instr);
    // What was asked for the sake of other places must not change this verdict.
    const declarationOf: Background['declarationOf'] = (asked) =>
      carriers.some((carrier) => isSameCarrier(carrier, asked)) ? this.background.declarationOf(asked) : undefined;
    const background = { facts: this.background.facts, census: this.background.census, declarationOf };
    const isWorthIt = proof.verdict === 'unproven' || carriers.some((carrier) => isSuspect(this.background, carrier));
    if (!isWorthIt) return proof;
    const search = (): Witness | undefined => findWitness(this.engine, background, site, instr);
    const declared = (): string => JSON.stringify(carriers.map(declarationOf), ['kinds', 'by']);
    const witness = this.fruitless ? this.fruitless.unlessFruitless(instr, declared(), search) : search();
    return witness ? { verdict: 'likely', ...witness } : proof;
  }

  private prove(instr: Instr): Judgement {
    const { engine } = this;
    if (engine.facts.nullsOf(instr.block.fn, at(instr.args, 0)) === 0)
      return { verdict: 'safe', reason: cheapProofOf(engine, instr) };
    return cached(this.proofs, instr, (): Judgement => {
      const { open, trusted } = searchNull(engine, instr);
      if (open) return { verdict: 'unproven', reason: limitReason(open.cause), path: open };
      if (trusted) return { verdict: 'assumed', reason: contractReason(trusted.cause), path: trusted };
      return { verdict: 'safe', reason: 'refuted' };
    });
  }

  private carriersOf(instr: Instr): readonly Carrier[] {
    const { facts } = this.engine;
    const operand = { fn: instr.block.fn, variable: at(instr.args, 0) };
    if (facts.nullsOf(operand.fn, operand.variable) === 0) return NONE;
    return cached(this.carriers, instr, () => nullCarriersOf(facts, [operand]));
  }
}

function cheapProofOf({ facts }: Engine, instr: Instr): keyof typeof PROOFS {
  const { fn } = instr.block;
  const narrowed = narrowingOf(fn, at(instr.args, 0));
  if (!narrowed || facts.nullsOf(fn, narrowed.base) === 0) return propertyGuardOf(instr) ? 'guarded' : 'never-null';
  return narrowed.by === 'test' ? 'guarded' : 'used-before';
}
