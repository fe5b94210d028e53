/** The paper's phase S: where the state of each root goes within one function. */
import { at, NONE } from '../../ir/collections.ts';
import { INDEX, type Instr, type InstrOf } from '../../ir/instructions.ts';
import { type Block, parameterVar } from '../../ir/program.ts';
import { ANY_KEY } from '../value.ts';
import { addCall } from './calls.ts';
import { addClosure } from './closures.ts';
import type { Frame } from './frame.ts';
import { below, itself } from './graph.ts';
import { EVERY_KEY, type Places, union, unionOf } from './heap.ts';
import { addImplicitCalls } from './implicit.ts';

export function analyseBody(frame: Frame): void {
  const { blocks, instrs } = frame.fn;
  const closures = instrs.filter((instr) => instr.op === 'closure');
  repeat(frame, frame.isSound, () => {
    for (const { stretch, isLoop } of stretchesOf(blocks))
      repeat(frame, isLoop && !frame.isUnder, () => stretch.forEach((block) => addBlock(frame, block)));
    // Last, since a function is often made before the variables that it captures are set.
    for (const closure of closures) addClosure(frame, closure);
    if (!frame.isUnder) frame.settleKept();
  });
}

function repeat(frame: Frame, untilStable: boolean, work: () => void): void {
  for (let seen = -1; seen !== frame.version;) {
    seen = frame.version;
    work();
    if (!untilStable) return;
  }
}

/** Cuts the blocks where no edge leads back across. */
function stretchesOf(blocks: readonly Block[]): { stretch: Block[]; isLoop: boolean }[] {
  const stretches: { stretch: Block[]; isLoop: boolean }[] = [];
  let end = -1;
  for (const block of blocks) {
    const latest = block.preds.reduce((last, { id }) => Math.max(last, id), -1);
    if (block.id > end) stretches.push({ stretch: [], isLoop: latest >= block.id });
    stretches.at(-1)?.stretch.push(block);
    end = Math.max(end, latest);
  }
  return stretches;
}

function addBlock(frame: Frame, block: Block): void {
  for (const phi of block.phis) frame.define(phi.dst, unionOf(phi.args.map((arg) => frame.placesOf(arg))));
  for (const instr of block.instrs) {
    const given = valueOf(frame, instr);
    frame.define(instr.dst, union(given, addImplicitCalls(frame, instr)));
  }
  if (block.end.op === 'return') addResult(frame, frame.placesOf(block.end.value));
}

/** A promise stands for its value too. */
function addResult(frame: Frame, values: Places): void {
  const { isAsync, isGenerator } = frame.fn;
  const wrapper = isAsync || isGenerator ? frame.fresh(undefined, 'coroutine') : NONE;
  if (isGenerator) frame.heap.store(wrapper, EVERY_KEY, values);
  frame.results = unionOf([frame.results, wrapper, isGenerator ? NONE : values]);
}

function valueOf(frame: Frame, instr: Instr): Places {
  const { heap } = frame;
  switch (instr.op) {
    case 'object':
    case 'closure':
      return frame.fresh(instr);
    case 'self':
    case 'ambient':
    case 'import':
      return [below(frame.roots.world)];
    case 'opaque':
      return opaqueValue(frame, instr);
    case 'rest':
      return listOfArguments(frame, instr);
    case 'load':
    case 'loadSuper':
      return heap.load(frame.operand(instr, 0), instr.key ?? ANY_KEY, instr.block);
    case 'read':
      return frame.readCell(instr.cell, instr.block);
    case 'call':
      return addCall(frame, instr);
    case 'iterate':
      return frame.operand(instr, 0);
    case 'next':
      return nextElement(frame, instr);
    case 'suspend':
      return suspend(frame, instr);
    default:
      addEffect(frame, instr);
      return NONE;
  }
}

function addEffect(frame: Frame, instr: Instr): void {
  const { heap } = frame;
  if (instr.op === 'store' || instr.op === 'delete') frame.write(frame.operand(instr, 0), instr.pos);
  if (instr.op === 'store') addStore(frame, instr);
  else if (instr.op === 'write') frame.writeCell(instr.cell, frame.operand(instr, 0), instr.block);
  else if (instr.op === 'spread') heap.copy(frame.operand(instr, 0), frame.operand(instr, 1));
  else if (instr.op === 'inherit') heap.inherit(frame.operand(instr, 0), frame.operand(instr, 1));
  else if (instr.op === 'leak' && instr.to === 'catch') heap.keep(frame.operand(instr, 0));
  else if (instr.op === 'leak') frame.leak(frame.operand(instr, 0), instr.pos);
}

function addStore(frame: Frame, instr: InstrOf<'store'>): void {
  const [objects, values] = [frame.operand(instr, 0), frame.operand(instr, 1)];
  if (instr.key === '__proto__') frame.heap.inherit(objects, values);
  else frame.heap.store(objects, instr.key ?? ANY_KEY, values, instr.block);
}

function opaqueValue(frame: Frame, instr: InstrOf<'opaque'>): Places {
  if (instr.value === 'caught') return frame.anything;
  if (/^(?:choice|string|number|bigint)$/.test(instr.value)) return NONE;
  return union(
    [below(frame.roots.world)],
    frame.leak(unionOf(instr.args.map((arg) => frame.placesOf(arg))), instr.pos),
  );
}

/** The list is the call's own. Only what it holds is the caller's. */
function listOfArguments(frame: Frame, instr: InstrOf<'rest'>): Places {
  const list = frame.fresh(instr);
  for (let index = instr.from; index < frame.fn.params.length; index++)
    frame.heap.store(list, String(index - instr.from), frame.placesOf(parameterVar(index)));
  frame.heap.store(list, INDEX, [itself(frame.roots.rest)]);
  return list;
}

function nextElement(frame: Frame, instr: InstrOf<'next'>): Places {
  const iterable = frame.operand(instr, 0);
  const { values } = frame.extentOf(at(instr.args, 0));
  // To go through an iterator is to use it up.
  const isIterator = values.map(({ collection }) => collection === 'Iterator');
  if (isIterator.includes(true)) frame.write(iterable, instr.pos, !isIterator.includes(false));
  return frame.heap.load(iterable, instr.position === undefined ? INDEX : String(instr.position), instr.block);
}

function suspend(frame: Frame, instr: InstrOf<'suspend'>): Places {
  const values = instr.args.length > 0 ? frame.operand(instr, 0) : NONE;
  // Any code may run meanwhile: a `then` of the value, or the consumer of what is yielded.
  const leaked = frame.isSound ? frame.leak(values, instr.pos) : NONE;
  if (instr.kind === 'await') return union(frame.heap.awaited(values), leaked);
  addResult(frame, values);
  return frame.anything;
}
