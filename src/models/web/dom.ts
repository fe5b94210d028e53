import type { FunctionModel, Table } from '../model.ts';
import { builtin, defineClass, each, escaping, FIRST, instanceOf, type Members, pure, SECOND, value } from '../rows.ts';
import { URL_PARTS } from './url.ts';

const ELEMENT = instanceOf('Element');
const FINDING: FunctionModel = { returns: [ELEMENT, 'null'], when: 'when no element matches' };

// Changing the tree runs the callbacks of custom elements and may dispatch events, so each change escapes.
const PARENT: Members = {
  querySelector: FINDING,
  querySelectorAll: pure(instanceOf('NodeList')),
  ...each('getElementsByClassName getElementsByTagName', pure('object')),
  ...each('append prepend replaceChildren', escaping('void')),
};

const NODES: Table = {
  ...defineClass('Node', {
    parent: 'EventTarget',
    members: {
      nodeName: value('string'),
      nodeType: value('number'),
      childNodes: value(instanceOf('NodeList')),
      ...each('firstChild lastChild nextSibling previousSibling parentNode', {
        value: [instanceOf('Node'), 'null'],
        when: 'when there is no such node',
      }),
      nodeValue: { value: ['string', 'null'], when: 'for an element or a document' },
      ...each('appendChild insertBefore removeChild', escaping(FIRST)),
      replaceChild: escaping(SECOND),
      cloneNode: escaping('object'),
      ...each('contains hasChildNodes', pure('boolean')),
    },
  }),
  ...defineClass('NodeList', {
    indexed: [instanceOf('Node'), 'missing'],
    members: {
      length: value('number'),
      item: { returns: [instanceOf('Node'), 'null'], when: 'when the index is out of range' },
      forEach: {
        returns: ['void'],
        calls: [{ callee: 0, with: [['object'], ['number'], ['this']], receiver: SECOND }],
      },
    },
  }),
  ...defineClass('Element', {
    parent: 'Node',
    members: {
      ...PARENT,
      ...each('id innerHTML outerHTML tagName textContent', value('string')),
      ...each('attributes children classList', value('object')),
      closest: FINDING,
      getAttribute: { returns: ['string', 'null'], when: 'when the element has no such attribute' },
      ...each('hasAttribute matches', pure('boolean')),
      ...each('after before remove removeAttribute replaceWith setAttribute', escaping('void')),
      getBoundingClientRect: pure('object'),
    },
  }),
  // The elements of HTML, SVG and MathML have a style; one of any other namespace does not.
  ...defineClass('HTMLElement', { parent: 'Element', members: each('dataset style', value('object')) }),
};

export const DOM: Table = {
  ...NODES,
  document: {
    inherits: 'Node.prototype',
    members: {
      ...PARENT,
      getElementById: { ...FINDING, when: 'when no element has that id' },
      createElement: escaping(instanceOf('HTMLElement')),
      createElementNS: escaping(ELEMENT),
      ...each('createComment createDocumentFragment createTextNode', pure(instanceOf('Node'))),
      ...each('cookie readyState referrer title URL', value('string')),
      location: builtin('location'),
    },
  },
  location: { members: { ...URL_PARTS, ...each('assign reload replace', escaping('void')), toString: pure('string') } },
  navigator: { others: ['outside'], members: each('language platform userAgent', value('string')) },
  ...defineClass('Storage', {
    others: ['outside'],
    members: {
      length: value('number'),
      getItem: { returns: ['string', 'null'], when: 'when nothing is stored under the key' },
      key: { returns: ['string', 'null'], when: 'when the index is out of range' },
      ...each('clear removeItem setItem', pure('void')),
    },
  }),
};
