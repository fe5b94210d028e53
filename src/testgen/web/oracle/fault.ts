import { masked } from '../../../runtime/web/masks.ts';
import type { Place } from '../app/sources.ts';

/** The worst first. */
export const KINDS = ['crash', 'error', 'hang', 'html'] as const;
export type Kind = (typeof KINDS)[number];

/** What one run has shown to be wrong. */
export interface Fault {
  /** The same for all failures of one statement. */
  readonly key: string;
  readonly kind: Kind;
  readonly message: string;
  readonly place: Place | undefined;
  /** The milliseconds after its request's start at which it came. */
  readonly delay: number;
}

export function faultOf(kind: Kind, message: string, place: Place | undefined, delay = 0): Fault {
  const where = place ? `${place.file}:${place.line}` : masked(message).replace(/(['"`]).*\1|\d+/g, '');
  return { key: `${kind === 'crash' ? 'error' : kind} ${where}`, kind, message, place, delay };
}
