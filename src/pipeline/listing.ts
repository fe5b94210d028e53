/** Counts the verdicts of a unit, and describes those that are asked for. */
import type { Module, Site } from '../ir/program.ts';
import type { CheckResult } from '../rules/finding.ts';
import { Ignores } from '../rules/ignores.ts';
import { Spots, type Suspect } from '../rules/investigation.ts';
import type { Locations } from '../rules/locations.ts';
import { investigate } from '../rules/null-dereference/investigation.ts';
import type { Judge, Judgement } from '../rules/null-dereference/judge.ts';
import { findingOf, notesOf, sitesOf } from '../rules/null-dereference/rule.ts';
import { emptySummary } from './summary.ts';

export interface ListingOptions {
  /** List every place with its verdict, and not only the reports and what comments ignore. */
  readonly all?: boolean;
  /** A run will follow, so each finding gets its investigation. Needs `all`. */
  readonly investigate?: boolean;
  /** A safe place gets the facts of its proof. */
  readonly proofs?: boolean;
}

export class Listing {
  readonly summary: CheckResult['summary'];
  readonly findings: Suspect[] = [];
  readonly ignores: Ignores;
  readonly spots: Spots | undefined;

  constructor(
    modules: readonly Module[],
    private readonly locations: Locations,
    private readonly options: ListingOptions,
  ) {
    this.summary = emptySummary(modules.length);
    this.ignores = new Ignores(modules, locations);
    this.spots = options.investigate ? new Spots(locations) : undefined;
  }

  addDereferences(judge: Judge, module: Module): void {
    const listed = new Map<Site, Judgement>();
    for (const site of module.sites) {
      const judgement = judge.listed(site);
      if (!judgement) continue;
      this.summary[judgement.verdict]++;
      if (this.isListed(site, judgement)) listed.set(site, judgement);
    }
    for (const described of listed.size > 0 ? sitesOf(module) : []) {
      const { site } = described;
      const judgement = listed.get(site);
      if (!judgement) continue;
      const notes = notesOf(judge.engine, site, judgement, this.options.proofs ?? false);
      const finding = this.ignores.applyTo(findingOf(described, judgement, notes, this.locations));
      const investigation = this.spots && investigate(judge, site, judgement, this.spots);
      this.findings.push(investigation ? { ...finding, investigation } : finding);
    }
  }

  add(suspect: Suspect): void {
    const finding = this.ignores.applyTo(suspect);
    this.summary[finding.verdict]++;
    if (this.options.all || finding.verdict === 'likely' || finding.suppressed) this.findings.push(finding);
  }

  private isListed({ module, pos }: Site, { verdict }: Judgement): boolean {
    if (this.options.all || verdict === 'likely') return true;
    return verdict === 'unproven' && this.ignores.covers('null-dereference', module, pos);
  }
}
