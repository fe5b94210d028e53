/** The hooks for ES modules. Node runs them in a thread of their own. */
import type { InitializeHook, LoadHook } from 'node:module';
import type { MessagePort } from 'node:worker_threads';
import { sourceIn } from '../../instrument/module-hooks.ts';
import type { Settings } from '../../runtime/capture/settings.ts';
import { Rewriting } from './rewriting.ts';

export interface HooksData {
  readonly settings: Settings;
  /** Takes each rewritten file to the program's thread. */
  readonly port: MessagePort;
}

let rewriting: Rewriting | undefined;
/** These hooks may be in the chain several times, and only the outermost is to act. */
const loading = new Set<string>();

export const initialize: InitializeHook<HooksData | undefined> = (data) => {
  if (data) rewriting = new Rewriting(data.settings, (loaded) => data.port.postMessage(loaded, []));
};

export const load: LoadHook = async (url, context, next) => {
  if (!rewriting || loading.has(url)) return next(url, context);
  loading.add(url);
  try {
    const loaded = await next(url, context);
    const source = sourceIn(url, loaded);
    return source ? { ...loaded, source: await rewriting.transformLater(source) } : loaded;
  } finally {
    loading.delete(url);
  }
};
