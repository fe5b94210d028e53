/** What the text of an opened source calls. See `opening.ts`. */

/** Evaluates code in some scope. */
export type Evaluator = (code: string) => unknown;

export interface Opened {
  readonly evaluate: Evaluator;
  /** For a class. */
  readonly type?: object;
}

interface Hooks {
  /** Classes are being made, or objects of them, and are to run none of their own code. */
  blank: boolean;
  /** What such a class extends. */
  parent: unknown;
  isLoading: boolean;
  /** With this set, a function only tells its scope, and returns. */
  ask: ((evaluate: Evaluator) => void) | undefined;
  /** By the number of a place: its calls while modules were loading, or the classes made of it. */
  readonly opened: Opened[][];
  open(place: number, evaluate: Evaluator, type?: object): boolean;
}

export const HOOKS = '__nulliusRestore';
export const CODE = '__nulliusCode';
export const EVALUATOR = `${CODE}=>eval(${CODE})`;
/** As long as `import.meta`, which evaluated code may not say. */
export const META = '__nulliusIM';

/** More calls than this are no module's way to set itself up. */
const MOST_CALLS = 500;

const made: Hooks = {
  blank: false,
  parent: undefined,
  isLoading: false,
  ask: undefined,
  opened: [],
  open(place, evaluate, type) {
    const known = this.opened[place];
    if (this.ask) this.ask(evaluate);
    else if (type || (this.isLoading && (known?.length ?? 0) < MOST_CALLS)) known?.push({ evaluate, type });
    return this.ask !== undefined;
  },
};

/** Two copies of this code share them. */
export function hooks(): Hooks {
  if (!(HOOKS in globalThis)) Object.defineProperty(globalThis, HOOKS, { value: made });
  return Reflect.get(globalThis, HOOKS) as Hooks;
}

export function whileBlank<Result>(parent: unknown, work: () => Result): Result {
  const before = { blank: hooks().blank, parent: hooks().parent };
  Object.assign(hooks(), { blank: true, parent });
  try {
    return work();
  } finally {
    Object.assign(hooks(), before);
  }
}

/** Any pattern of parameters can take it apart. */
const ANYTHING: object = new Proxy(function () {}, {
  get: (_, key) =>
    key === Symbol.iterator ? () => DUMMIES.values() : key === Symbol.toPrimitive ? () => '' : ANYTHING,
});
/** For a function that is called only to return at once. */
export const DUMMIES: readonly unknown[] = Array.from({ length: 12 }, () => ANYTHING);

/** A name from a file goes into code only if it is no more than a name. */
export function checkedName(name: unknown): string {
  if (typeof name === 'string' && /^#?[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name)) return name;
  throw new Error(`${JSON.stringify(name)} is not the name of a variable`);
}
