/** What one function may grow to. `docs/limits.md` states these. */

/** A file is past a limit. It is skipped, like one with a syntax error. */
export class TooLarge extends Error {
  constructor(
    message: string,
    readonly pos: number,
  ) {
    super(message);
  }
}

/** Each variable that is assigned on some of the paths to a join needs an operand for every one of them. */
export const MOST_PHI_OPERANDS = 30_000_000;
