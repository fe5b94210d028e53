/** The *fate* of a witness: its tear-down cuts it, there is another reason to keep quiet, or the tear-down fails. */
import type { Facts } from '../../facts/facts.ts';
import { at } from '../../ir/collections.ts';
import type { Catalogue } from './catalogue.ts';
import { CutFinder, type Vain } from './cuts.ts';
import { Cutters } from './cutters.ts';
import { Excuses } from './excuses.ts';
import type { HeapPaths } from './heap-paths.ts';
import type { Mortal, Mortals } from './mortals.ts';
import type { References } from './references.ts';
import { TearDownPaths } from './tear-down-paths.ts';
import type { Witness } from './witnesses.ts';
import type { Failure, Quiet } from './wording.ts';

export class Fates {
  private readonly cuts: CutFinder;
  private readonly excuses: Excuses;

  constructor(
    private readonly facts: Facts,
    private readonly catalogue: Catalogue,
    private readonly references: References,
    private readonly mortals: Mortals,
    paths: HeapPaths,
  ) {
    this.cuts = new CutFinder(facts, catalogue, references, mortals, paths);
    this.excuses = new Excuses(facts, catalogue, references, mortals);
  }

  of(witness: Witness): Quiet | Failure {
    const { real, vain, isHandedOn } = this.cuts.of(witness);
    const cutters = new Cutters(this.facts, real);
    const paths = new TearDownPaths(this.facts, this.catalogue, this.references, witness, cutters);
    const cutting = witness.mortal.tearDowns.filter((tearDown) => cutters.in(tearDown).length > 0);
    const coverages = cutting.map((tearDown) => paths.coverageOf(tearDown));
    if (coverages.includes('always')) return 'torn-down';
    if (coverages.includes('perhaps')) return 'conditional-tear-down';
    const excuse = isHandedOn ? 'handed-on' : this.excuses.of(witness, real);
    if (excuse) return excuse;
    const [coverage] = coverages;
    if (typeof coverage !== 'object') return this.slipAmong(vain, witness.mortal) ?? { reason: 'never-removed' };
    const cut = real.find(({ block }) => block.fn === cutting[0]) ?? at(real, 0);
    return { reason: 'missed-on-a-path', tearDown: at(cutting, 0), missed: coverage.missed, cut };
  }

  /** A vain cut that the tear-down makes. What has no tear-down ends in a callback of its own. */
  private slipAmong(attempts: readonly Vain[], mortal: Mortal): Failure | undefined {
    for (const vain of attempts.toSorted((a, b) => Number(a.other === 'event') - Number(b.other === 'event'))) {
      const { fn } = vain.instr.block;
      const cutters = new Cutters(this.facts, [vain.instr]);
      const callback = mortal.sort === 'request' && this.mortals.isOwn(mortal, fn) ? fn : undefined;
      const tearDown = mortal.tearDowns.find((it) => cutters.in(it).length > 0) ?? callback;
      if (tearDown && !vain.isForAnother?.()) return { reason: 'wrong-removal', tearDown, vain };
    }
    return undefined;
  }
}
