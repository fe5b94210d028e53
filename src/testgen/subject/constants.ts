/** The values and keys that a function spells out. They are what gets an argument past its tests. */
import { originOf } from '../../facts/structure.ts';
import { hasKey, type Instr, type Phi } from '../../ir/instructions.ts';
import type { Constant } from '../../ir/kinds.ts';
import type { Fn } from '../../ir/program.ts';
import { samplesOf } from './samples.ts';

const MOST = 300;
const LONGEST = 40;

export function constantsOf(fn: Fn): Constant[] {
  const origins = fn.instrs.map((instr) => (instr.op === 'read' ? originOf(fn, instr.dst) : instr));
  return [...new Set(origins.flatMap(spelledBy))].slice(0, MOST);
}

export function keysOf(fn: Fn): string[] {
  const keys = fn.instrs.flatMap((instr) => (hasKey(instr) && instr.key !== undefined ? [instr.key] : []));
  return [...new Set(keys)].filter((key) => /^[a-z]/i.test(key)).slice(0, MOST);
}

function spelledBy(instr: Instr | Phi | undefined): Constant[] {
  if (instr?.op === 'object' && instr.pattern) return samplesOf(instr.pattern);
  // The keys of a table are what it is asked for.
  if (instr?.op === 'store' && instr.mode === 'birth') return instr.key?.startsWith('\0') === false ? [instr.key] : [];
  if (instr?.op !== 'const') return [];
  const { value } = instr;
  if (typeof value === 'string') return value.length <= LONGEST && value.split(' ').length < 4 ? [value] : [];
  if (typeof value !== 'number') return [];
  // It may be the code of a character.
  return Number.isInteger(value) && value >= 32 && value < 127 ? [value, String.fromCharCode(value)] : [value];
}
