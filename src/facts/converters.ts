/** The conversions that operators and built-ins make, which may run an object's `toString` and its like. */
import { at, cached, NONE } from '../ir/collections.ts';
import type { Instr } from '../ir/instructions.ts';
import { REFERENCE } from '../ir/kinds.ts';
import { baseOf, type Fn } from '../ir/program.ts';
import { MOST_ESCAPED } from './graph.ts';
import { flatMap } from './sparse.ts';
import { symbolKey, Value } from './value.ts';
import type { World } from './world.ts';

/** Built-ins that never convert an operand. Any other may. */
const TAKES_AS_IS =
  /^(?:(?:Weak)?(?:Map|Set)|Function|Promise|Error)\.|^Array\.prototype\.(?:push|unshift|pop|shift|concat|forEach|map|filter|find|some|every|reduce)$/;

const HAS_INSTANCE = symbolKey('Symbol.hasInstance');

/** The functions that run when a value is converted; or, where it is inspected deeply, when that is. */
export class Converters {
  /** By depth, then by value. */
  private readonly known = [new Map<Value, ReadonlySet<Fn | Value>>(), new Map<Value, ReadonlySet<Fn | Value>>()];
  private readonly escapedHooks: readonly Fn[];
  private readonly hasHooks: boolean;

  constructor(private readonly w: World) {
    this.hasHooks = w.values.all.some(({ hooks }) => hooks);
    this.escapedHooks = [...new Set(flatMap(w.escapes.objects.values, ({ hooks }) => hooks ?? NONE))];
    if (this.escapedHooks.length > MOST_ESCAPED) for (const hook of this.escapedHooks) w.graph.crowd.add(hook);
  }

  addEdgesFrom(instr: Instr): void {
    const { w } = this;
    for (const operand of convertedBy(w, instr, this.hasHooks)) {
      const { values, valueKinds } = w.variable(instr.block.fn, operand);
      if ((valueKinds & REFERENCE) === 0) continue;
      const isDeep = instr.op === 'call' && w.graph.builtinsAt(instr).some(({ model }) => model.inspects);
      for (const value of values) {
        if (value.sort !== 'object' && !w.values.mayBeOwn(value)) continue;
        for (const found of cached(at(this.known, Number(isDeep)), value, () => this.find(value, isDeep)))
          this.addEdges(instr, found);
      }
      if (instr.op === 'operate' && instr.operator === 'instanceof') distrustCustomTest(w, instr, values);
    }
  }

  private addEdges(instr: Instr, found: Fn | Value): void {
    const { graph } = this.w;
    if (!(found instanceof Value)) graph.addIndirect(instr, found);
    else if (this.escapedHooks.length > MOST_ESCAPED) graph.addCrowd(instr);
    else for (const hook of this.escapedHooks) graph.addIndirect(instr, hook);
  }

  /** A foreign value in the answer stands for the hooks of all escaped objects. */
  private find(value: Value, isDeep: boolean): Set<Fn | Value> {
    const { heap, values } = this.w;
    const [objects, found] = [new Set([value]), new Set<Fn | Value>()];
    for (const object of objects) {
      if (values.mayBeOwn(object)) found.add(values.blurred);
      if (object.sort !== 'object') continue;
      for (const hook of object.hooks ?? NONE) found.add(hook);
      if (isDeep && object.generator) found.add(object.generator);
      if (object.fn || (!isDeep && object.collection !== 'Array')) continue;
      for (const field of heap.fieldsOf(object).values()) {
        for (const held of field.values) {
          if (held.accessor?.kind === 'getter' && held.accessor.fn.fn) found.add(held.accessor.fn.fn);
          else if (held.kinds & REFERENCE) objects.add(held);
        }
      }
    }
    return found;
  }
}

function convertedBy(w: World, instr: Instr, hasHooks: boolean): readonly number[] {
  if (instr.op === 'call') {
    return flatMap(w.graph.builtinsAt(instr), ({ model, callee, operands, isGuess }) => {
      if (isGuess || !(model.inspects || (hasHooks && !TAKES_AS_IS.test(callee.name)))) return [];
      // Only a method can convert its receiver; `Error.call(this)` and `super(…)` do not.
      if (!operands || callee.name.includes('.prototype.')) return instr.args.slice(1);
      return operands.isOpen ? [...operands.args, ...instr.args.slice(-1)] : operands.args;
    });
  }
  if (!hasHooks) return NONE;
  if (instr.op === 'operate') {
    if (instr.operator === 'instanceof') return instr.args.slice(1);
    if (instr.operator === 'in') return instr.args.slice(0, 1);
    return instr.operator === '===' || instr.operator === 'unary typeof' ? [] : instr.args;
  }
  const isComputed = (instr.op === 'load' || instr.op === 'store' || instr.op === 'delete') && instr.key === undefined;
  return isComputed ? instr.args.slice(-1) : NONE;
}

/** A class with its own `Symbol.hasInstance` may accept null, so that the test narrows nothing. */
function distrustCustomTest(w: World, instr: Instr, classes: readonly Value[]): void {
  const isCustom = (value: Value): boolean => value.sort === 'object' && w.escapes.defines(value, HAS_INSTANCE);
  if (w.customTests.has(instr) || !classes.some(isCustom)) return;
  const { fn } = instr.block;
  const subject = baseOf(fn, instr.args[0] ?? 0);
  w.customTests.add(instr);
  fn.narrowed.forEach(({ base }, index) => {
    if (base === subject) w.solver.flow(w.variable(fn, base), w.variable(fn, fn.defs.length + index));
  });
}
