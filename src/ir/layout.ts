/**
 * How instructions and terminators lie in memory. The other layers see the unions of `instructions.ts`. Underneath,
 * all instructions and phis have one hidden class, and all terminators another, so that V8 reads a field such as `op`
 * without a look-up. Fields that no operation has together share a slot.
 *
 * So `'key' in instr` tells nothing, a spread copies nothing of use, and only `rewrite` may change an operation.
 */
import type { Branch, BranchOrigin, Instr, Operation, Phi, Terminator, Var } from './instructions.ts';
import type { Kinds } from './kinds.ts';
import type { Block, Site } from './program.ts';

type AnyOperation = Operation | Pick<Phi, 'op' | 'local'>;

class StoredInstr {
  index = -1;
  id = -1;
  key: string | undefined = undefined;
  first: unknown = undefined;
  second: unknown = undefined;
  third: unknown = undefined;

  constructor(
    public op: AnyOperation['op'],
    public dst: Var,
    public args: readonly Var[],
    public pos: number,
    public site: Site | undefined,
    public block: Block,
  ) {}
}

const FIRST = ['value', 'operator', 'kinds', 'shape', 'fn', 'from', 'mode', 'except', 'cell', 'kind', 'position'];
alias(StoredInstr, [...FIRST, 'specifier', 'to', 'local'], function () {
  return this.first;
});
alias(StoredInstr, ['implicit', 'probe', 'pattern', 'isArguments', 'via', 'spread', 'style'], function () {
  return this.second;
});
alias(StoredInstr, ['name', 'text'], function () {
  return this.third;
});

function store(into: StoredInstr, operation: AnyOperation): void {
  switch (operation.op) {
    case 'const':
      return fill(into, operation.value, operation.implicit, operation.name);
    case 'opaque':
      return fill(into, operation.value);
    case 'operate':
      return fill(into, operation.operator);
    case 'test':
      return fill(into, operation.kinds, operation.probe);
    case 'object':
      return fill(into, operation.shape, operation.pattern);
    case 'closure':
      return fill(into, operation.fn);
    case 'rest':
      return fill(into, operation.from, operation.isArguments);
    case 'ambient':
      return fill(into, undefined, undefined, operation.name);
    case 'load':
    case 'loadSuper':
    case 'delete':
      into.key = operation.key;
      return;
    case 'store':
      into.key = operation.key;
      return fill(into, operation.mode);
    case 'spread':
      return fill(into, operation.except);
    case 'declare':
    case 'write':
      return fill(into, operation.cell);
    case 'read':
      return fill(into, operation.cell, operation.via);
    case 'call':
      return fill(into, operation.kind, operation.spread, operation.text);
    case 'next':
      return fill(into, operation.position);
    case 'suspend':
      return fill(into, operation.kind);
    case 'import':
      return fill(into, operation.specifier, operation.style, operation.name);
    case 'leak':
      return fill(into, operation.to);
    case 'get':
    case 'set':
    case 'phi':
      return fill(into, operation.local);
    case 'self':
    case 'inherit':
    case 'iterate':
      return;
    default:
      return operation satisfies never;
  }
}

function fill(into: StoredInstr, first: unknown, second?: unknown, third?: unknown): void {
  into.first = first;
  into.second = second;
  into.third = third;
}

export function newInstr(operation: Operation, dst: Var, args: Var[], pos: number, block: Block, site?: Site): Instr {
  const instr = new StoredInstr(operation.op, dst, args.length === 0 ? NO_OPERANDS : args, pos, site, block);
  store(instr, operation);
  return instr as unknown as Instr;
}

export function newPhi(local: number, dst: Var, args: Var[], block: Block): Phi {
  const phi = new StoredInstr('phi', dst, args, block.fn.pos, undefined, block);
  phi.first = local;
  return phi as unknown as Phi;
}

/** Gives an instruction another operation, in place. */
export function rewrite(instr: Instr, operation: Operation): void {
  const stored = instr as unknown as StoredInstr;
  stored.op = operation.op;
  stored.key = undefined;
  store(stored, operation);
}

/** Apart from `NONE`, since V8 tells arrays of small integers from arrays of objects. */
const NO_OPERANDS: readonly Var[] = [];

class StoredEnd {
  constructor(
    public op: Terminator['op'],
    public to?: Block,
    public no?: Block,
    public value: Var = -1,
    public start = 0,
    public end = 0,
    public kinds: Kinds = 0,
    public origin?: BranchOrigin,
  ) {}
}

alias(StoredEnd, ['yes'], function () {
  return this.to;
});
alias(StoredEnd, ['handler'], function () {
  return this.no;
});
alias(StoredEnd, ['pos'], function () {
  return this.start;
});

export const THROW = new StoredEnd('throw') as Terminator;

export const newJump = (to: Block): Terminator => new StoredEnd('jump', to) as Terminator;

export const newAttempt = (to: Block, handler: Block): Terminator =>
  new StoredEnd('attempt', to, handler) as Terminator;

export const newReturn = (value: Var, pos: number): Terminator =>
  new StoredEnd('return', undefined, undefined, value, pos) as Terminator;

export const newBranch = ({ yes, no, value, start, end, kinds, origin }: Omit<Branch, 'op'>): Terminator =>
  new StoredEnd('branch', yes, no, value, start, end, kinds, origin) as Terminator;

function alias<Stored>(owner: { prototype: Stored }, names: readonly string[], get: (this: Stored) => unknown): void {
  for (const name of names) Object.defineProperty(owner.prototype, name, { get });
}
