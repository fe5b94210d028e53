/** The tool cannot do its job because of what it was given. The message is one line, written for the user. */
export class UsageError extends Error {
  override name = 'UsageError';

  /** `quoted` is what another program has printed. */
  constructor(
    message: string,
    readonly quoted = '',
  ) {
    super(message);
  }
}
