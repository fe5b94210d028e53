/** Names for variables. */
const RESERVED =
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return static super
  switch this throw true try typeof undefined var void while with yield
  $ __dirname __filename assert createRequire describe expect exports it jest module require sleep test until`.split(
    /\s+/,
  );

/** Hands out names that differ from each other, from those of the test runners, and from the globals. */
export class Names {
  private readonly taken: Set<string>;

  constructor(taken: Iterable<string> = []) {
    this.taken = new Set([...RESERVED, ...taken]);
  }

  take(wish: string): string {
    const stem = wish.replace(/[^\w$]+(.?)/g, (_, next: string) => next.toUpperCase()).replace(/^(?=\d|$)/, 'value');
    let name = stem;
    for (let count = 2; this.taken.has(name) || name in globalThis; count++) name = stem + count;
    this.taken.add(name);
    return name;
  }
}

/** `URLParser` gives `urlParser`. */
export const uncapitalised = (name: string): string =>
  name.replace(/^[A-Z]+?(?=[A-Z][a-z]|[^A-Z]|$)/, (start) => start.toLowerCase());
