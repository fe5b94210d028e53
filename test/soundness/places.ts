/** The dereferences of a file, read from its syntax with no help from the analysis. */
import { type Node, parseSync, Visitor } from 'oxc-parser';

export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly kind: 'member' | 'delete' | 'destructure' | 'iterate';
  /** The property, where the source names it. For an iteration, the variable that is iterated over. */
  readonly name: string | undefined;
  /** The offsets of a member's key, unless it is private. */
  readonly key?: { readonly start: number; readonly end: number };
}

export const nameOf = ({ file, line, column }: Pick<Place, 'file' | 'line' | 'column'>): string =>
  `${file}:${line}:${column}`;

function keyName(key: Node, computed: boolean): string | undefined {
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

/** In the order of the source. */
export function placesOf(file: string, text: string): Place[] {
  const places: Place[] = [];
  const deleted = new Set<Node>();
  const add = (start: number, details: Pick<Place, 'kind' | 'name' | 'key'>): void => {
    const before = text.slice(0, start);
    places.push({ file, line: before.split('\n').length, column: start - before.lastIndexOf('\n'), ...details });
  };
  const iterate = (iterable: Node | null, at = iterable): void => {
    if (at && iterable?.type === 'Identifier') add(at.start, { kind: 'iterate', name: iterable.name });
  };
  const spread = (elements: readonly (Node | null)[]): void => {
    for (const element of elements) if (element?.type === 'SpreadElement') iterate(element.argument);
  };
  new Visitor({
    UnaryExpression({ operator, argument }) {
      if (operator === 'delete') deleted.add(argument);
    },
    MemberExpression(node) {
      if (node.optional) return;
      const { property, computed } = node;
      const key = property.type === 'PrivateIdentifier' ? {} : { key: { start: property.start, end: property.end } };
      add(property.start, { kind: deleted.has(node) ? 'delete' : 'member', name: keyName(property, computed), ...key });
    },
    ObjectPattern({ properties: [first] }) {
      if (first?.type === 'Property')
        add(first.key.start, { kind: 'destructure', name: keyName(first.key, first.computed) });
    },
    AssignmentExpression({ left, right }) {
      if (left.type === 'ArrayPattern') iterate(right, left);
    },
    ForOfStatement: ({ right }) => iterate(right),
    YieldExpression({ delegate, argument }) {
      if (delegate) iterate(argument);
    },
    ArrayExpression: ({ elements }) => spread(elements),
    CallExpression: (node) => spread(node.arguments),
  }).visit(parseSync(file, text).program);
  return places.sort((a, b) => a.line - b.line || a.column - b.column);
}

/** A copy of the text that calls `reach` with the name of each member access that it comes to. */
export function traced(text: string, places: readonly Place[]): string {
  const edits = places.flatMap(({ key, name, ...place }) => {
    if (!key) return [];
    const call = `reach('${nameOf(place)}'), `;
    if (name === undefined) return [{ start: key.start, end: key.start, insert: call }];
    return [{ start: key.start - 1, end: key.end, insert: `[${call}'${name}']` }];
  });
  return edits.reduceRight(
    (result, { start, end, insert }) => result.slice(0, start) + insert + result.slice(end),
    text,
  );
}
