/** The `null-dereference` rule: from a site to its finding. */
import { NULL, NULLISH } from '../../ir/kinds.ts';
import type { Module, Site } from '../../ir/program.ts';
import type { Engine } from '../../refute/context.ts';
import type { Finding, TraceStep } from '../finding.ts';
import { fingerprintOf, type Identity, occurrenceCounter, unformatted } from '../fingerprint.ts';
import { excerpt, type Locations } from '../locations.ts';
import type { Witness } from './evidence/weigh.ts';
import { type Judgement } from './judge.ts';
import { describeProof } from './proof.ts';
import { CONTRACTS, LIMITS, PROOFS, SOURCES } from './reasons.ts';
import { describePath, type Note } from './witness.ts';

export interface Described {
  readonly site: Site;
  /** How many earlier sites of its file look the same. */
  readonly occurrence: number;
}

/** The sites of a module in the order of the source. */
export function sitesOf(module: Module): Described[] {
  const count = occurrenceCounter();
  return module.sites.toSorted((a, b) => a.pos - b.pos).map((site) => ({ site, occurrence: count(identityOf(site)) }));
}

function identityOf({ module, instrs, start, end, property, access }: Site): Identity {
  return {
    code: [access, unformatted(module.text, start, end), property].join('\0'),
    within: instrs[0]?.block.fn.name ?? '',
  };
}

export function findingOf(
  { site, occurrence }: Described,
  judgement: Judgement,
  notes: readonly Note[],
  locations: Locations,
): Finding {
  const { module, access, property } = site;
  const location = locations.of(module, site.pos);
  const expression = excerpt(module, site.start, site.end);
  return {
    rule: 'null-dereference',
    verdict: judgement.verdict,
    ...location,
    access,
    expression,
    range: locations.rangeOf(module, site),
    ...(property === undefined ? {} : { property }),
    message: messageOf(site, `\`${expression}\``, judgement),
    reason: judgement.reason,
    ...(judgement.verdict === 'likely' ? reportOf(judgement, locations) : {}),
    fingerprint: fingerprintOf(location.file, identityOf(site), occurrence),
    trace: traceOf(notes, locations),
  };
}

export const traceOf = (notes: readonly Note[], locations: Locations): TraceStep[] =>
  notes.map(({ module, pos, note }) => ({ ...locations.of(module, pos), note }));

function reportOf({ kinds, reason, certainty, notes, path }: Witness, locations: Locations): Partial<Finding> {
  const { module, pos } = notes?.[0] ?? path.cause.place;
  return { value: valueOf(kinds), certainty, cause: locations.of(module, pos), hint: SOURCES[reason] };
}

const valueOf = (kinds: number): Finding['value'] =>
  kinds === NULLISH ? 'null or undefined' : kinds === NULL ? 'null' : 'undefined';

function messageOf(site: Site, subject: string, judgement: Judgement): string {
  switch (judgement.verdict) {
    case 'likely':
      return `${subject} can be ${valueOf(judgement.kinds)} here${consequenceOf(site)}.`;
    case 'unproven':
      return `${subject} could not be proved safe: ${LIMITS[judgement.reason]}.`;
    case 'assumed':
      return `${subject} is safe provided that ${CONTRACTS[judgement.reason]}.`;
    case 'safe':
      return `${subject} is safe: ${PROOFS[judgement.reason]}.`;
  }
}

/** What becomes of a value that is only passed on, or computed with, is not known. */
export function consequenceOf(site: Site): string {
  return site.access === 'other' ? ', where a value is expected' : `: ${actionOf(site)} throws a TypeError`;
}

function actionOf({ access, property, isWrite }: Site): string {
  if (access === 'call') return 'calling it';
  if (access === 'iterate') return 'iterating over it';
  return `${isWrite ? 'setting' : 'reading'} ${property === undefined ? 'a property' : `\`${property}\``}`;
}

/** The trace of a finding. A proof gets one only on request, since that repeats its search. */
export function notesOf(engine: Engine, site: Site, judgement: Judgement, withProof: boolean): Note[] {
  if (judgement.verdict === 'safe') {
    return withProof ? site.instrs.slice(0, 1).flatMap((instr) => describeProof(engine, instr, judgement.reason)) : [];
  }
  return describePath(judgement.path, judgement.verdict, judgement.verdict === 'likely' ? judgement.notes : undefined);
}
