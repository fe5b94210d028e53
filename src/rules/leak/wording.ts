/** What the findings of the rule say. */
import { at } from '../../ir/collections.ts';
import type { Instr } from '../../ir/instructions.ts';
import type { Fn } from '../../ir/program.ts';
import { type Note, noteAt, type Ruling } from '../ruling.ts';
import type { Anchor } from './anchors.ts';
import type { Vain } from './cuts.ts';
import type { Mortal } from './mortals.ts';
import type { Overwriting } from './overwriting.ts';
import { spelt } from './roots.ts';
import type { Witness } from './witnesses.ts';

export type Words = Pick<Ruling, 'verdict' | 'reason' | 'message' | 'trace' | 'hint' | 'certainty' | 'cause'>;

/** How a tear-down fails. */
export type Failure =
  | { readonly reason: 'never-removed' }
  | {
      readonly reason: 'missed-on-a-path';
      readonly tearDown: Fn;
      readonly missed: readonly Note[];
      readonly cut: Instr;
    }
  | { readonly reason: 'wrong-removal'; readonly tearDown: Fn; readonly vain: Vain };

const QUIET = {
  refuted: ['safe', 'No run stores something short-lived into something long-lived here.'],
  'outside-data': ['assumed', 'Nothing short-lived is kept here, unless it comes through outside code or a closure.'],
  'torn-down': [
    'assumed',
    'What is kept here is let go again, provided that the tear-down is called, and called last.',
  ],
  'conditional-tear-down': ['unproven', 'The tear-down lets go of what is kept here, under a condition.'],
  'removed-elsewhere': ['unproven', 'The tear-down does not let go of what is kept here, but other code may.'],
  'handed-on': ['unproven', 'The means to undo this are handed on.'],
  'owned-emitter': ['unproven', 'The emitter may end together with its listener.'],
  'one-shot': ['unproven', 'The listener is kept until its event comes.'],
  singleton: ['unproven', 'The object is made in order to be kept here.'],
  'never-torn-down': ['unproven', 'An object with a tear-down is kept here, but nothing calls that tear-down.'],
  'ends-process': ['unproven', 'The tear-down does not let go of what is kept here, but it ends the process.'],
  'no-witness': ['unproven', 'Something short-lived may be kept here, but no chain to it is certain.'],
  budget: ['unproven', 'The search ran out of steps before it could tell whether something short-lived is kept here.'],
} as const;

export type Quiet = keyof typeof QUIET;

export function quietWords(reason: Quiet, witness?: Witness): Words {
  const [verdict, message] = QUIET[reason];
  return { verdict, reason, message, trace: witness ? chainOf(witness) : [] };
}

const KEPT: Readonly<Record<Anchor['sort'], string>> = {
  variable: 'it is assigned here',
  field: 'a field of it is assigned here',
  element: 'an element is added here',
  listener: 'a listener is added here',
  interval: 'an interval is started here, and keeps its callback',
};

const STORED: Readonly<Record<Anchor['sort'], string>> = {
  variable: 'this value',
  field: 'this value',
  element: 'this value',
  listener: 'this listener',
  interval: 'its callback',
};

const HINTS: Readonly<Record<Anchor['sort'], string>> = {
  variable: 'Reset the variable in the tear-down, or keep a `WeakRef`.',
  field: 'Reset the field in the tear-down, or keep a `WeakRef`.',
  element: 'Take the element out in the tear-down, or use a weak collection.',
  listener: 'Keep the listener in a field or a variable, and remove it in the tear-down.',
  interval: 'Keep the handle, and clear the interval in the tear-down.',
};

const VAIN: Readonly<Record<Vain['other'], readonly [what: string, hint: string]>> = {
  function: [
    'another function than was added',
    'Each `bind` and each arrow makes a new function. Keep one, and pass it both times.',
  ],
  event: ['the listener of another event', 'Name the same event both times.'],
  phase: ['a listener of the other phase', 'Pass the same `capture` both times.'],
  key: ['another key than was added', 'Use the same key both times.'],
};

function chainOf({ root, approach, anchor, links }: Witness): Note[] {
  return [
    ...(root.note ? [root.note] : []),
    ...approach
      .toReversed()
      .map(({ instr, callee }) => noteAt(instr, `\`${callee.name || 'the function'}\` is called`)),
    noteAt(anchor.instr, KEPT[anchor.sort]),
    ...links.map(({ note }) => note),
  ];
}

const nameOf = ({ name }: Fn): string => (name ? `\`${name}\`` : 'the tear-down');

export function reportOf(witness: Witness, failure: Failure): Words {
  const { root, mortal, anchor } = witness;
  const { why, notes, hint = HINTS[anchor.sort] } = explained(failure, mortal);

  const isBounded = anchor.sort === 'variable' || anchor.sort === 'field';
  const holder =
    anchor.sort === 'field' && anchor.key ? root.name.replace(/`$/, () => `.${spelt(anchor.key ?? '')}\``) : root.name;
  const kept = mortal.name === undefined ? STORED[anchor.sort] : `${isBounded ? 'the' : 'each'} ${mortal.name}`;
  return {
    verdict: 'likely',
    reason: failure.reason,
    message: `${holder} keeps ${kept} alive: ${why}.`,
    trace: [...chainOf(witness), ...notes],
    hint,
    cause: failure.reason === 'never-removed' ? notes.at(-1) : undefined,
    certainty: failure.reason === 'wrong-removal' ? 'high' : root.sort === 'handed-in' || isBounded ? 'low' : 'medium',
  };
}

function explained(
  failure: Failure,
  { tearDowns, lacks, fn, sort }: Mortal,
): { why: string; notes: Note[]; hint?: string } {
  if (failure.reason === 'missed-on-a-path') {
    const { tearDown, missed, cut } = failure;
    const notes = [
      noteAt(tearDown, `${nameOf(tearDown)} is called`),
      ...missed,
      noteAt(cut, 'this removal is not reached'),
    ];
    return {
      why: `${nameOf(tearDown)} can return without letting go of it`,
      notes,
      hint: 'Move the removal to where every path passes it.',
    };
  }
  if (failure.reason === 'wrong-removal') {
    const [what, hint] = VAIN[failure.vain.other];
    return {
      why: `${nameOf(failure.tearDown)} removes ${what}`,
      notes: [noteAt(failure.vain.instr, `this removes ${what}`)],
      hint,
    };
  }
  if (tearDowns.length > 0) {
    const why = `${nameOf(at(tearDowns, 0))} does not let go of it`;
    return { why, notes: [noteAt(at(tearDowns, 0), why)] };
  }
  const why = lacks
    ? `there is no \`${lacks}\` to let go of it`
    : sort === 'effect'
      ? 'the effect returns no tear-down'
      : 'nothing lets go of it';
  const hint = sort === 'request' ? 'Undo this when the response or the socket closes.' : undefined;
  return { why, notes: fn ? [noteAt(fn, why)] : [], hint };
}

export function overwritingReport(start: Instr, { name, notes, clearing, isByProject }: Overwriting): Words {
  return {
    verdict: 'likely',
    reason: 'overwritten-handle',
    message: `${name} can be overwritten while its interval runs, which then keeps its callback alive for good.`,
    trace: [
      noteAt(start, `an interval is started, and its handle is kept in ${name}`),
      ...notes,
      noteAt(clearing, 'this clears the latest interval only'),
    ],
    hint: `Clear ${name} before starting another interval.`,
    certainty: isByProject ? 'medium' : 'low',
  };
}
