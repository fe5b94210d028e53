/**
 * A fixture carries its answers in comments:
 *
 *     return user.name; // expect likely:null-literal .name; crash: nameOf('nobody')
 *
 * The reason is optional, and `[]` stands for a place without a property. A place of another rule has that rule's name
 * instead, as in `// expect safe missing-method`. `crash:` is an expression over the fixture's exports that must throw at
 * this very place.
 */
export interface Mark {
  readonly file: string;
  readonly line: number;
  readonly verdict: string;
  readonly reason: string | undefined;
  readonly rule: string;
  readonly property: string | undefined;
  readonly crash: string | undefined;
}

const MARK = /\/\/ expect (\w+)(?::([\w-]+))? (?:\.([\w#]+)|\[\]|([a-z-]+))(?:; crash: (.*))?$/;

export function marksIn(file: string, text: string): Mark[] {
  return text.split('\n').flatMap((source, index) => {
    if (!source.includes('// expect')) return [];
    const [, verdict, reason, property, rule = 'null-dereference', crash] = MARK.exec(source) ?? [];
    if (!verdict) throw new Error(`${file}:${index + 1} has a malformed mark`);
    return [{ file, line: index + 1, verdict, reason, rule, property, crash }];
  });
}
