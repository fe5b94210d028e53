/**
 * A *family* stands for all the targets of a call that has many. It has roots of its own, bound once to those of each member,
 * and one summary for them all. Without it, bindings would grow with the calls times the targets.
 */
import { at, cached } from '../../ir/collections.ts';
import type { Fn } from '../../ir/program.ts';
import { itself, partsOf, rootOf } from './graph.ts';
import type { Roots } from './roots.ts';
import type { Summary, Term } from './summary.ts';

/** Its roots are `this`, `arity` parameters, further arguments and the world, which takes in what members have captured. */
export interface Family {
  readonly members: readonly Fn[];
  readonly arity: number;
  readonly first: number;
}

export class Families {
  private readonly all = new Map<string, Family>();
  private next: number;

  constructor(private readonly roots: readonly Roots[]) {
    const last = roots.at(-1);
    this.next = last ? last.first + last.count : 0;
  }

  of(targets: readonly Fn[]): Family {
    const members = targets.toSorted((a, b) => a.id - b.id);
    return cached(this.all, members.map(({ id }) => id).join(), () => {
      const arity = members.reduce((most, { params }) => Math.max(most, params.length), 0);
      const first = this.next;
      this.next += arity + 3;
      return { members, arity, first };
    });
  }

  /** From the family's parts to those of one member, in the numbers of the whole program. */
  bindingsOf(family: Family, member: Fn): { from: number; to: number }[] {
    const { first, count } = at(this.roots, member.id);
    const parts = Array.from({ length: count }, (_, root) => partsOf(root)).flat();
    return parts.flatMap((part) =>
      this.termsFor(family, member, part).map((term) => ({
        from: itself(family.first) + term,
        to: itself(first) + part,
      })),
    );
  }

  /** Adds what is new in a member's summary, from the link with the index `from` on. */
  merge(family: Family, member: Fn, { results, links }: Summary, from: number, into: Summary): void {
    const termsFor = (term: Term): Term[] => this.termsFor(family, member, term);
    for (const term of results.flatMap(termsFor)) into.addResult(term);
    for (const link of links.slice(from))
      for (const holder of termsFor(link.from))
        for (const held of termsFor(link.to)) into.addLink(holder, link.key, held);
  }

  private termsFor({ arity }: Family, member: Fn, term: Term): Term[] {
    const { rest, world } = at(this.roots, member.id);
    const [root, depth] = [rootOf(term), term % 2];
    if (term < 0 || root < rest) return [term];
    if (root >= world) return [itself(arity + 2) + (root === world ? depth : 1)];
    return Array.from({ length: arity + 2 - rest }, (_, offset) => itself(rest + offset) + depth);
  }
}
