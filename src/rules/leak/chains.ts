/** The ways by which a value holds something short-lived for certain: closures, bound functions, literals and fields. */
import type { Facts } from '../../facts/facts.ts';
import { type Named, operandOf } from '../../facts/spans.ts';
import { runsOnce, usesOf } from '../../facts/structure.ts';
import { INDEX, type Instr } from '../../ir/instructions.ts';
import { type Fn, instrsOf, isWithin, THIS } from '../../ir/program.ts';
import { isDirect } from '../../refute/frames.ts';
import { type Note, noteAt } from '../ruling.ts';
import { type Anchor, anchorAt } from './anchors.ts';
import type { Mortal, Mortals } from './mortals.ts';
import { type Approach, isThis, type Reference, type References, valuesOf } from './references.ts';
import { spelt } from './roots.ts';

/** One edge of a chain. A store can be undone, and may turn out never to happen. */
export interface Link {
  readonly note: Note;
  readonly store?: Anchor;
  readonly approach: Approach;
}

export interface Chain {
  readonly mortal: Mortal;
  /** From the stored value to the mortal. */
  readonly links: readonly Link[];
  /** The mortal itself, where a variable has it. */
  readonly end: Reference | undefined;
}

const LONGEST = 5;
const MOST_CHAINS = 3;
const DEEPEST = 3;
const MOST_VISITS = 200;

/** One search. */
export class Chains {
  readonly found: Chain[] = [];
  /** The functions whose callers may pass something short-lived. */
  readonly wanted = new Set<Fn>();
  private visits = 0;

  constructor(
    private readonly facts: Facts,
    private readonly references: References,
    private readonly mortals: Mortals,
    /** The effect in whose call the anchor runs. */
    private readonly effect: Mortal | undefined,
  ) {}

  follow(value: Named, approach: Approach, links: readonly Link[] = []): void {
    if (links.length > LONGEST || this.visits++ > MOST_VISITS) return;
    for (const reference of this.references.throughFields(value, approach)) {
      if (reference.keys.length > 0) this.followPart(value, reference, links);
      else if (!this.endsAt(reference, links)) this.followHead(reference, links);
    }
  }

  /** What is read from another object is known only by its class. A request's `socket` is as short-lived as it is. */
  private followPart({ fn, variable }: Named, reference: Reference, links: readonly Link[]): void {
    const request = this.mortals.requests.get(reference.fn)?.get(reference.variable);
    if (request && reference.keys.join() === 'socket') this.add(request, links, reference);
    const { values } = this.facts.ofVariable(fn, variable);
    const mortals = values.flatMap((object) => this.mortals.instances.get(object) ?? []);
    if (mortals.length === values.length) for (const mortal of mortals) this.add(mortal, links, reference);
  }

  private endsAt(reference: Reference, links: readonly Link[]): boolean {
    const { fn, variable, def } = reference;
    const request = this.mortals.requests.get(fn)?.get(variable);
    const { values } = this.facts.ofVariable(fn, variable);
    const instances = values.flatMap((object) => this.mortals.instances.get(object) ?? []);
    // Outside code may pass anything, but does not choose what `this` is or what a function of the project makes.
    const rivals =
      isThis(reference) || def?.op === 'call' || def?.op === 'suspend'
        ? values.filter(({ sort }) => sort === 'object')
        : values;
    const isSure = (mortal: Mortal): boolean =>
      (instances.length === rivals.length && def?.op !== 'read') ||
      (isThis(reference) && (mortal.methods.has(fn) || fn === mortal.fn || fn.kind === 'constructor'));
    const mortals = request
      ? [request]
      : instances.filter((it) => isSure(it) && (!isThis(reference) || this.mortals.mayBeThisOf(it, fn)));
    for (const mortal of mortals) this.add(mortal, links, reference);
    return mortals.length > 0;
  }

  private followHead(reference: Reference, links: readonly Link[]): void {
    const { fn, def, approach } = reference;
    if (this.effect && this.isOfEffect(this.effect, reference)) this.add(this.effect, links, undefined);
    if (!def) this.wanted.add(fn);
    else if (def.op === 'closure') this.followClosure(def.fn, approach, links);
    else if (def.op === 'call' && def.text === 'bind' && def.kind === 'call') {
      const link = { note: noteAt(def, 'the bound function holds what it is bound to'), approach };
      for (let index = 1; index < def.args.length; index++)
        this.follow(operandOf(def, index), approach, [...links, link]);
    } else if (def.op === 'call' && def.text === 'concat') {
      for (let index = 2; index < def.args.length; index++) this.follow(operandOf(def, index), approach, links);
    } else if (def.op === 'object' || def.op === 'call') this.followContents(def, approach, links);
  }

  /** Whether each call of the effect has another value there. A React component makes new closures whenever it renders. */
  private isOfEffect({ fn: home }: Mortal, { fn, def, variable }: Reference): boolean {
    if (!home) return false;
    if (!def) return fn === home && variable !== THIS;
    // A literal or a collection counts by what it holds.
    const isContainer = this.facts.ofVariable(fn, variable).values.some(({ collection }) => collection);
    const isMade =
      def.op === 'closure' || (def.op === 'call' && ((def.kind === 'new' && !isContainer) || def.text === 'bind'));
    return isMade && (isWithin(fn, home) || (def.op === 'closure' && fn === home.parent && !runsOnce(fn)));
  }

  private followClosure(closure: Fn, approach: Approach, links: readonly Link[]): void {
    for (const cell of this.facts.retention.capturedBy(closure)) {
      const [value, other] = valuesOf(cell);
      const link = { note: noteAt(closure, `the function captures \`${cell.name}\``), approach };
      if (value && !other && !links.some(({ note }) => note.pos === closure.pos))
        this.follow(value, approach, [...links, link]);
    }
  }

  /** What the function that makes an object puts into it: by itself, by the constructor, or by a function that gets it. */
  private followContents(made: Instr, approach: Approach, links: readonly Link[]): void {
    const users = usesOf(made.block.fn, made.dst).flatMap(({ instr }) => instr ?? []);
    const isNew = made.op === 'call' && made.kind === 'new';
    this.followFilling(isNew ? [made, ...users] : users, made, approach, links, DEEPEST);
  }

  private followFilling(
    instrs: readonly Instr[],
    made: Instr,
    approach: Approach,
    links: readonly Link[],
    depth: number,
  ): void {
    const isConstructing = (head: Reference): boolean =>
      isThis(head) && approach.some(({ instr, callee }) => instr === made && callee === head.fn);
    const isMade = (named: Named): boolean =>
      this.references.of(named, approach).some((head) => head.def === made || isConstructing(head));
    for (const instr of instrs) {
      const store = anchorAt(this.facts, instr);
      if (store?.base && store.sort !== 'listener' && isMade(store.base)) this.followStore(store, approach, links);
      else if (
        depth > 0 &&
        instr.op === 'call' &&
        (instr === made || instr.args.some((_, index) => index > 0 && isMade(operandOf(instr, index))))
      )
        for (const edge of this.facts.graph.edgesFrom(instr).filter(isDirect))
          if (this.visits++ < MOST_VISITS && !approach.some(({ callee }) => callee === edge.callee))
            this.followFilling(instrsOf(edge.callee), made, [...approach, edge], links, depth - 1);
    }
  }

  private followStore(store: Anchor, approach: Approach, links: readonly Link[]): void {
    if (links.some((link) => link.store?.instr === store.instr)) return;
    const where = store.key === undefined || store.key === INDEX ? 'among its elements' : `in \`${spelt(store.key)}\``;
    const link = { note: noteAt(store.instr, `that object keeps a value ${where}`), store, approach };
    for (const value of store.values) this.follow(value, approach, [...links, link]);
  }

  /** Another chain to the same mortal is of use only if a store of the first may be refuted. */
  private add(mortal: Mortal, links: readonly Link[], end: Reference | undefined): void {
    const earlier = this.found.filter((chain) => chain.mortal === mortal);
    if (earlier.length < MOST_CHAINS && earlier.every((chain) => chain.links.some(({ store }) => store)))
      this.found.push({ mortal, links, end });
  }
}
