import type { ShownFailure } from '../../explore-data.ts';

interface Look {
  /** A kind is never told by its colour alone. */
  readonly sign: string;
  readonly colour: string;
}

export const LOOKS: Record<ShownFailure['kind'], Look> = {
  crash: { sign: '✖', colour: 'confirmed' },
  error: { sign: '▲', colour: 'likely' },
  hang: { sign: '…', colour: 'likely' },
  html: { sign: '◇', colour: 'unproven' },
};
