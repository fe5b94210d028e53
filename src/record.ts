/** `nullius/record`, which an application can always import. */
import { type Capture, CAPTURE_KEY } from './runtime/capture/settings.ts';

/** Writes a crash file for an error that the program has caught. It never throws, and does nothing unless the process is captured. */
export function record(error: unknown): void {
  (Reflect.get(process, Symbol.for(CAPTURE_KEY)) as Capture | undefined)?.record(error);
}
