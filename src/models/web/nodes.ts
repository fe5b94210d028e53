/**
 * The nodes of the DOM. Changing the tree or an attribute runs the callbacks of custom elements and may dispatch
 * events, so each change escapes.
 */
import type { FunctionModel, Member, Table } from '../model.ts';
import {
  arrayOf,
  DATA,
  each,
  escaping,
  FIRST,
  inspecting,
  instanceOf,
  type Members,
  openClass,
  pure,
  quietly,
  SECOND,
  seldomNull,
  throwing,
  value,
} from '../rows.ts';

export const NODE = instanceOf('Node');
export const ELEMENT = instanceOf('Element');
export const FRAGMENT = instanceOf('DocumentFragment');
export const RECTANGLE = instanceOf('DOMRect');
export const STYLE = instanceOf('CSSStyleDeclaration');
export const FINDING: FunctionModel = { returns: [ELEMENT, 'null'], when: 'when no element matches' };
export const BY_ID: Members = { getElementById: { ...FINDING, when: 'when no element has that id' } };

const NO_ELEMENT: Member = { value: [ELEMENT, 'null'], when: 'when there is no such element' };
const COLLECTION = instanceOf('HTMLCollection');

export const PARENT: Members = {
  querySelector: FINDING,
  querySelectorAll: pure({ instance: 'NodeList.elements' }),
  children: value(COLLECTION),
  childElementCount: value('number'),
  ...each('firstElementChild lastElementChild', NO_ELEMENT),
  ...each('append prepend replaceChildren', escaping('void')),
};

export const SEARCHABLE: Members = each(
  'getElementsByClassName getElementsByTagName getElementsByTagNameNS',
  pure(COLLECTION),
);

const CHILD: Members = {
  ...each('nextElementSibling previousElementSibling', NO_ELEMENT),
  ...each('after before remove replaceWith', escaping('void')),
  ownerDocument: value(instanceOf('Document')),
  textContent: value('string'),
};

const NODE_CONSTANTS: Members = each(
  `ELEMENT_NODE ATTRIBUTE_NODE TEXT_NODE CDATA_SECTION_NODE PROCESSING_INSTRUCTION_NODE COMMENT_NODE DOCUMENT_NODE
   DOCUMENT_TYPE_NODE DOCUMENT_FRAGMENT_NODE DOCUMENT_POSITION_DISCONNECTED DOCUMENT_POSITION_PRECEDING
   DOCUMENT_POSITION_FOLLOWING DOCUMENT_POSITION_CONTAINS DOCUMENT_POSITION_CONTAINED_BY`,
  value('number'),
);

const BASE = openClass('Node', {
  parent: 'EventTarget',
  statics: NODE_CONSTANTS,
  members: {
    ...NODE_CONSTANTS,
    ...each('baseURI nodeName', value('string')),
    nodeType: value('number'),
    isConnected: value('boolean'),
    childNodes: value(instanceOf('NodeList')),
    ...each('firstChild lastChild nextSibling previousSibling parentNode', {
      value: [NODE, 'null'],
      when: 'when there is no such node',
    }),
    parentElement: NO_ELEMENT,
    // Whether these are null follows from the sort of node, which code mostly knows or has tested.
    ...each('nodeValue textContent', seldomNull('string')),
    ownerDocument: seldomNull(instanceOf('Document')),
    ...each('appendChild insertBefore removeChild', escaping(FIRST)),
    replaceChild: escaping(SECOND),
    cloneNode: escaping(NODE),
    normalize: escaping('void'),
    getRootNode: inspecting(NODE),
    compareDocumentPosition: pure('number'),
    ...each('contains hasChildNodes isEqualNode isSameNode', pure('boolean')),
  },
});

/** Only a canvas has it, and an element's class is not known from its making. */
const CANVAS_METHOD: Members = { getContext: value({ builtin: 'HTMLCanvasElement.getContext' }, 'missing') };

const ELEMENT_CLASSES: Table = {
  ...openClass('Element', {
    parent: 'Node',
    members: {
      ...PARENT,
      ...SEARCHABLE,
      ...CHILD,
      ...CANVAS_METHOD,
      ...each('id innerHTML localName outerHTML slot tagName', value('string')),
      // That of an SVG element is an object.
      className: value('string', DATA),
      ...each('namespaceURI prefix', seldomNull('string')),
      ...each(
        'clientHeight clientLeft clientTop clientWidth scrollHeight scrollLeft scrollTop scrollWidth',
        value('number'),
      ),
      attributes: value(instanceOf('NamedNodeMap')),
      classList: value(instanceOf('DOMTokenList')),
      shadowRoot: seldomNull(instanceOf('ShadowRoot')),
      // The elements of HTML, SVG and MathML have these; one of any other namespace does not.
      style: value(STYLE, 'missing'),
      dataset: value(instanceOf('DOMStringMap'), 'missing'),
      closest: FINDING,
      ...each('getAttribute getAttributeNS', {
        returns: ['string', 'null'],
        when: 'when the element has no such attribute',
      }),
      getAttributeNode: { returns: [instanceOf('Attr'), 'null'], when: 'when the element has no such attribute' },
      getAttributeNames: pure(arrayOf('string')),
      ...each('hasAttribute hasAttributeNS hasAttributes hasPointerCapture matches', pure('boolean')),
      ...each(
        'insertAdjacentHTML insertAdjacentText removeAttribute removeAttributeNS setAttribute setAttributeNS',
        escaping('void'),
      ),
      insertAdjacentElement: quietly(escaping(SECOND, 'null')),
      toggleAttribute: escaping('boolean'),
      cloneNode: escaping(ELEMENT),
      attachShadow: escaping(instanceOf('ShadowRoot')),
      ...each('releasePointerCapture setPointerCapture', throwing('void')),
      getBoundingClientRect: pure(RECTANGLE),
      getClientRects: pure(instanceOf('DOMRectList')),
    },
  }),
  ...openClass('HTMLElement', {
    parent: 'Element',
    members: {
      style: value(STYLE),
      dataset: value(instanceOf('DOMStringMap')),
      ...each('className contentEditable dir innerText lang title', value('string')),
      ...each('offsetHeight offsetLeft offsetTop offsetWidth tabIndex', value('number')),
      ...each('draggable isContentEditable', value('boolean')),
      hidden: value('boolean', 'string'),
      offsetParent: { value: [ELEMENT, 'null'], when: 'when the element is hidden, fixed or detached' },
      cloneNode: escaping(instanceOf('HTMLElement')),
      ...each('blur click focus', escaping('void')),
    },
  }),
};

const OTHER_NODES: Table = {
  ...openClass('CharacterData', {
    parent: 'Node',
    members: {
      ...CHILD,
      ...each('data nodeValue', value('string')),
      length: value('number'),
      substringData: throwing('string'),
      ...each('appendData deleteData insertData replaceData', throwing('void')),
    },
  }),
  ...openClass('Text', {
    parent: 'CharacterData',
    members: { wholeText: value('string'), splitText: escaping(instanceOf('Text')) },
  }),
  ...openClass('Attr', {
    parent: 'Node',
    members: each('localName name nodeValue textContent value', value('string')),
  }),
  ...openClass('DocumentFragment', {
    parent: 'Node',
    members: { ...PARENT, ...BY_ID, textContent: value('string'), cloneNode: escaping(FRAGMENT) },
  }),
  ...openClass('ShadowRoot', {
    parent: 'DocumentFragment',
    members: { host: value(ELEMENT), ...each('innerHTML mode', value('string')), activeElement: NO_ELEMENT },
  }),
};

export const NODES: Table = { ...BASE, ...ELEMENT_CLASSES, ...OTHER_NODES };
