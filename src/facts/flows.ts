/** Turns the flows of the library tables into points-to constraints. */
import { INDEX, type Instr, LATER_INDEX } from '../ir/instructions.ts';
import { ARRAY, PRESENT, TRUTHY } from '../ir/kinds.ts';
import type { Flow } from '../models/model.ts';
import { ACCEPTED, COUNT, isMatch, isPlain, type Plain, WHOLE } from '../models/refinements.ts';
import { ELEMENTS } from '../models/rows.ts';
import { argumentAt, type Call } from './calls.ts';
import { addAwaited, addElements } from './elements.ts';
import { completeMatch } from './matching.ts';
import { HOLE, LIBRARY_NULL, LIBRARY_UNDEFINED, MISSING, type Nulls } from './nulls.ts';
import { addPassing } from './predicates.ts';
import { noteGetters } from './properties.ts';
import { happensOnce } from './structure.ts';
import { Node } from './node.ts';
import { ANY_KEY, MAP_KEY, type Value } from './value.ts';
import type { World } from './world.ts';

export interface FlowContext {
  /** What the objects that the flows allocate belong to: the call's instruction, or a row of a table. */
  readonly maker: object;
  readonly call?: Call;
  /** What the callbacks returned. */
  readonly result?: Node;
}

const NULLS: Partial<Record<Extract<Flow, string>, Nulls>> = {
  void: LIBRARY_UNDEFINED,
  null: LIBRARY_NULL,
  undefined: LIBRARY_UNDEFINED,
  missing: MISSING,
  hole: HOLE,
};

export function nodeOfFlows(w: World, flows: readonly Flow[], context: FlowContext): Node {
  const node = new Node();
  addFlows(w, flows, node, context);
  return node;
}

export function addFlows(w: World, flows: readonly Flow[], into: Node, context: FlowContext): void {
  for (const flow of flows) {
    if (typeof flow === 'string') addNamed(w, flow, into, context);
    else if (flow === COUNT || flow === WHOLE) w.solver.add(into, flow === COUNT ? w.values.count : w.values.whole);
    else if (!addMade(w, flow, into, context)) addDerived(w, flow, into, context);
  }
}

function addNamed(w: World, flow: Extract<Flow, string>, into: Node, { call, result }: FlowContext): void {
  const { solver, values } = w;
  switch (flow) {
    case 'string':
    case 'number':
    case 'boolean':
    case 'bigint':
      return solver.add(into, values[flow]);
    case 'symbol':
      return solver.add(into, symbolOf(w, call?.instr));
    case 'object':
      return solver.add(into, values.unknown);
    case 'outside':
    case 'unknown':
      return w.addForeign(into, values[flow]);
    case 'this':
      return call && solver.flow(call.receiver, into, PRESENT);
    case 'result':
      return result && solver.flow(result, into);
    default:
      return solver.addNulls(into, NULLS[flow] ?? 0);
  }
}

/** Only a symbol that is made once can name a property. */
function symbolOf(w: World, instr: Instr | undefined): Value {
  if (instr?.op !== 'call' || !happensOnce(instr) || instr.text !== 'Symbol') return w.values.symbol;
  return w.values.namedSymbol(`${instr.block.fn.id}:${instr.dst}`);
}

function addMade(w: World, flow: Flow & object, into: Node, context: FlowContext): boolean {
  const { solver, heap, values } = w;
  const origin = context.call?.instr;
  // A built-in may call one callback many times, so even a call that happens once does not make a single object.
  const make = (collection: Value['collection'] & string): Value =>
    w.once(context.maker, flow, () => Object.assign(w.newCollection(collection, origin), { isSingle: false }));
  if (isPlain(flow)) solver.add(into, plainObject(w, flow, context));
  else if ('builtin' in flow) solver.add(into, values.builtin(flow.builtin));
  else if ('symbol' in flow) solver.add(into, values.namedSymbol(flow.symbol));
  else if ('instance' in flow) solver.add(into, values.builtinInstance(flow.instance));
  else if ('fresh' in flow) {
    const made = make(flow.fresh);
    addFlows(w, flow.holding, heap.field(made, INDEX), context);
    addFlows(w, flow.keys ?? [], heap.field(made, MAP_KEY), context);
    solver.add(into, made);
    // What a table holds as a value, all the program shares with the platform.
    if (!context.call) w.escapes.escape(w.only(made));
  } else if ('first' in flow) {
    const made = make('Array');
    heap.addAtBirth(made, '0', nodeOfFlows(w, flow.first, context));
    addFlows(w, flow.others, heap.field(made, LATER_INDEX), context);
    solver.add(into, made);
  } else if ('tuple' in flow) {
    const made = make('Array');
    flow.tuple.forEach((flows, index) => heap.addAtBirth(made, String(index), nodeOfFlows(w, flows, context)));
    if (isMatch(flow)) completeMatch(w, made, flow, context);
    solver.add(into, made);
  } else return false;
  return true;
}

function plainObject(w: World, flow: Plain, context: FlowContext): Value {
  const made = w.once(context.maker, flow, () => w.newObject('an object', 'Object.prototype', context.call?.instr));
  made.isSingle = false;
  for (const [key, flows] of Object.entries(flow.fields)) w.heap.addAtBirth(made, key, nodeOfFlows(w, flows, context));
  if (flow.others.length > 0) made.unknownKeys ??= [w.only(w.values.string)];
  addFlows(w, flow.others, w.heap.field(made, ANY_KEY), context);
  return made;
}

function addDerived(w: World, flow: Flow & object, into: Node, context: FlowContext): void {
  const { solver, heap } = w;
  const instr = context.call?.instr;
  const of = (inner: Flow): Node => nodeOfFlows(w, [inner], context);
  const each = (inner: Flow, read: (value: Value) => Node): void =>
    solver.watch(of(inner), (value) => solver.flow(read(value), into));
  if ('argument' in flow) addArguments(w, context.call, flow.argument, flow.argument + 1, into);
  else if ('argumentsFrom' in flow) addArguments(w, context.call, flow.argumentsFrom, Infinity, into);
  else if ('present' in flow) solver.flow(of(flow.present), into, PRESENT);
  else if (flow === ACCEPTED && context.call) addPassing(w, of(ELEMENTS), argumentAt(w, context.call, 0), TRUTHY, into);
  else if ('elementsOf' in flow) addElements(w, instr, of(flow.elementsOf), into);
  else if ('awaited' in flow) addAwaited(w, of(flow.awaited), into);
  else if ('keysOf' in flow) each(flow.keysOf, (map) => heap.read(map, MAP_KEY));
  else if ('valuesOf' in flow) each(flow.valuesOf, (map) => heap.read(map, INDEX));
  else if ('at' in flow) {
    solver.watch(of(flow.of), (object) => {
      solver.flow(heap.read(object, String(flow.at)), into);
      if (instr) w.reads.push({ instr, object, key: String(flow.at), result: into });
    });
  } else if ('propertiesOf' in flow) {
    each(flow.propertiesOf, (object) => {
      if (instr) noteGetters(w, instr, object, ANY_KEY);
      return heap.properties(object);
    });
  } else if ('flattened' in flow) {
    const source = of(flow.flattened);
    solver.flow(source, into, ~PRESENT);
    solver.watch(source, (value) => {
      if (value.kinds !== ARRAY) solver.add(into, value);
      const isList = value.collection === 'Array' || value.sort === 'foreign' || value.constructedBy?.isDerived;
      if (isList) solver.flow(heap.read(value, INDEX), into);
    });
  }
}

function addArguments(w: World, call: Call | undefined, from: number, to: number, into: Node): void {
  if (!call) return;
  if (to !== Infinity) {
    if (from < call.args.length || call.rest) w.solver.flow(argumentAt(w, call, from), into);
    return;
  }
  for (const arg of call.args.slice(from)) w.solver.flow(arg, into);
  if (call.rest) w.solver.watch(call.rest, (list) => w.solver.flow(w.heap.read(list, INDEX), into));
}
