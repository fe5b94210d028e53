/** What a judgement says to the user. */
import type { Value } from '../../facts/value.ts';
import { describeKinds, UNDEFINED } from '../../ir/kinds.ts';
import { displayKey } from '../../ir/print.ts';
import type { Fn } from '../../ir/program.ts';
import { type Note, noteAt, type Ruling } from '../ruling.ts';
import { type Goal, trailOf } from './goal.ts';
import type { Judgement, Proof } from './judge.ts';
import type { Doubt } from './search.ts';
import type { Witness } from './witness.ts';

const MOST_FACTS = 6;

const PROOFS: Readonly<Record<Proof, string>> = {
  'every-pair': 'each object that can arrive has a method under each name that can',
  related: 'each object comes with a name that it responds to',
  guarded: 'the tests on the way let only a method through',
  restored: 'where an update parts the object from its name, the next one restores the pair before it can be read',
  refuted: 'all that can be found is a function, and every path without one is impossible',
};

const DOUBTS: Readonly<Record<Doubt, string>> = {
  'outside-object': 'outside code supplies the object or its member',
  'outside-name': 'outside code supplies the name',
  contract: 'a `@respondsTo` tag asks callers for a pair that fits',
  'beyond-contract': 'the `@respondsTo` tag promises another pair than the one that is used',
  'unknown-object': 'too little is known of the object',
  'unknown-name': 'the name is not one of a finite set',
  'unknown-member': 'a getter, or a part of the platform, may give anything under the name',
  'may-lack': 'an object may lack a method under one of the names, or have it only some of the time',
  exception: 'an exception between two updates may leave the object with the wrong name',
  budget: 'it was not decided within the steps of the search',
};

export type Words = Pick<
  Ruling,
  'verdict' | 'reason' | 'message' | 'trace' | 'hint' | 'certainty' | 'cause' | 'property'
>;

/** How the place is spoken of. */
export interface Subject {
  /** As in "`a[b]` is safe". */
  readonly call: string;
  /** As in "`a` has no method". */
  readonly object: string;
  readonly consequence: string;
}

export function wordsOf(judgement: Judgement, subject: Subject): Words {
  if (judgement.verdict === 'likely') return reportOf(judgement.witness, subject);
  const { verdict, reason } = judgement;
  if (judgement.verdict === 'safe') {
    const tests = judgement.guards.map(({ fn, pos }) => ({
      module: fn.module,
      pos,
      note: 'this test asks for the method',
    }));
    const trace = distinct([...tests, ...judgement.proved.flatMap(notesOf)]).slice(0, MOST_FACTS);
    return { verdict, reason, message: `${subject.call} is safe: ${PROOFS[judgement.reason]}.`, trace };
  }
  const lead = verdict === 'assumed' ? 'is safe if the method is there' : 'was not proved to find a method';
  return {
    verdict,
    reason,
    message: `${subject.call} ${lead}: ${DOUBTS[judgement.reason]}.`,
    trace: traceOf(judgement.goal),
  };
}

function reportOf({ goal, key, kinds, nearest, isCertain }: Witness, { object, consequence }: Subject): Words {
  const isAbsent = (kinds & UNDEFINED) !== 0;
  const fault = isAbsent ? `has no method \`${key}\`` : `has ${describeKinds(kinds)} under \`${key}\`, and no method`;
  const written = namesOf(goal);
  const lacking = goal.object.choices.values.slice(0, 2).flatMap((value) => noteOfObject(value, `\`${key}\``));
  const remedy = isAbsent ? 'Define the method, or test for it before the call.' : 'Read it without calling it.';
  return {
    verdict: 'likely',
    reason: isAbsent ? 'no-such-method' : 'not-a-function',
    message: `${object} ${fault}: ${consequence}.`,
    property: key,
    trace: distinct([...lacking, ...traceOf(goal)]),
    hint: nearest === undefined ? remedy : `Did you mean \`${nearest}\`?`,
    certainty: isCertain ? 'high' : 'medium',
    ...(written.length > 0 && { cause: written.at(-1) }),
  };
}

function noteOfObject({ constructedBy, origin, name, fn }: Value, key: string): Note[] {
  if (constructedBy) return [noteAt(constructedBy, `${name} has no method ${key}`)];
  const isMadeThere = origin !== undefined && (origin.op === 'object' || origin.op === 'call' || fn !== undefined);
  return isMadeThere ? [noteAt(origin, `${name} is made here, with no method ${key}`)] : [];
}

function namesOf({ name }: Goal): Note[] {
  return name.flatMap(({ constant }) => {
    if (!constant?.text || constant.instr.op !== 'const') return [];
    return [noteAt(constant.instr, `${name.length > 1 ? 'a part of the name' : 'the name'} is \`${constant.text}\``)];
  });
}

const traceOf = (goal: Goal): Note[] => distinct([...namesOf(goal), ...notesOf(goal)]);

function notesOf(goal: Goal): Note[] {
  return trailOf(goal).flatMap(({ step }) => {
    if (step?.kind === 'passed') return [noteAt(step.edge.instr, `this call passes it to ${nameOf(step.edge.callee)}`)];
    if (step?.kind !== 'stored') return [];
    return step.stores.map((store) => {
      const slot = store.op === 'write' ? store.cell.name : store.op === 'store' && store.key && displayKey(store.key);
      return noteAt(store, slot ? `\`${slot}\` is set here` : 'it is stored here');
    });
  });
}

export const nameOf = ({ name }: Fn): string => (name === '' ? 'a function' : `\`${name}\``);

function distinct(notes: readonly Note[]): Note[] {
  return [...new Map(notes.map((note) => [`${note.module.path} ${note.pos} ${note.note}`, note])).values()];
}
