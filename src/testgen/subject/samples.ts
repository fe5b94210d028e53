/** Texts that a regular expression is likely to match. Assertions are passed over. */
import { type AST, parseRegExpLiteral } from '@eslint-community/regexpp';
import { attempt } from '../../project/attempt.ts';
import { Random } from '../random.ts';

const TRIES = 5;
const LONGEST = 60;
const CHARACTERS = 'abcxyzAB0123456789 -_.,:/%#'.split('');

export function samplesOf({ pattern, flags }: { pattern: string; flags: string }): string[] {
  const parsed = attempt(() => parseRegExpLiteral(`/${pattern}/${flags}`));
  if (!parsed) return [];
  const random = new Random(pattern.length);
  const samples = Array.from({ length: TRIES }, (_, index) => sampleOf(parsed.pattern, random, index > 0));
  return [...new Set(samples)].filter((sample) => sample.length <= LONGEST);
}

/** Without `isFree`, everything is as short as it can be. */
function sampleOf(node: AST.Node, random: Random, isFree: boolean): string {
  const inner = (part: AST.Node | undefined): string => (part ? sampleOf(part, random, isFree) : '');
  switch (node.type) {
    case 'Pattern':
    case 'Group':
    case 'CapturingGroup':
      return inner(random.pick(node.alternatives));
    case 'Alternative':
      return node.elements.map(inner).join('');
    case 'Quantifier': {
      const count = Math.min(node.max, LONGEST + 1, node.min + (isFree ? random.below(3) : 0));
      let text = '';
      for (let turn = 0; turn < count && text.length <= LONGEST; turn++) text += inner(node.element);
      return text;
    }
    case 'Character':
      return String.fromCodePoint(node.value);
    case 'CharacterClassRange':
      return String.fromCodePoint(node.min.value + random.below(Math.min(node.max.value - node.min.value + 1, 6)));
    case 'CharacterClass':
      return node.negate ? someOf(node.raw, random) : inner(random.pick<AST.Node>(node.elements));
    case 'CharacterSet':
      return someOf(node.raw, random);
    default:
      return '';
  }
}

function someOf(set: string, random: Random): string {
  const test = attempt(() => new RegExp(set, set.includes('\\p') ? 'u' : ''));
  const fitting = CHARACTERS.filter((character) => test?.test(character));
  return random.pick(fitting.slice(0, 4)) ?? '';
}
