/** The tool cannot do its job because of what it was given. The message is one line, written for the user. */
export class UsageError extends Error {
  override name = 'UsageError';
}
