import type { Constant, Kinds } from './kinds.ts';
import type { Block, Cell, Fn, Module, Site } from './program.ts';

/** An SSA variable, numbered within its function. */
export type Var = number;

/** Stands for any array index. Like private names, it begins with a character that marks it as no ordinary name. */
export const INDEX = '\0index';

/** Among the keys that a spread leaves out: one that is computed. */
export const SOME_KEY = '\0some';
/** Stands for any index but 0. */
export const LATER_INDEX = '\0later';

/** The `text` of the call that hands Vue the options which a component's file exports. */
export const COMPONENT_CALL = '%component';

/** The `text` of the call by which a template may take any method off an object. */
export const TAKING_APART = '%takeApart';

export const privateKey = (name: string, scope: string): string => `\0#${name}\0${scope}`;
export const isPrivateKey = (key: string): boolean => key.startsWith('\0#');

/** No number begins with a small letter, as most keys do. */
export const isIndexKey = (key: string): boolean =>
  key === INDEX || key === LATER_INDEX || (key < 'a' && String(Number(key)) === key);

/** Why an `undefined` that the source does not spell out exists. */
export type Implicit = 'unassigned' | 'missing-return' | 'short-circuit' | 'hole';

export type Opaque =
  /** Either way of a branch: whether a loop has another turn, for one. Its operand is what is looped over. */
  | 'choice'
  | 'string'
  | 'number'
  | 'bigint'
  /** Made by outside code, and never null. */
  | 'object'
  | 'outside'
  /** Like `outside` and `object`: what a component's parent passes. A prop stands where it is declared. */
  | 'prop'
  | 'props'
  /** What a `catch` receives, which may come from outside. */
  | 'caught'
  | 'unknown'
  /** Within reach of `eval` or `with`, or made by syntax that is not understood. */
  | 'dynamic';

export type StoreMode =
  | 'assign'
  /** Part of a literal or a class body: the object has the property before any code can see it. */
  | 'birth'
  /** A class field: like `assign`, but runs no setter. */
  | 'field'
  /** A class field without an initialiser. It stores undefined; or, depending on how TypeScript is set up, nothing. */
  | 'reset'
  | 'getter'
  | 'setter';

/** Operands are in `args`, in the order given. A computed key is the last operand, and `key` is then undefined. */
export type Operation =
  | { op: 'const'; value: Constant; implicit?: Implicit; name?: string }
  | { op: 'opaque'; value: Opaque }
  /** An operator of the language; `join` is a step of a template. */
  | { op: 'operate'; operator: string }
  /** [value]: whether it is of one of the kinds. With `probe`, it only marks a point, and is in no finished block. */
  | { op: 'test'; kinds: Kinds; probe?: Site }
  | { op: 'object'; shape: 'object' | 'array' | 'regexp'; pattern?: { pattern: string; flags: string } }
  | { op: 'closure'; fn: Fn }
  /** The running function itself. */
  | { op: 'self' }
  /** An array of the arguments from an index on. */
  | { op: 'rest'; from: number; isArguments?: boolean }
  | { op: 'ambient'; name: 'globalThis' | 'import.meta' | 'module' | 'exports' }
  /** [object, key?] */
  | { op: 'load'; key: string | undefined }
  /** [this, the object that has the running method, key?] */
  | { op: 'loadSuper'; key: string | undefined }
  /** [object, value, key?] */
  | { op: 'store'; key: string | undefined; mode: StoreMode }
  /** [object, key?] */
  | { op: 'delete'; key: string | undefined }
  /** [target, source]: copies own properties into a new object. */
  | { op: 'spread'; except: readonly string[] }
  /** [object, prototype] */
  | { op: 'inherit' }
  /** Makes a new instance of a cell. */
  | { op: 'declare'; cell: Cell }
  /** Linking turns the read of an imported binding into this; `via` is the module that the import names. */
  | { op: 'read'; cell: Cell; via?: Module }
  /** [value] */
  | { op: 'write'; cell: Cell }
  /** [callee, this, …arguments]. With `spread`, the last operand is an array of all further arguments. */
  | { op: 'call'; kind: 'call' | 'new' | 'super'; spread: boolean; text: string }
  /** [iterable] */
  | { op: 'iterate' }
  /** [iterator]: the element at `position`, which may be past the end, or else any element. */
  | { op: 'next'; position: number | undefined }
  /** [value]: other code runs. `start` is where a generator waits for its first `next`. */
  | { op: 'suspend'; kind: 'await' | 'yield' | 'start' }
  /** `run` evaluates a module, `require` also gives its exports, `lazy` is `import()`, and `binding` reads `name`. */
  | { op: 'import'; specifier: string; style: 'run' | 'require' | 'lazy' | 'binding'; name: string }
  /** [value]: outside code gets hold of it, or any `catch` does, or `eval`, which may also change it. */
  | { op: 'leak'; to: 'outside' | 'catch' | 'eval' }
  /** Local variables, until SSA construction removes them. */
  | { op: 'get'; local: number }
  | { op: 'set'; local: number };

export interface Placed {
  dst: Var;
  args: Var[];
  /** An offset in the module's text. */
  pos: number;
  /** Set where the instruction throws if `args[0]` is null or undefined. */
  site: Site | undefined;
  block: Block;
  /** Its index in the block; -1 for a phi. */
  index: number;
  /** Its index in the whole program, given by linking. */
  id: number;
}

export type Instr = Operation & Placed;
export type InstrOf<Op extends Operation['op']> = Extract<Operation, { op: Op }> & Placed;

/** Whether it names a property, by `key` or by its last operand. */
export const hasKey = (instr: Instr): instr is InstrOf<'load' | 'loadSuper' | 'store' | 'delete'> =>
  instr.op === 'load' || instr.op === 'loadSuper' || instr.op === 'store' || instr.op === 'delete';

/** Its operands follow the order of the block's predecessors. */
export type Phi = { op: 'phi'; local: number } & Placed;

/** `operand` is the left side of a logical operator; `switch-end` is the last `case` of a `switch` without a `default`. */
export type BranchOrigin = 'condition' | 'default' | 'chain' | 'operand' | 'case' | 'switch-end' | 'internal';

export type Terminator =
  | { op: 'jump'; to: Block }
  | { op: 'branch'; value: Var; kinds: Kinds; yes: Block; no: Block; origin: BranchOrigin; start: number; end: number }
  /** The first instruction of `to` may throw, part way through; control then goes to `handler`. */
  | { op: 'attempt'; to: Block; handler: Block }
  | { op: 'return'; value: Var; pos: number }
  | { op: 'throw' };

export type Branch = Extract<Terminator, { op: 'branch' }>;

/** Whether it has a `value`. */
export const usesValue = (end: Terminator): end is Extract<Terminator, { value: Var }> =>
  end.op === 'branch' || end.op === 'return';

export function successorsOf(end: Terminator): Block[] {
  switch (end.op) {
    case 'jump':
      return [end.to];
    case 'branch':
      return [end.yes, end.no];
    case 'attempt':
      return [end.to, end.handler];
    default:
      return [];
  }
}

const NEVER_THROWS = new Set<Operation['op']>([
  'const',
  'test',
  'object',
  'closure',
  'self',
  'rest',
  'ambient',
  'declare',
  'leak',
  'get',
  'set',
]);

export function mayThrow(operation: Operation): boolean {
  if (operation.op === 'store') return operation.mode !== 'birth' || operation.key === undefined;
  return !NEVER_THROWS.has(operation.op);
}
