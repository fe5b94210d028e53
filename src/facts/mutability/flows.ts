/** The flows of the library tables, as places. */
import { NONE } from '../../ir/collections.ts';
import { INDEX } from '../../ir/instructions.ts';
import type { Flow } from '../../models/model.ts';
import { isPlain } from '../../models/refinements.ts';
import { ANY_KEY, MAP_KEY } from '../value.ts';
import type { Frame } from './frame.ts';
import { EVERY_KEY, MAP_VALUE, type Places, union, unionOf } from './heap.ts';
import { argumentAt, argumentsFrom, type Invocation, operandsOf } from './invocation.ts';

/** They give new objects that share nothing with what they were made from. */
const COPIES_DEEPLY = /^(?:globalThis\.structuredClone|JSON\.parse)$/;
/** Instances that hold no object of the program. */
const HOLDS_NOTHING =
  /(?:Array|Buffer|DataView|Date|RegExp|String|Number|Boolean|URL|Intl\.\w+)\.(?:prototype|groups)$/;

export class Flows {
  /** What the callbacks have returned. */
  private result: Places;

  constructor(
    private readonly frame: Frame,
    private readonly call: Invocation,
    private readonly name: string,
  ) {
    // One turn of `reduce` gets the result of the one before.
    this.result = frame.heap.load(this.fresh('callbacks'), INDEX);
  }

  addResult(places: Places): void {
    this.result = union(this.result, places);
    this.frame.heap.store(this.fresh('callbacks'), INDEX, places);
  }

  all(flows: readonly Flow[]): Places {
    return unionOf(flows.map((flow) => this.one(flow)));
  }

  /** The elements of a map are its pairs. */
  fill(collections: Places, held: readonly Flow[], keyFlows: readonly Flow[] | undefined): void {
    const { heap } = this.frame;
    const values = this.all(held);
    if (!keyFlows) return heap.store(collections, INDEX, values);
    const [keys, pair] = [this.all(keyFlows), this.fresh('pair')];
    heap.store(pair, '0', keys);
    heap.store(pair, '1', values);
    heap.store(collections, INDEX, pair);
    heap.store(collections, MAP_KEY, keys);
    return heap.store(collections, MAP_VALUE, values);
  }

  private one(flow: Flow): Places {
    if (flow === 'this') return this.call.receiver.places;
    if (flow === 'result') return this.result;
    if (flow === 'object' || flow === 'unknown' || flow === 'outside') return this.unknown();
    return typeof flow === 'string' ? NONE : (this.derived(flow) ?? this.made(flow));
  }

  private derived(flow: Flow & object): Places | undefined {
    const { heap } = this.frame;
    if ('argument' in flow) return argumentAt(this.call, flow.argument).places;
    if ('argumentsFrom' in flow) return argumentsFrom(this.call, flow.argumentsFrom);
    if ('elementsOf' in flow) return heap.load(this.one(flow.elementsOf), INDEX);
    if ('keysOf' in flow) return heap.load(this.one(flow.keysOf), MAP_KEY);
    if ('valuesOf' in flow) return heap.load(this.one(flow.valuesOf), MAP_VALUE);
    if ('propertiesOf' in flow) return heap.load(this.one(flow.propertiesOf), EVERY_KEY);
    if ('at' in flow) return heap.load(this.one(flow.of), String(flow.at));
    if ('awaited' in flow) return heap.awaited(this.one(flow.awaited));
    if ('present' in flow) return this.one(flow.present);
    if (!('flattened' in flow)) return undefined;
    const lists = this.one(flow.flattened);
    return union(heap.load(lists, INDEX), this.frame.isUnder ? NONE : lists);
  }

  private made(flow: Flow & object): Places {
    const { heap } = this.frame;
    if ('builtin' in flow || 'symbol' in flow) return NONE;
    const made = this.fresh('tuple' in flow ? 'tuple' : 'fresh' in flow ? flow.fresh : 'object');
    if ('fresh' in flow && flow.fresh === 'Promise') return union(made, this.all(flow.holding));
    if ('fresh' in flow) this.fill(made, flow.holding, flow.keys);
    else if ('tuple' in flow) flow.tuple.forEach((held, index) => heap.store(made, String(index), this.all(held)));
    else if (isPlain(flow)) {
      for (const [key, held] of Object.entries(flow.fields)) heap.store(made, key, this.all(held));
      heap.store(made, ANY_KEY, this.all(flow.others));
    } else if ('instance' in flow && !HOLDS_NOTHING.test(flow.instance)) return this.holdingOperands();
    return made;
  }

  private unknown(): Places {
    const { heap, isUnder } = this.frame;
    if (isUnder) return NONE;
    if (COPIES_DEEPLY.test(this.name)) return this.holding(this.result);
    return union(this.holdingOperands(), heap.within(operandsOf(this.call)));
  }

  private holdingOperands(): Places {
    return this.holding(this.frame.heap.within(union(operandsOf(this.call), this.result)));
  }

  /** New objects of any shape, with some places anywhere within. */
  private holding(places: Places): Places {
    const made = this.fresh('holder');
    if (!this.frame.isUnder) this.frame.heap.store(made, EVERY_KEY, union(made, places));
    return made;
  }

  private fresh(role: string): Places {
    return this.frame.fresh(this.call.instr, role);
  }
}
