/** Tells the conjuncts that are about an input from those where some other value was equal to it by chance. */
import type { Trace } from '../../../runtime/web/protocol.ts';
import type { Conjunct } from '../../../runtime/web/terms.ts';
import type { Sources } from '../app/sources.ts';

export class Constraints {
  /** The terms that a site has been seen to test, by a value that nothing else had. */
  private readonly bound = new Set<string>();

  constructor(private readonly sources: Sources) {}

  /** The path constraint of a run. */
  of(trace: Trace | undefined): Conjunct[] {
    return (trace?.conjuncts ?? []).flatMap(({ isSure, ...conjunct }) => {
      const { site, variable, operations } = conjunct;
      const key = `${site} ${variable.place} ${variable.name} ${variable.place === 'path' ? String(operations[0]) : ''}`;
      if (isSure) this.bound.add(key);
      return this.bound.has(key) || this.isNamed(conjunct) ? [conjunct] : [];
    });
  }

  private isNamed({ site, variable: { place, name }, operations }: Conjunct): boolean {
    const words: string[] = this.sources.textAround(site).match(/[\w$]+/g) ?? [];
    if (place === 'path' && operations.length === 0) return words.some((word) => /url|path|route/i.test(word));
    return words.includes(name.match(/[\w$]+/g)?.at(-1) ?? '');
  }
}
