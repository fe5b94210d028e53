/** The session of the current request, wherever a framework's middleware has put it. */
import { peek } from '../peek.ts';
import { isPlain } from './containers.ts';
import { maskedDigest } from './masks.ts';
import type { Memory } from './memory.ts';
import type { Trace } from './protocol.ts';

interface Holder {
  readonly session?: unknown;
  readonly sessionStore?: unknown;
}

export class Sessions {
  /** The framework's object for the request. */
  holder: Holder | undefined;
  private readonly stores = new WeakSet<object>();

  constructor(private readonly memory: Memory) {}

  /** The store that `express-session` has by default is a plain table, and so can be part of the snapshots. */
  noteStore(store: unknown): void {
    const table = peek(store, 'sessions');
    if (!isPlain(table) || this.stores.has(store as object)) return;
    this.stores.add(store as object);
    this.memory.add([[() => table]]);
  }

  take(): Trace['session'] {
    const { holder } = this;
    this.holder = undefined;
    try {
      if (!holder?.session && !holder?.sessionStore) return undefined;
      const text = JSON.stringify(holder.session ?? null, (key, value: unknown) =>
        key === 'cookie' ? undefined : value,
      );
      return { digest: maskedDigest(text), isKept: this.stores.has(holder.sessionStore as object) };
    } catch {
      return undefined;
    }
  }
}
