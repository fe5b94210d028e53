/** What a captured process loads, with the parser, when it meets a file that is not in the cache. */
import { type Loaded, rewriteInPlace } from '../../instrument/rewrite/in-place.ts';
import { CAPTURE_KEY } from '../../runtime/capture/settings.ts';
import { type Choice, placeProbes } from './place-probes.ts';

export function rewriteForCapture(file: Loaded, choice: Choice): string {
  return rewriteInPlace(file, CAPTURE_KEY, (rewriter, syntax) => placeProbes(rewriter, syntax, choice));
}
