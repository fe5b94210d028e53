/** Looks for evidence against a place that could not be proved. `lead.ts` has the vocabulary. */
import { isCaught } from '../../../facts/structure.ts';
import type { Instr } from '../../../ir/instructions.ts';
import { NULLISH } from '../../../ir/kinds.ts';
import { defOf, type Site } from '../../../ir/program.ts';
import type { Engine } from '../../../refute/context.ts';
import { hunt } from '../../../refute/search.ts';
import type { Certainty } from '../../finding.ts';
import { passesBailOut } from './bail-outs.ts';
import { weighBelief } from './belief.ts';
import type { Carrier } from './carriers.ts';
import { weighDeclared } from './declared.ts';
import { weighEarly } from './early.ts';
import { weighElement } from './elements.ts';
import { weighInterleaving } from './interleavings.ts';
import { type Background, type Evidence, type Lead, leadOf } from './lead.ts';
import { absentArgumentOf, weighListener } from './listeners.ts';
import { weighLookup } from './lookups.ts';
import { nullTestsOf } from './null-tests.ts';
import { isOfArbitraryObject, objectTestOf, weighConstructor, weighObjectTest } from './arbitrary-data.ts';
import { isAskedIfThenable, weighThenable } from './thenables.ts';
import { weighOwnNull } from './own-nulls.ts';
import { weighRef } from './refs.ts';
import { weighAwaited, weighCallers } from './results.ts';
import { weighState } from './state.ts';

export interface Witness extends Evidence {
  readonly path: Lead;
  readonly certainty: Certainty;
}

/** The most telling first. */
const WEIGHERS = [
  weighOwnNull,
  weighAwaited,
  weighLookup,
  weighElement,
  weighListener,
  weighDeclared,
  weighInterleaving,
  weighEarly,
  weighRef,
  weighState,
  weighBelief,
  weighObjectTest,
  weighConstructor,
  weighCallers,
  weighThenable,
];

const BELIEFS = new Set<Evidence['reason']>([
  'checked-elsewhere',
  'checked-after-use',
  'typeof-null',
  'no-prototype',
  'callback-result',
]);

export function findWitness(engine: Engine, background: Background, site: Site, instr: Instr): Witness | undefined {
  const possible = engine.facts.ofOperand(instr, 0).kinds & NULLISH;
  return hunt(engine, instr, (path) => {
    const lead = leadOf(engine, background, site, instr, path);
    if (passesBailOut(lead)) return undefined;
    for (const weigh of WEIGHERS) {
      const evidence = weigh(lead);
      // A `catch` around a lookup is a way to test its result.
      if (evidence && !(isCaught(instr) && (evidence.reason === 'library-null' || BELIEFS.has(evidence.reason))))
        return {
          ...evidence,
          kinds: evidence.kinds & possible || possible,
          path: lead,
          certainty: certaintyOf(lead, evidence),
        };
    }
    return undefined;
  });
}

function certaintyOf({ isExact }: Lead, { reason }: Evidence): Certainty {
  return BELIEFS.has(reason) ? 'low' : isExact ? 'high' : 'medium';
}

/** Outside code's null is no evidence by itself. It is worth a hunt only if something may be said against a carrier. */
export function isSuspect({ facts, declarationOf, census }: Background, carrier: Carrier): boolean {
  const def = defOf(carrier.fn, carrier.variable);
  return (
    nullTestsOf(carrier.fn, carrier.variable).length > 0 ||
    objectTestOf(carrier) !== undefined ||
    declarationOf(carrier) !== undefined ||
    absentArgumentOf(facts, carrier) !== undefined ||
    (def?.op === 'load' && isOfArbitraryObject(facts, def)) ||
    (def?.op === 'load' && facts.ofOperand(def, 0).values.some(({ isRef }) => isRef)) ||
    isAskedIfThenable(facts, carrier) ||
    (def?.op === 'call' && census.testsOf(def).length > 0)
  );
}
