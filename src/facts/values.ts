/** Makes the abstract values, one for each thing that they stand for. */
import { cached } from '../ir/collections.ts';
import type { Instr } from '../ir/instructions.ts';
import { BIGINT, BOOLEAN, FUNCTION, type Kinds, NUMBER, OBJECT, PLAIN, PRESENT, STRING, SYMBOL } from '../ir/kinds.ts';
import { ownerNamed } from '../models/index.ts';
import type { FunctionModel } from '../models/model.ts';
import { DYNAMIC_NULLS, type Nulls, OUTSIDE_NULLS, UNKNOWN_NULLS } from './nulls.ts';
import { ACCESSOR, type Sort, symbolKey, Value } from './value.ts';

/** Only a string that could be a property's name is worth telling apart. */
const NAME_LIKE = /^[\w$.-]{1,60}$/;

const BINARY = /(?:\d\w*Array|Buffer|DataView)\.prototype$/;

export class Values {
  readonly all: Value[] = [];
  readonly string = this.primitive(STRING, 'String');
  /** A foreign value that a test has shown to be a string. Outside code still chooses which. */
  readonly foreignString = this.primitive(STRING, 'String');
  /** Arithmetic on a value from outside may give either, and no property of a bigint is lacking in a number. */
  readonly number = this.primitive(NUMBER | BIGINT, 'Number');
  /** The whole numbers, and those of them that are not negative. `number` stands for these too. */
  readonly whole = this.primitive(NUMBER, 'Number');
  readonly count = this.primitive(NUMBER, 'Number');
  readonly boolean = this.primitive(BOOLEAN, 'Boolean');
  readonly bigint = this.number;
  readonly symbol = this.primitive(SYMBOL, 'Symbol');
  readonly outside = this.make('foreign', PRESENT, 'a value from outside');
  readonly unknown = this.make('foreign', PRESENT, 'the result of code that was not read');
  readonly blurred = this.make('foreign', PRESENT, 'one of many objects of the project');
  readonly dynamic = this.make('foreign', PRESENT, 'a value within reach of eval');
  readonly proxy = this.make('foreign', PRESENT, 'a proxy, or a value read from one');
  /** What `table[key]` finds when the key is `constructor` or `toString`. */
  readonly inherited = this.make('builtin', FUNCTION | OBJECT, 'an inherited built-in member');
  /** A member that the platform has and the tables do not list: see `unlisted.ts`. */
  readonly unlisted = this.make('builtin', PRESENT, 'a built-in member');
  private readonly named = new Map<string, Value>();
  private readonly accessors = { getter: new Map<Value, Value>(), setter: new Map<Value, Value>() };

  make(sort: Sort, kinds: Kinds, name: string, origin?: Instr): Value {
    const value = new Value(this.all.length, sort, kinds, name);
    value.origin = origin;
    value.isEscaped = sort === 'builtin' || sort === 'foreign';
    this.all.push(value);
    return value;
  }

  get hasAccessors(): boolean {
    return this.accessors.getter.size + this.accessors.setter.size > 0;
  }

  /** The nulls that come with a foreign value, and with whatever is read from it. */
  nullsOf(foreign: Value): Nulls {
    if (foreign === this.outside || foreign === this.blurred) return OUTSIDE_NULLS;
    return this.isActive(foreign) ? DYNAMIC_NULLS : UNKNOWN_NULLS;
  }

  /** Whether merely reading or writing a property of the value may run any code. */
  isActive(value: Value): boolean {
    return value === this.dynamic || value === this.proxy;
  }

  /** Whether a foreign value may be an object of the project that no outside code handed in, and so need not be mere data. */
  mayBeOwn(value: Value): boolean {
    return value === this.blurred || value === this.unknown;
  }

  literal(text: string): Value {
    if (!NAME_LIKE.test(text)) return this.string;
    return cached(this.named, `"${text}`, () => Object.assign(this.primitive(STRING, 'String'), { text }));
  }

  numberFor(value: number): Value {
    return Number.isSafeInteger(value) ? (value < 0 ? this.whole : this.count) : this.number;
  }

  /** Whether the project has a string with this text. */
  hasLiteral(text: string): boolean {
    return this.named.has(`"${text}`);
  }

  /** The one symbol that has a name, such as `Symbol.iterator`. */
  namedSymbol(name: string): Value {
    const key = symbolKey(name);
    return cached(this.named, key, () => Object.assign(this.primitive(SYMBOL, 'Symbol'), { key }));
  }

  builtin(owner: string): Value {
    return cached(this.named, owner, () => {
      const table = ownerNamed(owner);
      const kinds = table ? (table.call || table.construct ? FUNCTION : OBJECT) : FUNCTION | OBJECT;
      return Object.assign(this.make('builtin', kinds, owner), { owner });
    });
  }

  /** All objects that the platform makes with an owner as their prototype. */
  builtinInstance(owner: string): Value {
    const name = `a ${owner.replace(/^node:|\.prototype$/g, '')}`;
    const kinds = owner === 'Array.prototype' ? OBJECT : PLAIN;
    return cached(this.named, `new ${owner}`, () =>
      Object.assign(this.make('builtin', kinds, name), { owner, isBinary: BINARY.test(owner) }),
    );
  }

  builtinFunction(name: string, model: FunctionModel): Value {
    return cached(this.named, `${name}()`, () =>
      Object.assign(this.make('builtin', FUNCTION, name), { model, owner: 'Function.prototype' }),
    );
  }

  accessor(kind: 'getter' | 'setter', fn: Value): Value {
    return cached(this.accessors[kind], fn, () =>
      Object.assign(this.make('accessor', ACCESSOR, `a ${kind}`), { accessor: { kind, fn } }),
    );
  }

  private primitive(kinds: Kinds, wrapper: string): Value {
    return Object.assign(this.make('primitive', kinds, `a ${wrapper.toLowerCase()}`), {
      owner: `${wrapper}.prototype`,
    });
  }
}
