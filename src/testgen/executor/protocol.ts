/** What passes between the executor and the process that runs generated code. */
import type { Member } from '../../runtime/values/members.ts';
import type { Value } from '../../runtime/values/value.ts';

/** What a rewritten file knows its runtime by, where there is no file of it. */
export const RUNTIME_KEY = 'nullius:executor';

/** A source of the project as CommonJS. Paths are those in the sandbox copy. */
export interface Compiled {
  readonly path: string;
  readonly code: string;
  /** By specifier: the source that it leads to, or nothing for a dependency. */
  readonly imports: ReadonlyMap<string, string | undefined>;
  /** Node would run it as an ES module. */
  readonly isModule: boolean;
  /** It has an `await` at its top level. */
  readonly awaits: boolean;
}

export interface Entry {
  readonly path: string;
  /** It has exports by name, as opposed to one `module.exports`. */
  readonly hasNames: boolean;
}

export interface Setup {
  /** With none, Node itself loads the entries, and only once. */
  readonly sources: readonly Compiled[];
  readonly entries: readonly Entry[];
  readonly blockCount: number;
  /** With the real clock, chance is real too. */
  readonly clock: 'virtual' | 'real';
  /** How many virtual milliseconds a script may wait. */
  readonly patience: number;
  /** The only folders that may be written to. */
  readonly writable: readonly string[];
  /** A script that starts another runtime, whose hooks join the executor's. */
  readonly companion?: string;
  /** The process is to seem another one, on another machine, with this working folder. */
  readonly disguise?: string;
  /** Node may start its thread for the hooks of ES modules. */
  readonly hasHooks?: boolean;
}

/** What a script must not depend on. */
export interface Conditions {
  readonly now: number;
  /** By how much each look at the clock moves it. */
  readonly drift: number;
  /** Short timers fire before immediates and the work of the system, as on a busy machine. */
  readonly isSlow?: boolean;
  /** A seed, or always the least or the greatest number. */
  readonly chance: number | 'least' | 'greatest';
}

export interface Script {
  /** The body of an async function. It has `$`, which is a `Stage`, and Node's strict `assert`. */
  readonly code: string;
  /** The entries that it needs. */
  readonly entries: readonly number[];
  /** All modules of the project are loaded anew for it. */
  readonly isFresh?: boolean;
  /** Its outcome is to have the values that it saw. */
  readonly sees?: boolean;
  /** Its outcome is to list what the first of its entries exports. */
  readonly surveys?: boolean;
  /** A property that a primitive or a made-up object lacks is null, so that a crash shows where its value is from. */
  readonly fillsGaps?: boolean;
  /** It is refused too for what it would do to a real process, then or later. With `all-files`, every file seems to exist. */
  readonly audit?: 'plain' | 'all-files';
  readonly conditions?: Conditions;
  /** In place of all else: the function `perform` of a module of ours is called with the input and a `Watch`. The process then ends. */
  readonly task?: { readonly module: string; readonly input: unknown; readonly milliseconds: number };
}

export interface Watch {
  /** What has gone wrong since it was last asked: something forbidden, or else an error that was left to the process. */
  take(onlyForbidden?: boolean): string | undefined;
}

export interface Type {
  readonly key: string;
  /** Its class and those above it; none for a literal. */
  readonly names: readonly string[];
  readonly members: readonly Member[];
  /** The public properties that hold something else than a function. */
  readonly fields: readonly string[];
  /** The function that it is. */
  readonly callable?: Pick<Member, 'fn' | 'arity'>;
  readonly isIterable: boolean;
}

/** In place of a type's key, for a result that has no methods and may yet be worth passing on. */
export const DATA = 'data';

/** An object that a step gave, or a part of it, on which something can be called. */
export interface Offer {
  readonly step: number;
  readonly path: readonly string[];
  readonly type: string;
  /** It lies in a field of an object that has methods, and so may not be meant for users. */
  readonly isInside?: boolean;
}

export interface Exported {
  readonly path: readonly string[];
  readonly does: 'call' | 'new' | 'value';
  readonly fn: number | undefined;
  readonly arity: number;
  /** What a function calls itself. */
  readonly name: string;
  /** For a value that is an instance. */
  readonly type?: string;
}

export type Ending =
  | 'returned'
  /** With an error that a programmer wrote; or else it `crashed`. */
  | 'threw'
  | 'crashed'
  /** It waits for something that does not come. */
  | 'stuck'
  /** It tried what is not allowed, changed the built-ins, or ran out of steps, time or memory. */
  | 'refused'
  /** One of its entries could not be loaded. */
  | 'unloaded';

export interface Outcome {
  readonly ending: Ending;
  /** For the last two endings: why. */
  readonly cause?: string;
  /** How many steps came to their end. */
  readonly steps: number;
  readonly error?: Value;
  /** An exception or a rejection was left to the process. */
  readonly isStray?: boolean;
  /** It left a timer that would keep a process alive. */
  readonly lingers?: boolean;
  /** How many virtual milliseconds went by after its end, until all was quiet. */
  readonly aftermath?: number;
  /** The aim whose crash nobody caught, and the value that it met. */
  readonly crash?: Crash;
  readonly blocks: Uint32Array;
  /** The steps that gave a promise. */
  readonly promises: readonly number[];
  readonly offers: readonly Offer[];
  /** Those that this process has not told of before. */
  readonly types: readonly Type[];
  /** The numbers of the assertions that failed. */
  readonly failed: readonly number[];
  readonly seen?: Seen;
  readonly exports?: readonly Exported[];
  /** What a task gave. */
  readonly answer?: unknown;
}

export interface Crash {
  readonly aim: number;
  readonly with: 'null' | 'undefined' | 'other';
}

export interface Seen {
  /** Each step's result, as it was right after it. */
  readonly results: readonly Value[];
  /** What the script looked at; `hidden` where that threw. */
  readonly looks: readonly Value[];
  /** For each callback: the arguments of its calls, and how many of those came before the script's end. */
  readonly calls: readonly { readonly args: Value; readonly prompt: number }[];
}

/** With `isEager`, each outcome is sent at once, so that it is known which script has ended the process. */
export type Request = { readonly setup: Setup } | { readonly scripts: readonly Script[]; readonly isEager: boolean };

/** After one that `isLast`, the process is of no more use. */
export interface Reply {
  readonly outcomes: readonly Outcome[];
  readonly isLast: boolean;
}

/** The cause for which an audit refuses a script that does no other harm. */
export const THROWS_LATER = 'it throws later';

export const refusal = (cause: string, ending: Ending = 'refused'): Outcome => ({
  ending,
  cause,
  steps: 0,
  blocks: new Uint32Array(),
  promises: [],
  offers: [],
  types: [],
  failed: [],
});
