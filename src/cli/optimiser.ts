import { createRequire } from 'node:module';

export const LESS_INLINING = '--max-inlined-bytecode-size-cumulative=200';

/**
 * A run is short and its hot code is large, so V8's optimiser spends more on inlining than that gives back: a quarter of the
 * processor time. The flag holds for the whole process, so the library leaves it alone. A run without a worker skips it too.
 */
export function inlineLess(): void {
  process.once('worker', () => {
    const v8 = createRequire(import.meta.url)('node:v8') as typeof import('node:v8');
    v8.setFlagsFromString(LESS_INLINING);
  });
}
