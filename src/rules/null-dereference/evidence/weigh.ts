/** Looks for evidence against a place that could not be proved. */
import type { Instr } from '../../../ir/instructions.ts';
import { NULLISH } from '../../../ir/kinds.ts';
import { defOf, type Site } from '../../../ir/program.ts';
import type { Engine } from '../../../refute/context.ts';
import { hunt, type Path } from '../../../refute/search.ts';
import { testsForObject, weighBelief } from './belief.ts';
import type { Carrier } from './carriers.ts';
import { why } from './debug.ts';
import { weighDeclared } from './declared.ts';
import { weighElement } from './elements.ts';
import { type Background, type Evidence, leadOf } from './lead.ts';
import { absentArgumentOf, weighListener } from './listeners.ts';
import { weighLookup } from './lookups.ts';
import { nullTestsOf } from './null-tests.ts';
import { weighOwnNull } from './own-nulls.ts';
import { weighState } from './state.ts';

export interface Witness extends Evidence {
  readonly path: Path;
}

const WEIGHERS = [weighOwnNull, weighLookup, weighElement, weighListener, weighDeclared, weighState, weighBelief];

export function findWitness(engine: Engine, background: Background, site: Site, instr: Instr): Witness | undefined {
  const possible = engine.facts.ofOperand(instr, 0).kinds & NULLISH;
  return hunt(engine, instr, (path) => {
    const lead = leadOf(background, site, instr, path);
    why(lead, `(${'limit' in path.cause ? path.cause.limit : path.cause.source.kind} ${path.doubts})`);
    for (const weigh of WEIGHERS) {
      const evidence = weigh(lead);
      if (evidence) return { ...evidence, kinds: evidence.kinds & possible || possible, path };
    }
    return undefined;
  });
}

/** Outside code's null is no evidence by itself. Only what may be said against one of its carriers is worth a hunt. */
export function isSuspect({ facts, declarationOf, census }: Background, carrier: Carrier): boolean {
  const { fn, variable } = carrier;
  const def = defOf(fn, variable);
  if (def?.op === 'call' && census.isTestedSomewhere(def)) return true;
  if (absentArgumentOf(facts, carrier)) return true;
  return nullTestsOf(fn, variable).length > 0 || testsForObject(carrier) !== undefined || declarationOf(carrier) !== undefined;
}
