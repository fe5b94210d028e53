/** What the text of a regular expression says about its matches. */
import { type AST, parseRegExpLiteral, visitRegExpAST } from '@eslint-community/regexpp';
import { cached } from '../ir/collections.ts';

export interface Pattern {
  /** As a literal. */
  readonly text: string;
  /** The capturing groups, from the first on. A `certain` one takes part in every match. */
  readonly groups: readonly { readonly name: string | undefined; readonly isCertain: boolean }[];
  /** It matches every string, when the search starts at index 0. */
  readonly matchesAnything: boolean;
  /** No match has fewer characters. */
  readonly shortest: number;
  readonly isGlobal: boolean;
  /** With `g` or `y`, a search starts where the last one ended. */
  readonly isStateful: boolean;
}

/** The two places that every string has, as bits. */
type Places = number;
const START = 1;
const END = 2;

const read = new Map<string, Pattern | null>();

/** Undefined where the literal is not understood. */
export function readPattern({ pattern, flags }: { pattern: string; flags: string }): Pattern | undefined {
  const text = `/${pattern}/${flags}`;
  return cached(read, text, () => describe(text)) ?? undefined;
}

function describe(text: string): Pattern | null {
  try {
    const { pattern, flags } = parseRegExpLiteral(text);
    const groups: Pattern['groups'][number][] = [];
    visitRegExpAST(pattern, {
      onCapturingGroupEnter: (group) => groups.push({ name: group.name ?? undefined, isCertain: takesPart(group) }),
    });
    const matchesAnything = afterAny(pattern.alternatives, flags.sticky ? START : START | END, flags) !== 0;
    return {
      text,
      groups,
      matchesAnything,
      shortest: shortestOf(pattern),
      isGlobal: flags.global,
      isStateful: flags.global || flags.sticky,
    };
  } catch {
    return null;
  }
}

function takesPart({ parent }: AST.Node): boolean {
  if (!parent) return true;
  if (parent.type === 'Quantifier' && parent.min === 0) return false;
  if (parent.type === 'Assertion' && 'negate' in parent && parent.negate) return false;
  return !('alternatives' in parent && parent.alternatives.length > 1) && takesPart(parent);
}

function shortestOf(node: AST.Pattern | AST.Element): number {
  if (node.type === 'Assertion' || node.type === 'Backreference') return 0;
  if (node.type === 'Quantifier') return node.min * shortestOf(node.element);
  if ('alternatives' in node)
    return Math.min(...node.alternatives.map(({ elements }) => elements.reduce((sum, e) => sum + shortestOf(e), 0)));
  // With the flag `v`, a class may hold strings, the empty one too.
  return node.raw.includes('\\q{') ? 0 : 1;
}

/** The places that a match can reach from these, whatever the string. */
function afterAny(alternatives: readonly AST.Alternative[], from: Places, flags: AST.Flags): Places {
  return alternatives.reduce(
    (all, { elements }) => all | elements.reduce((places, element) => after(element, places, flags), from),
    0,
  );
}

function after(element: AST.Element, from: Places, flags: AST.Flags): Places {
  switch (element.type) {
    case 'Assertion':
      return from & (element.kind === 'start' ? START : element.kind === 'end' ? END : 0);
    case 'Group':
      return element.modifiers ? 0 : afterAny(element.alternatives, from, flags);
    case 'CapturingGroup':
      return afterAny(element.alternatives, from, flags);
    case 'Quantifier':
      if (element.min > 0) return 0;
      return from !== 0 && element.max === Infinity && isAnyCharacter(element.element, flags) ? from | END : from;
    default:
      return 0;
  }
}

function isAnyCharacter(element: AST.Element, { dotAll }: AST.Flags): boolean {
  if (element.type === 'CharacterSet') return element.kind === 'any' && dotAll;
  return (
    element.type === 'CharacterClass' && /^\[(?:\^|\\s\\S|\\S\\s|\\d\\D|\\D\\d|\\w\\W|\\W\\w)\]$/.test(element.raw)
  );
}
