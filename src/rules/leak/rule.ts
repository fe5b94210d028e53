/**
 * The rule `leak`, after Blackshear, Chang and Sridharan, "Thresher: Precise Refutations for Heap Reachability".
 *
 * A *root* lives as long as the program; a *mortal* is short-lived, and most have a *tear-down*. The points-to graph raises
 * alarms, and `threshing.ts` refutes what it can. The paper reports the rest. Here a report also needs a witness
 * (`witnesses.ts`), a tear-down that fails to cut it and no excuse (`fates.ts`).
 */
import type { Named } from '../../facts/spans.ts';
import type { Value } from '../../facts/value.ts';
import type { Module } from '../../ir/program.ts';
import type { Engine } from '../../refute/context.ts';
import { countingRuns, type Ruling } from '../ruling.ts';
import { type Anchor, anchorsIn, spanOf } from './anchors.ts';
import { Catalogue } from './catalogue.ts';
import { Fates } from './fates.ts';
import { HeapPaths } from './heap-paths.ts';
import { Mortals } from './mortals.ts';
import { Overwritings } from './overwriting.ts';
import { References } from './references.ts';
import { Roots } from './roots.ts';
import { Threshing } from './threshing.ts';
import { type Witness, Witnesses } from './witnesses.ts';
import { overwritingReport, quietWords, reportOf, type Words } from './wording.ts';

const MOST_WITNESSES = 12;
const WORST_FIRST = ['likely', 'unproven', 'assumed', 'safe'];

const worstFirst = <T extends Words>(all: readonly T[]): T[] =>
  all.toSorted((a, b) => WORST_FIRST.indexOf(a.verdict) - WORST_FIRST.indexOf(b.verdict));

export function judgeLeaks(engine: Engine, modules: readonly Module[]): Ruling[] {
  const judge = new LeakJudge(engine);
  const rulings = modules
    .flatMap(({ functions }) => functions.flatMap((fn) => anchorsIn(engine.facts, fn)))
    .flatMap((anchor): Ruling[] => {
      const { instr } = anchor;
      const words = judge.judge(anchor);
      return words
        ? [{ fn: instr.block.fn, pos: instr.pos, span: spanOf(anchor), ...words, investigate: countingRuns(instr) }]
        : [];
    });
  // A `finally` block is copied for each way out of it.

  return [
    ...new Map(
      worstFirst(rulings)
        .reverse()
        .map((ruling) => [`${ruling.fn.id} ${ruling.pos}`, ruling]),
    ).values(),
  ];
}

class LeakJudge {
  private readonly catalogue: Catalogue;
  private readonly references: References;
  private readonly mortals: Mortals;
  private readonly paths: HeapPaths;
  private readonly threshing: Threshing;
  private readonly witnesses: Witnesses;
  private readonly fates: Fates;

  constructor(private readonly engine: Engine) {
    const { facts } = engine;
    const catalogue = (this.catalogue = new Catalogue(facts));
    const references = (this.references = new References(facts, catalogue));
    const mortals = (this.mortals = new Mortals(facts, catalogue));
    const paths = (this.paths = new HeapPaths(facts, mortals));
    this.threshing = new Threshing(engine, catalogue, paths);
    this.witnesses = new Witnesses(facts, references, mortals, new Roots(facts, catalogue, references, paths));
    this.fates = new Fates(facts, catalogue, references, mortals, paths);
  }

  /** Undefined where there is neither an alarm nor a witness. */
  judge(anchor: Anchor): Words | undefined {
    const { threshing } = this;
    const overwritten = anchor.sort === 'interval' ? this.overwritten(anchor) : undefined;
    if (overwritten || this.mortals.isEmpty) return overwritten;
    const witnesses = this.mayStoreIntoRoot(anchor) ? this.witnesses.of(anchor).slice(0, MOST_WITNESSES) : [];
    const outcomes = witnesses.filter((witness) => this.mayHappen(witness)).map((witness) => this.wordsFor(witness));
    if (outcomes.length > 0) return worstFirst(outcomes)[0];
    if (witnesses.length === 0 && !threshing.isAlarm(anchor)) return undefined;
    if (witnesses.length > 0 && !threshing.mayRun(anchor.instr)) return quietWords('refuted');
    const answer = threshing.ask(anchor);
    if (answer !== 'refuted') return quietWords(answer === 'budget' ? 'budget' : 'no-witness');
    return quietWords(this.isClosed(anchor) ? 'refuted' : 'outside-data');
  }

  private overwritten({ instr }: Anchor): Words | undefined {
    const found = new Overwritings(this.engine.facts, this.catalogue, this.references, this.mortals, instr).find();
    return found && this.threshing.mayRun(instr) ? overwritingReport(instr, found) : undefined;
  }

  /** Spares most stores the search for a witness. */
  private mayStoreIntoRoot({ base, sort }: Anchor): boolean {
    if (!base || sort === 'listener') return true;
    const { values } = this.engine.facts.ofVariable(base.fn, base.variable);
    if (values.some((object) => this.paths.rooted.has(object))) return true;
    return (
      values.some(({ sort: it }) => it !== 'object') &&
      this.references.of(base, []).some(({ def }) => def?.op === 'read' || def?.op === 'ambient')
    );
  }

  private mayHappen({ anchor, approach, links }: Witness): boolean {
    const { threshing } = this;
    return (
      threshing.mayStoreIntoRoot(anchor, approach) &&
      links.every((link) => !link.store || threshing.mayRun(link.store.instr, link.approach))
    );
  }

  /** A refutation is a proof only where the graph has all edges on both sides of the anchor. */
  private isClosed({ base, values, sort }: Anchor): boolean {
    const objectsOf = ({ fn, variable }: Named): Value[] =>
      this.engine.facts.ofVariable(fn, variable).values.filter((value) => value.sort !== 'primitive');
    const bases = base && sort !== 'listener' ? objectsOf(base) : [];
    return (
      bases.every((object) => object.sort === 'object' && !object.isEscaped) &&
      this.paths.isClosed(values.flatMap(objectsOf))
    );
  }

  private wordsFor(witness: Witness): Words {
    const fate = this.fates.of(witness);
    return typeof fate === 'string' ? quietWords(fate, witness) : reportOf(witness, fate);
  }
}
