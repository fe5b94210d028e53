/** A digest of one function's IR, without its positions, so that it stays the same when the code above it changes. */
import { hash as digest } from 'node:crypto';
import type { Instr, Phi, Terminator } from '../../ir/instructions.ts';
import { successorsOf } from '../../ir/instructions.ts';
import type { Refined } from '../../ir/narrowings.ts';
import { type Fn, instrsOf } from '../../ir/program.ts';
import { Hash } from './hash.ts';

export function shapeOf(fn: Fn): number {
  const hash = new Hash().text(fn.kind).text(digest('md5', textOf(fn)));
  hash.flags(fn.isAsync, fn.isGenerator, fn.isStrict, fn.usesThis, fn.isInternal, fn.isDerived, fn.module.typed);
  for (const { declared, kinds, literals } of fn.params) hash.text(declared).number(kinds).text(literals?.join());
  for (const { phis, instrs, end } of fn.blocks) {
    for (const phi of phis) addInstr(hash, phi);
    for (const instr of instrs) addInstr(hash, instr);
    addEnd(hash, end);
  }
  for (const { from, kinds, text } of fn.narrowed as readonly Refined[]) hash.number(from).number(kinds).text(text);
  return hash.value;
}

/** The judge reads some things, such as a `!`, off the text. It has the names, operators and constants too. */
function textOf(fn: Fn): string {
  const { text } = fn.module;
  if (fn.kind === 'module') return text;
  let [first, last] = [fn.pos, fn.pos];
  for (const { pos } of instrsOf(fn)) {
    // The parts of a class's constructor stand all over the class.
    if (pos < first && pos > 0) first = pos;
    if (pos > last) last = pos;
  }
  const end = text.indexOf('\n', last);
  return text.slice(first, end < 0 ? undefined : end);
}

function addInstr(hash: Hash, instr: Instr | Phi): void {
  hash.number(instr.op.length).number(instr.op.charCodeAt(0)).number(instr.dst);
  for (const arg of instr.args) hash.number(arg);
}

function addEnd(hash: Hash, end: Terminator): void {
  for (const { id } of successorsOf(end)) hash.number(id);
  hash.number(end.op === 'branch' || end.op === 'return' ? end.value : -1);
}
