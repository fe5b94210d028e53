import type { Progress } from '../analyse.ts';

type Listener = (progress: Progress) => void;

/** Makes one progress of that of several tasks, which have `total` files to judge between them. */
export function sharedListener(total: number, onProgress: Listener | undefined): Listener | undefined {
  if (!onProgress) return undefined;
  let begun = 0;
  return (progress) => {
    if (progress.stage === 'checking') begun = Math.min(begun + 1, total);
    onProgress(begun === 0 ? progress : { stage: 'checking', done: begun - 1, total });
  };
}
