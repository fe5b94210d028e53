/** Guesses the shape of an argument from what the code does with it. */
import type { Facts } from '../../facts/facts.ts';
import { originOf, usesOf } from '../../facts/structure.ts';
import { append, at } from '../../ir/collections.ts';
import { type Instr, type InstrOf, isIndexKey, type Var } from '../../ir/instructions.ts';
import * as K from '../../ir/kinds.ts';
import { baseOf, defOf, parameterVar } from '../../ir/program.ts';
import { Flows, resultOf, type Slot } from './flows.ts';
import { samplesOf } from './samples.ts';
import { ANYTHING, type Field, type Shape, unionOf } from './shape.ts';

export interface Used {
  readonly shape: Shape;
  /** The code allows for its absence. */
  readonly isTested: boolean;
}

const DEEPEST = 3;
const MOST_FIELDS = 40;
const ARITHMETIC = /^(?:[-*/%&|^<>]|\*\*|<<|>>>?|[<>]=)$/;
const OF_KINDS: ReadonlyMap<K.Kinds, Shape> = new Map<K.Kinds, Shape>([
  [K.STRING, { of: 'string' }],
  [K.NUMBER, { of: 'number' }],
  [K.BOOLEAN, { of: 'boolean' }],
  [K.TRUE, { of: 'boolean' }],
  [K.FALSE, { of: 'boolean' }],
  [K.BIGINT, { of: 'bigint' }],
  [K.SYMBOL, { of: 'symbol' }],
  [K.FUNCTION, { of: 'function', arity: 0, calls: [], returns: undefined }],
  [K.ARRAY, { of: 'array', element: ANYTHING }],
]);

export class UsedShapes {
  private readonly flows: Flows;

  constructor(private readonly facts: Facts) {
    this.flows = new Flows(facts);
  }

  of(starts: readonly Slot[], depth = 0): Used {
    const uses = new Uses(this.facts);
    for (const slot of this.flows.from(starts)) uses.add(slot);
    const below = (slots: readonly Slot[]): Used =>
      depth < DEEPEST && slots.length > 0 ? this.of(slots, depth + 1) : { shape: ANYTHING, isTested: false };
    return { shape: uses.shape(below), isTested: uses.isTested };
  }

  /** Of a rest parameter's elements. */
  ofElements(list: Slot): Used {
    const { shape } = this.of([list]);
    const array = (shape.of === 'union' ? shape.parts : [shape]).find((part) => part.of === 'array');
    return { shape: array?.element ?? ANYTHING, isTested: true };
  }
}

/** The uses of one value. */
class Uses {
  isTested = false;
  private isCondition = false;
  private readonly options: Shape[] = [];
  private readonly samples: string[] = [];
  private readonly members = new Map<string, Slot[]>();
  private readonly elements: Slot[] = [];
  private readonly calls: InstrOf<'call'>[] = [];
  private isIterated = false;

  constructor(private readonly facts: Facts) {}

  add({ fn, variable }: Slot): void {
    const is = (other: Var | undefined): boolean => other !== undefined && baseOf(fn, other) === variable;
    for (const { instr } of usesOf(fn, variable)) if (instr) this.addUse(instr, is);
    for (const { end } of fn.blocks) if (end.op === 'branch' && is(end.value)) this.addTest(end.kinds);
  }

  shape(below: (slots: readonly Slot[]) => Used): Shape {
    const names = [...this.members.keys()].filter((name) => !(name in Object.prototype));
    const [isText, isList] = [String, Array].map(({ prototype }) => names.every((name) => name in prototype));
    const isSequence = names.length > 0 || this.elements.length > 0;
    const element = (): Shape => below(this.elements).shape;
    const derived: (Shape | false)[] = [
      ((isSequence && isText && !this.isIterated) || this.samples.length > 0) && {
        of: 'string',
        samples: this.samples,
      },
      isSequence && isList === true && { of: 'array', element: element() },
      this.calls.length > 0 && this.asFunction(below),
      isSequence && !this.isIterated && (names.length === 0 || !(isText || isList)) && this.asObject(names, below),
    ];
    const known = derived.filter((shape) => shape !== false);
    const tested = this.options.filter((option) => !known.some(({ of }) => of === option.of));
    if (known.length + tested.length === 0 && this.isCondition)
      return unionOf([{ of: 'boolean' }, { of: 'boolean' }, ANYTHING]);
    return unionOf([...known, ...new Map(tested.map((option) => [JSON.stringify(option), option])).values()]);
  }

  private asFunction(below: (slots: readonly Slot[]) => Used): Shape {
    const widest = this.calls.reduce((a, b) => (b.args.length > a.args.length ? b : a));
    const calls = widest.args
      .slice(2)
      .flatMap((_, index) => (this.facts.ofOperand(widest, index + 2).kinds === K.FUNCTION ? [index] : []));
    const used = this.calls.filter(
      ({ block: { fn }, dst }) =>
        usesOf(fn, dst).length > 0 || fn.blocks.some(({ end }) => end.op === 'branch' && end.value === dst),
    );
    return {
      of: 'function',
      arity: widest.args.length - 2,
      calls,
      returns: used.length > 0 ? below(used.map(resultOf)).shape : undefined,
    };
  }

  private asObject(names: readonly string[], below: (slots: readonly Slot[]) => Used): Shape {
    const builtIn = [Map, Set, Date, RegExp, Promise, Buffer].find(({ prototype }) =>
      names.every((name) => name in prototype),
    );
    if (builtIn && names.length > 0) return { of: 'named', name: builtIn.name, args: [] };
    const fields = names.slice(0, MOST_FIELDS).map((name): Field => {
      const { shape, isTested } = below(this.members.get(name) ?? []);
      return { name, shape, isOptional: isTested };
    });
    return { of: 'object', fields, ...(this.elements.length > 0 && { rest: below(this.elements).shape }) };
  }

  private addUse(instr: Instr, is: (variable: Var | undefined) => boolean): void {
    const isFirst = is(instr.args[0]);
    switch (instr.op) {
      case 'load':
        return isFirst ? this.addLoad(instr) : void this.options.push({ of: 'string' });
      case 'store':
      case 'delete':
        if (isFirst && !isIndexKey(instr.key ?? '')) this.options.push({ of: 'object', fields: [] });
        return;
      case 'iterate':
        this.isIterated = true;
        return void this.elements.push(
          ...usersOf(instr)
            .filter(({ op }) => op === 'next')
            .map(resultOf),
        );
      case 'test':
        return this.addTest(instr.kinds);
      case 'operate':
        return this.addOperation(instr, isFirst);
      case 'call':
        return isFirst ? void this.calls.push(instr) : this.addHandover(instr, is);
      default:
    }
  }

  private addLoad(load: InstrOf<'load'>): void {
    if (load.key === undefined || isIndexKey(load.key)) return void this.elements.push(resultOf(load));
    if (!load.key.startsWith('\0')) append(this.members, load.key, resultOf(load));
    if (!(load.key in Array.prototype)) return;
    for (const call of usersOf(load)) {
      const callback =
        call.op === 'call' && call.args[2] !== undefined ? originOf(call.block.fn, call.args[2]) : undefined;
      const index = load.key.startsWith('reduce') ? 1 : 0;
      if (callback?.op === 'closure' && callback.fn.params[index])
        this.elements.push({ fn: callback.fn, variable: parameterVar(index) });
    }
  }

  private addTest(kinds: K.Kinds): void {
    const shape = OF_KINDS.get(kinds) ?? OF_KINDS.get(K.ANY & ~kinds);
    if (shape) this.options.push(shape);
    else this.isTested ||= [kinds, K.ANY & ~kinds].some((set) => (set & ~K.FALSY) === 0);
    this.isCondition ||= kinds === K.TRUTHY || kinds === K.FALSY;
  }

  private addOperation({ operator, args, block: { fn } }: InstrOf<'operate'>, isFirst: boolean): void {
    const otherVariable = args[isFirst ? 1 : 0];
    const other = otherVariable === undefined ? undefined : originOf(fn, otherVariable);
    const constant = other?.op === 'const' ? other.value : undefined;
    if (ARITHMETIC.test(operator) || (operator === '+' && typeof constant === 'number'))
      this.options.push({ of: 'number' });
    else if (operator === 'join' || operator === '+') this.options.push({ of: 'string' });
    else if (operator === 'in' && !isFirst && typeof constant === 'string')
      this.members.set(constant, this.members.get(constant) ?? []);
    else if (operator === 'instanceof' && isFirst)
      this.options.push({ of: 'named', name: nameOf(defOf(fn, at(args, 1))), args: [] });
    else if (/^[!=]==?$/.test(operator) && constant !== undefined)
      this.options.push({ of: 'literal', value: constant }, ...kindOf(constant));
  }

  /** To a built-in. */
  private addHandover(call: InstrOf<'call'>, is: (variable: Var | undefined) => boolean): void {
    const [pattern, text] = is(call.args[1]) ? [call.args[2], call.args[1]] : [call.args[1], call.args[2]];
    const origin = pattern !== undefined && is(text) ? originOf(call.block.fn, pattern) : undefined;
    if (origin?.op === 'object' && origin.pattern) this.samples.push(...samplesOf(origin.pattern));
    if (!is(call.args[2])) return;
    if (/^(?:JSON\.parse|parse(?:Int|Float)|(?:de|en)codeURI\w*|(?:path\.\w+))$/.test(call.text))
      this.options.push({ of: 'string', samples: call.text === 'JSON.parse' ? ['{}', '[1]', '{"a":1}', '{'] : [] });
    else if (/^Object\.(?:keys|values|entries)$/.test(call.text))
      this.options.push({ of: 'object', fields: [], rest: ANYTHING });
    else if (call.text.startsWith('Math.')) this.options.push({ of: 'number' });
    else if (call.text === 'Array.isArray') this.addTest(K.ARRAY);
  }
}

const usersOf = ({ block, dst }: Instr): Instr[] => usesOf(block.fn, dst).flatMap(({ instr }) => instr ?? []);

const kindOf = (constant: K.Constant): Shape[] =>
  typeof constant === 'string' ? [{ of: 'string' }] : typeof constant === 'number' ? [{ of: 'number' }] : [];

function nameOf(def: ReturnType<typeof defOf>): string {
  return def?.op === 'read' ? def.cell.name : def?.op === 'load' ? (def.key ?? '') : '';
}
