/**
 * What nullius and the app's process tell each other. Around each request, nullius sends `begin` and `end` to a secret path of the
 * app's own port. What cannot wait for that, such as the process's last words, is appended to a file of *notices*.
 */
import type { Json } from '../visit/request.ts';
import type { Conjunct, Variable } from './terms.ts';

export interface Settings {
  /** The folder that holds the copy of the project and its temporary folder. */
  readonly root: string;
  /** The user's own temporary folder, and the folders of the original project. */
  readonly temporary: string;
  readonly originals: readonly string[];
  readonly notices: string;
  readonly secretPath: string;
  /** How many points the sources have. A *point* is an offset in all of them, laid end to end. */
  readonly points: number;
  readonly allowed: Allowed;
}

export interface Allowed {
  readonly childProcesses: boolean;
  readonly hosts: readonly string[];
}

export interface Input {
  readonly variable: Variable;
  readonly value: Json;
}

export interface Begin {
  /** Counts the requests of the exploration. */
  readonly serial: number;
  readonly step: number;
  /** Of this request and of the earlier ones. With none, nothing is tracked, and the app runs and dies as it would by itself. */
  readonly inputs?: readonly Input[];
  /** The texts that the app may parse. */
  readonly texts: Readonly<Record<'query' | 'body' | 'cookie', string>>;
  /** Keep the last snapshot of the memory, and then go back to this one. */
  readonly keep: boolean;
  readonly restore?: number;
}

export interface Thrown {
  /** `caught` by the app's code, `handed` to the framework, or caught by nobody. `exit` is a call of `process.exit`. */
  readonly how: 'caught' | 'handed' | 'uncaught' | 'unhandled' | 'exit';
  /** Nothing of the app's would have kept the process alive. */
  readonly isFatal: boolean;
  readonly message: string;
  readonly stack: string;
  /** The statement that had last begun. */
  readonly after: number;
  /** Of the request that it came from, and the milliseconds since that began. */
  readonly serial: number;
  readonly delay: number;
}

export interface Route {
  /** `ALL` for any. */
  readonly method: string;
  /** With parameters as in `/users/:id`; or else a regular expression. */
  readonly path: string | { readonly pattern: string; readonly flags: string };
  /** What the routers above it are mounted on. */
  readonly prefix: string;
  /** What a schema says of it. */
  readonly fields?: readonly { readonly place: 'query' | 'body'; readonly name: string; readonly value?: Json }[];
}

export interface Observed extends Conjunct {
  /** The operand had a value that only this term has. */
  readonly isSure: boolean;
}

export interface Trace {
  readonly conjuncts: readonly Observed[];
  /** The statements that have begun since the last trace. */
  readonly statements: readonly number[];
  readonly last: number;
  readonly thrown: readonly Thrown[];
  /** The requests in whose course a guard has refused something. */
  readonly refused: readonly number[];
  /** The template that was last rendered, if the framework tells. */
  readonly template?: string;
  readonly wroteFiles: boolean;
  /** It has written to a connection of its own, as to a database, or to a file outside the copy. */
  readonly wroteOutside: boolean;
  /** The ports of this machine that the app has connected to. */
  readonly localPorts: readonly number[];
  /** Only when there are more than before. */
  readonly routes?: readonly Route[];
  readonly memory: { readonly snapshot: number; readonly digest: string };
  /** None where the request met no session. `isKept` says that the snapshots hold it. */
  readonly session?: { readonly digest: string; readonly isKept: boolean };
}

/** Of a request that has no answer yet. */
export interface Status {
  readonly last: number;
  readonly hasFailed: boolean;
}

export type Notice =
  | { readonly kind: 'listening'; readonly host: string; readonly port: number; readonly isSecure: boolean }
  | { readonly kind: 'refused'; readonly sort: 'connection' | 'process' | 'write'; readonly what: string }
  /** A loop that does not end. */
  | { readonly kind: 'stuck'; readonly point: number }
  | { readonly kind: 'exit'; readonly trace: Trace };
