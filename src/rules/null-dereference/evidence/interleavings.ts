/** A value that is there when work is put off, and that another event takes away before the work goes on. */
import type { Facts } from '../../../facts/facts.ts';
import { at } from '../../../ir/collections.ts';
import { type Point, precedes } from '../../../ir/dominators.ts';
import type { Instr } from '../../../ir/instructions.ts';
import { describeKinds, kindOf } from '../../../ir/kinds.ts';
import { defOf, type Fn, instrsOf } from '../../../ir/program.ts';
import { CANCELLERS, LISTENING, TIMERS } from '../../../models/scheduling.ts';
import { placeOf } from '../../../refute/formula.ts';
import { lifecyclesWith } from '../../../refute/jumping/lifecycles.ts';
import { suspectsOf } from '../../../refute/jumping/suspects.ts';
import { type Note, titleOf } from '../witness.ts';
import { entryOf, type Field, fieldOf, isTiedToGuard, labelOf, withCallees } from './fields.ts';
import { type Evidence, isVetted, type Lead } from './lead.ts';
import { nameOf } from './names.ts';
import { noteOn, nullTestsOf } from './null-tests.ts';
import { fills, isInitial, nullStoredBy, writtenBy } from './writes.ts';

/** Where the work is put off, and what takes it up again. */
interface Pause {
  readonly instr: Instr;
  readonly callback: Fn | undefined;
}

/** A call by one of these names may well be what keeps a listener from running. */
const ENDING = /^(?:off|un|remove|abort|cancel|clear|close|destroy|detach|dis|end|kill|pause|stop|terminate)/i;
const DEEPEST = 3;

export function weighInterleaving(lead: Lead): Evidence | undefined {
  const field = fieldOf(lead);
  const pause = field?.isCleared ? pauseOf(field) : undefined;
  if (!field || !pause || lead.bypasses || isVetted(lead)) return undefined;
  const before = presenceBefore(field, pause.instr);
  if (before && isTiedToGuard(field)) return undefined;
  const suspects = before && suspectsOf(lead.engine, lead.cause, pause.callback ?? pause.instr);
  for (const write of suspects?.writes ?? []) {
    const trigger = clears(lead, write) ? triggerOf(field, pause, write) : undefined;
    if (before && trigger && !mayCancel(field, pause, trigger))
      return {
        reason: 'interleaving',
        kinds: lead.cause.kinds,
        notes: scheduleOf(field, pause, before, trigger, write),
      };
  }
  return undefined;
}

function pauseOf(field: Field): Pause | undefined {
  const { facts, cause } = field;
  if (cause.during) {
    const isEmitted = facts.graph.builtinsAt(cause.during).some(({ callee }) => callee.name.endsWith('.emit'));
    const isPause = cause.during.op === 'suspend' ? cause.during.kind !== 'start' : isEmitted;
    return isPause ? { instr: cause.during, callback: undefined } : undefined;
  }
  const callback = entryOf(field);
  const deferred = callback && facts.graph.edgesInto(callback).find(({ isLater }) => isLater)?.instr;
  const instr = deferred ?? (callback && facts.order.listeningOf(callback));
  return instr && { instr, callback };
}

/** The function has tested, used or set the value; or else the constructor has set it. */
function presenceBefore(field: Field, pause: Instr): Note | undefined {
  const { facts, read, writes } = field;
  const { fn } = pause.block;
  const name = nameOf(read.block.fn, read.dst);
  const earlier = [...instrsOf(fn)].filter((instr) => precedes(instr, pause)).reverse();
  const use = earlier.find((instr) => instr.site && nameOf(fn, at(instr.args, 0)) === name);
  const reread = earlier.find(({ op, dst }) => op === read.op && nameOf(fn, dst) === name);
  const endOf = ({ block }: Pick<Point, 'block'>): Point => ({ block, index: block.instrs.length });
  const test = reread && nullTestsOf(fn, reread.dst).find((found) => precedes(endOf(found), pause));
  const initial = writes.filter(isInitial);
  const isFromStart = initial.every((write) => !nullStoredBy(facts, write, field.cause.kinds));
  const store = [
    ...earlier.filter((instr) => writes.includes(instr)).slice(0, 1),
    ...(isFromStart ? initial : []),
  ].find((write) => fills(facts, write));
  if (test) return noteOn(test, (text) => `${text} finds it there`);
  if (use) return { ...placeOf(use), note: `${labelOf(field)} is there` };
  return store && { ...placeOf(store), note: `${labelOf(field)} is set` };
}

function clears({ cause }: Lead, write: Instr): boolean {
  if (write.op !== 'store' && write.op !== 'write') return false;
  const { fn, variable } = writtenBy(write);
  const value = defOf(fn, variable);
  return !isInitial(write) && value?.op === 'const' && (kindOf(value.value) & cause.kinds) !== 0;
}

/** The event that runs a write: a method that users are meant to call, or for `emit` one of its listeners. */
function triggerOf({ facts, read }: Field, { instr, callback }: Pause, write: Instr): Fn | undefined {
  const isEmit = !callback && instr.op === 'call';
  const isTrigger = (fn: Fn): boolean =>
    isEmit ? facts.graph.edgesFrom(instr).some(({ callee }) => callee === fn) : isForUsers(facts, fn);
  let level = [write.block.fn];
  for (let depth = 0; depth < DEEPEST && level.length > 0; depth++) {
    const trigger = level.find((fn) => isTrigger(fn) && fn !== instr.block.fn && fn !== read.block.fn);
    if (trigger) return trigger;
    level = level.flatMap((fn) =>
      facts.graph.edgesInto(fn).flatMap((edge) => (edge.operands ? [edge.instr.block.fn] : [])),
    );
  }
  return undefined;
}

/** What the project calls or registers itself is mostly no part of its interface, although outside code could reach it. */
function isForUsers(facts: Facts, fn: Fn): boolean {
  if (lifecyclesWith({ facts }, fn).length > 0) return true;
  const isOffered = facts.graph.entries.get(fn)?.isCalled === true && !fn.isInternal && fn.name !== '';
  return (
    isOffered && !facts.order.registrationOf(fn) && !facts.order.listeningOf(fn) && !/^(?:on|handle)[A-Z]/.test(fn.name)
  );
}

function mayCancel(field: Field, { instr, callback }: Pause, trigger: Fn): boolean {
  if (!callback || instr.op !== 'call') return false;
  const calls = [...instrsOf(trigger)]
    .flatMap((inner) => withCallees(field, inner, DEEPEST))
    .filter((it) => it.op === 'call');
  if (LISTENING.has(instr.text)) return calls.some(({ text }) => ENDING.test(text));
  return TIMERS.has(instr.text) && calls.some(({ text }) => CANCELLERS.get(text) === TIMERS.get(instr.text));
}

function scheduleOf(field: Field, { instr, callback }: Pause, before: Note, trigger: Fn, write: Instr): Note[] {
  const called = instr.op === 'call' ? `\`${instr.text}\`` : '';
  const waits = instr.op === 'suspend' ? `this \`${instr.kind}\` lets other code run` : undefined;
  const pause = waits ?? (callback ? `${called} registers a callback` : `${called} runs the listeners at once`);
  const kinds = describeKinds(nullStoredBy(field.facts, write, field.cause.kinds));
  const resumed = callback
    ? { module: callback.module, pos: callback.pos, note: 'the callback runs' }
    : { ...placeOf(instr), note: `${titleOf(instr.block.fn)} goes on` };
  return [
    before,
    { ...placeOf(instr), note: pause },
    {
      ...placeOf(write),
      note: `${trigger.name ? titleOf(trigger) : 'a listener'} runs, and leaves ${labelOf(field)} ${kinds}`,
    },
    resumed,
  ];
}
