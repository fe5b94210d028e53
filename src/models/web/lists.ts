/** The lists and maps that nodes hand out. */
import type { Flow, Member, Owner, Table } from '../model.ts';
import {
  each,
  escaping,
  instanceOf,
  iteratorOf,
  type Members,
  openClass,
  pairOf,
  pure,
  SECOND,
  value,
} from '../rows.ts';
import { ELEMENT, NODE, RECTANGLE } from './nodes.ts';

function list(element: Flow, members: Members = {}): Pick<Owner, 'indexed' | 'members'> {
  const item: Member = { returns: [element, 'null'], when: 'when the index is out of range' };
  return { indexed: [element, 'missing'], members: { length: value('number'), item, ...members } };
}

function iterable(element: Flow): Members {
  return {
    keys: pure(iteratorOf('number')),
    values: pure(iteratorOf(element)),
    entries: pure(iteratorOf(pairOf('number', element))),
    forEach: { returns: ['void'], calls: [{ callee: 0, with: [[element], ['number'], ['this']], receiver: SECOND }] },
  };
}

const ATTRIBUTE = instanceOf('Attr');

export const LISTS: Table = {
  ...openClass('NodeList', list(NODE, iterable(NODE))),
  'NodeList.elements': { inherits: 'NodeList.prototype', ...list(ELEMENT, iterable(ELEMENT)) },
  ...openClass(
    'HTMLCollection',
    list(ELEMENT, { namedItem: { returns: [ELEMENT, 'null'], when: 'when no element has that name' } }),
  ),
  ...openClass(
    'NamedNodeMap',
    list(ATTRIBUTE, { getNamedItem: { returns: [ATTRIBUTE, 'null'], when: 'when there is no such attribute' } }),
  ),
  ...openClass('DOMRectList', list(RECTANGLE)),
  ...openClass('DOMRect', { members: each('bottom height left right top width x y', value('number')) }),
  // Not `indexed`, since a computed key mostly picks a method here.
  ...openClass('DOMTokenList', {
    members: {
      ...list('string', iterable('string')).members,
      value: value('string'),
      contains: pure('boolean'),
      ...each('add remove', escaping('void')),
      ...each('replace toggle', escaping('boolean')),
      toString: pure('string'),
    },
  }),
  ...openClass('DOMStringMap', { others: ['string', 'undefined'], when: 'when the element has no such attribute' }),
  ...openClass('CSSStyleDeclaration', {
    members: {
      ...each(
        `cssText background backgroundColor backgroundImage border borderColor borderRadius borderWidth bottom boxSizing
         color cursor direction display font fontFamily fontSize fontStyle fontWeight height left lineHeight margin
         marginBottom marginLeft marginRight marginTop maxHeight maxWidth minHeight minWidth opacity overflow overflowX
         overflowY padding paddingBottom paddingLeft paddingRight paddingTop pointerEvents position right textAlign
         textDecoration top transform transition transitionDuration visibility whiteSpace width zIndex`,
        value('string'),
      ),
      length: value('number'),
      ...each('getPropertyPriority getPropertyValue item', pure('string')),
      removeProperty: escaping('string'),
      setProperty: escaping('void'),
    },
  }),
};
