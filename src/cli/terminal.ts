/** What is used of standard output and standard error. */
export interface Screen {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/** As in Node itself, FORCE_COLOR goes before NO_COLOR. */
export function usesColour(screen: Screen, env: NodeJS.ProcessEnv): boolean {
  if (env.FORCE_COLOR) return env.FORCE_COLOR !== '0' && env.FORCE_COLOR !== 'false';
  return !env.NO_COLOR && understandsEscapes(screen, env);
}

export function understandsEscapes(screen: Screen, env: NodeJS.ProcessEnv): boolean {
  return screen.isTTY === true && env.TERM !== 'dumb';
}
