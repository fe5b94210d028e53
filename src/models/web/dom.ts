/** Documents, and what selects or watches a part of one. */
import type { FunctionModel, Table } from '../model.ts';
import {
  arrayOf,
  builtin,
  DATA,
  defineClass,
  each,
  escaping,
  FIRST,
  instanceOf,
  keeping,
  type Members,
  openClass,
  pure,
  quietly,
  seldomNull,
  throwing,
  value,
} from '../rows.ts';
import { BY_ID, ELEMENT, FINDING, FRAGMENT, NODE, PARENT, RECTANGLE, SEARCHABLE } from './nodes.ts';

const RANGE = instanceOf('Range');
const HTML_ELEMENT = instanceOf('HTMLElement');

/** Null only for a document that no window shows. */
export const GET_SELECTION: FunctionModel = quietly(pure(instanceOf('Selection'), 'null'));

const DOCUMENTS: Table = {
  ...openClass('Document', {
    parent: 'Node',
    members: {
      ...PARENT,
      ...SEARCHABLE,
      ...BY_ID,
      ...each(
        'characterSet compatMode contentType cookie readyState referrer title URL visibilityState',
        value('string'),
      ),
      hidden: value('boolean'),
      // Null while the document is being parsed, or after a script has removed them.
      ...each('body head', seldomNull(HTML_ELEMENT)),
      ...each('activeElement documentElement scrollingElement', seldomNull(ELEMENT)),
      currentScript: { value: [ELEMENT, 'null'], when: 'in a module, and in a callback' },
      defaultView: seldomNull('object'),
      ...each('forms images links scripts', value(instanceOf('HTMLCollection'))),
      getElementsByName: pure({ instance: 'NodeList.elements' }),
      elementFromPoint: { ...FINDING, when: 'when the point is outside the viewport' },
      elementsFromPoint: pure(arrayOf(ELEMENT)),
      ...each('createElement createElementNS', escaping(ELEMENT)),
      createTextNode: pure(instanceOf('Text')),
      createComment: pure(instanceOf('CharacterData')),
      createAttribute: throwing(instanceOf('Attr')),
      createDocumentFragment: pure(FRAGMENT),
      createEvent: throwing(instanceOf('Event')),
      createRange: pure(RANGE),
      createTreeWalker: keeping(instanceOf('TreeWalker')),
      importNode: escaping(NODE),
      adoptNode: escaping(FIRST),
      getSelection: GET_SELECTION,
      hasFocus: pure('boolean'),
      execCommand: escaping('boolean'),
    },
  }),
  document: {
    inherits: 'Document.prototype',
    members: { ...BY_ID, createElement: escaping(HTML_ELEMENT), location: builtin('location') },
  },
  ...defineClass('DOMParser', {
    construct: pure(instanceOf('DOMParser')),
    members: { parseFromString: pure(instanceOf('Document')) },
  }),
  ...openClass('TreeWalker', {
    members: {
      ...each('currentNode root', value(NODE)),
      ...each('firstChild lastChild nextNode nextSibling parentNode previousNode previousSibling', {
        ...escaping(NODE, 'null'),
        when: 'when there is no such node',
      }),
    },
  }),
};

const SELECTIONS: Table = {
  ...openClass('Range', {
    members: {
      ...each('commonAncestorContainer endContainer startContainer', value(NODE)),
      ...each('endOffset startOffset', value('number')),
      collapsed: value('boolean'),
      ...each(
        `collapse detach selectNode selectNodeContents setEnd setEndAfter setEndBefore setStart setStartAfter
         setStartBefore`,
        keeping('void'),
      ),
      ...each('deleteContents insertNode surroundContents', escaping('void')),
      ...each('cloneContents createContextualFragment extractContents', escaping(FRAGMENT)),
      cloneRange: pure(RANGE),
      ...each('compareBoundaryPoints comparePoint', throwing('number')),
      ...each('intersectsNode isPointInRange', pure('boolean')),
      getBoundingClientRect: pure(RECTANGLE),
      getClientRects: pure(instanceOf('DOMRectList')),
      toString: pure('string'),
    },
  }),
  ...openClass('Selection', {
    members: {
      ...each('anchorNode focusNode', { value: [NODE, 'null'], when: 'when nothing is selected' }),
      ...each('anchorOffset focusOffset rangeCount', value('number')),
      isCollapsed: value('boolean'),
      type: value('string'),
      getRangeAt: throwing(RANGE),
      containsNode: pure('boolean'),
      // Moving the selection may move the focus, which dispatches events.
      ...each(
        `addRange collapse collapseToEnd collapseToStart deleteFromDocument empty extend removeAllRanges removeRange
         selectAllChildren setBaseAndExtent`,
        escaping('void'),
      ),
      toString: pure('string'),
    },
  }),
};

function observer(name: string, members: Members): Table {
  return defineClass(name, {
    construct: { ...keeping(instanceOf(name)), inspects: true },
    members: { observe: { ...keeping('void'), inspects: true }, disconnect: pure('void'), ...members },
  });
}

const OBSERVERS: Table = {
  ...observer('MutationObserver', { takeRecords: pure(arrayOf(DATA)) }),
  ...observer('IntersectionObserver', { takeRecords: pure(arrayOf(DATA)), unobserve: pure('void') }),
  ...observer('ResizeObserver', { unobserve: pure('void') }),
};

export const DOM: Table = { ...DOCUMENTS, ...SELECTIONS, ...OBSERVERS };
