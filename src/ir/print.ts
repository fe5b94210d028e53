import { INDEX, type Instr, isPrivateKey, type Phi, type Terminator, type Var } from './instructions.ts';
import { describeKinds } from './kinds.ts';
import { type Block, type Fn, type Module, narrowingOf, THIS } from './program.ts';

export function printModule(module: Module): string {
  return module.functions.map(printFunction).join('\n');
}

export function displayKey(key: string): string {
  if (key === INDEX) return '[index]';
  return isPrivateKey(key) ? key.slice(1, key.lastIndexOf('\0')) : key;
}

function printFunction(fn: Fn): string {
  const params = fn.params.map((param, index) => `v${index + 1} ${param.name}`).join(', ');
  const marks = `${fn.isAsync ? 'async ' : ''}${fn.kind}${fn.isGenerator ? '*' : ''}`;
  return [`${marks} ${label(fn)}(${params})`, ...fn.blocks.flatMap(printBlock), ''].join('\n');
}

const label = (fn: Fn): string => `${fn.name}@${fn.pos}`;

function printBlock(block: Block): string[] {
  const from = block.preds.length > 0 ? ` from ${block.preds.map((pred) => `b${pred.id}`).join(' ')}` : '';
  const lines = [...block.phis, ...block.instrs].map(printInstr);
  return [`  b${block.id}:${from}`, ...[...lines, printEnd(block.fn, block.end)].map((line) => `    ${line}`)];
}

function printVar(fn: Fn, variable: Var): string {
  const narrowed = narrowingOf(fn, variable);
  if (narrowed) return `${printVar(fn, narrowed.base)}(${describeKinds(narrowed.kinds)})`;
  return variable === THIS ? 'this' : `v${variable}`;
}

function printInstr(instr: Instr | Phi): string {
  const operands = instr.args.map((arg) => printVar(instr.block.fn, arg)).join(', ');
  const parts = [`v${instr.dst} =`, instr.op, detailOf(instr), operands, instr.site ? '!' : ''];
  return parts.filter(Boolean).join(' ');
}

function detailOf(instr: Instr | Phi): string {
  switch (instr.op) {
    case 'const':
      return typeof instr.value === 'string' ? JSON.stringify(instr.value) : String(instr.value);
    case 'opaque':
      return instr.value;
    case 'operate':
      return instr.operator;
    case 'test':
      return `(${describeKinds(instr.kinds)})`;
    case 'object':
      return instr.shape;
    case 'closure':
      return label(instr.fn);
    case 'ambient':
      return instr.name;
    case 'store':
      return `${instr.mode} ${printKey(instr.key)}`;
    case 'load':
    case 'loadSuper':
    case 'delete':
      return printKey(instr.key);
    case 'declare':
    case 'read':
    case 'write':
      return instr.cell.name;
    case 'call':
      return `${instr.kind === 'call' ? '' : instr.kind}${instr.spread ? '…' : ''}`;
    case 'suspend':
      return instr.kind;
    case 'import':
      return `${instr.style} ${JSON.stringify(instr.specifier)} ${instr.name}`.trim();
    default:
      return '';
  }
}

const printKey = (key: string | undefined): string => (key === undefined ? '[]' : `.${displayKey(key)}`);

function printEnd(fn: Fn, end: Terminator): string {
  switch (end.op) {
    case 'jump':
      return `jump b${end.to.id}`;
    case 'branch':
      return `if ${printVar(fn, end.value)} is ${describeKinds(end.kinds)} b${end.yes.id} else b${end.no.id}`;
    case 'attempt':
      return `attempt b${end.to.id} catch b${end.handler.id}`;
    case 'return':
      return `return ${printVar(fn, end.value)}`;
    case 'throw':
      return 'throw';
  }
}
