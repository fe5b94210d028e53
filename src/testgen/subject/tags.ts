/** The tags of a JSDoc comment that give a name a type. */
import { leadingType } from '../../frontend/declared.ts';

export interface Tag {
  readonly tag: 'param' | 'property' | 'typedef' | 'returns';
  /** With dots for a member, as in `options.depth`. */
  readonly name: string;
  /** As TypeScript would write it. */
  readonly type: string;
  readonly isOptional: boolean;
}

const TAGS: Readonly<Record<string, Tag['tag']>> = {
  param: 'param',
  arg: 'param',
  argument: 'param',
  prop: 'property',
  property: 'property',
  typedef: 'typedef',
  return: 'returns',
  returns: 'returns',
};

export function tagsIn(doc: string): Tag[] {
  const text = doc.replace(/^\s*\*/gm, '');
  return [...text.matchAll(/@(\w+)\s+/g)].flatMap(({ 0: opening, 1: word = '', index }) => {
    const rest = text.slice(index + opening.length);
    const braced = leadingType(rest);
    const [, bracket, name = ''] = /^\s*(\[?)\s*([\w$.]+)/.exec(rest.slice(braced.length)) ?? [];
    const tag = Object.hasOwn(TAGS, word) ? TAGS[word] : undefined;
    if (!tag || (name === '' && tag !== 'returns')) return [];
    return [
      { tag, name, type: asTypeScript(braced.slice(1, -1)), isOptional: bracket === '[' || braced.endsWith('=}') },
    ];
  });
}

function asTypeScript(type: string): string {
  return type
    .trim()
    .replace(/^\.\.\.|=$/g, '')
    .replaceAll('.<', '<')
    .replaceAll('*', 'any')
    .replace(/(?<=\w)[~#](?=\w)/g, '.')
    .replace(/^\?(.+)/, '$1 | null')
    .replace(/!(?=\w)/g, '')
    .replace(/\bfunction\b.*/, 'Function');
}
