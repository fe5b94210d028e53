/** A *witness* is one way to reach an anchor on which its base is a root, and its value holds a mortal. */
import type { Facts } from '../../facts/facts.ts';
import { type Anchor, isListening } from './anchors.ts';
import { type Chain, Chains } from './chains.ts';
import type { Mortals } from './mortals.ts';
import { type Approach, areAlike, callersOf, type References } from './references.ts';
import type { Root, Roots } from './roots.ts';

export interface Witness extends Chain {
  readonly anchor: Anchor;
  readonly root: Root;
  /** The innermost call first. */
  readonly approach: Approach;
}

const MOST_APPROACHES = 40;
const LONGEST_APPROACH = 4;

export class Witnesses {
  constructor(
    private readonly facts: Facts,
    private readonly references: References,
    private readonly mortals: Mortals,
    private readonly roots: Roots,
  ) {}

  /** Callers are asked only where the anchor's own function leaves the root or the mortal open. */
  of(anchor: Anchor): Witness[] {
    const found: Witness[] = [];
    const approaches: Approach[] = [[]];
    for (const [count, approach] of approaches.entries()) {
      if (count > MOST_APPROACHES) break;
      const root = this.roots.of(anchor, approach);
      const chains = Array.isArray(root) ? undefined : this.chainsOf(anchor, approach);
      if (chains && !Array.isArray(root))
        found.push(...chains.found.map((chain) => ({ ...chain, anchor, root, approach })));
      // Whoever subscribes may be short-lived too, and drop the way to undo it.
      const isSettled = chains?.found.some(({ mortal }) => mortal.sort !== 'effect');
      const wanted = Array.isArray(root) ? root : isSettled ? [] : [...(chains?.wanted ?? [])];
      if (approach.length >= LONGEST_APPROACH) continue;
      // A call that adds a listener is an anchor of its own.
      for (const edge of wanted.flatMap((fn) => callersOf(this.facts, fn, approach)))
        if (!isListening(edge.instr)) approaches.push([...approach, edge]);
    }
    return found.filter((witness) => !this.holdsItself(witness) && !isHandover(witness) && !isNoEnd(witness));
  }

  /** A listener that captures its own emitter makes a cycle, and no leak. */
  private holdsItself({ anchor: { base }, approach, end }: Witness): boolean {
    return (
      !!base &&
      !!end &&
      this.references.throughFields(base, approach).some((it) => areAlike(it, end) && it.fn === end.fn)
    );
  }

  private chainsOf({ instr, values }: Anchor, approach: Approach): Chains {
    const points = [instr, ...approach.map((edge) => edge.instr)];
    const effect = points.map(({ block }) => this.mortals.effectAround(block.fn)).find(Boolean);
    const chains = new Chains(this.facts, this.references, this.mortals, effect);
    for (const value of values) chains.follow(value, approach);
    return chains;
  }
}

/** A tear-down that stores its neighbour, as in a linked list, hands its place to one that still lives. */
const isHandover = ({ anchor, mortal, end }: Witness): boolean =>
  !!end && end.keys.length > 0 && mortal.tearDowns.includes(anchor.instr.block.fn);

/** A returned function that stores what its maker was given goes on with the work, so it is a handler and no tear-down. */
const isNoEnd = ({ anchor, mortal }: Witness): boolean =>
  mortal.sort === 'effect' && mortal.tearDowns.includes(anchor.instr.block.fn);
