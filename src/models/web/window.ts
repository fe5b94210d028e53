/** What a browser's window has besides its document. */
import type { Table } from '../model.ts';
import {
  builtins,
  DATA,
  defineClass,
  each,
  escaping,
  instanceOf,
  keeping,
  type Members,
  openClass,
  pure,
  throwing,
  value,
} from '../rows.ts';
import { GET_SELECTION } from './dom.ts';
import { STYLE } from './nodes.ts';
import { URL_PARTS } from './url.ts';

export const WINDOW_MEMBERS: Members = {
  ...builtins(
    `document navigator location history
     Node Element HTMLElement Text Document DocumentFragment ShadowRoot NodeList HTMLCollection Range Selection
     DOMParser MutationObserver IntersectionObserver ResizeObserver`,
  ),
  ...each('localStorage sessionStorage', value(instanceOf('Storage'))),
  ...each('devicePixelRatio innerHeight innerWidth pageXOffset pageYOffset scrollX scrollY', value('number')),
  requestAnimationFrame: { returns: ['number'], calls: [{ callee: 0, with: [['number']], later: true }] },
  cancelAnimationFrame: pure('void'),
  ...each('addEventListener removeEventListener', keeping('void')),
  dispatchEvent: escaping('boolean'),
  getComputedStyle: pure(STYLE),
  getSelection: GET_SELECTION,
  matchMedia: pure(instanceOf('MediaQueryList')),
  alert: escaping('void'),
  confirm: escaping('boolean'),
  prompt: { ...escaping('string', 'null'), when: 'when the user cancels' },
  open: { ...escaping(DATA, 'null'), when: 'when the browser blocks the window' },
};

export const WINDOW: Table = {
  location: { members: { ...URL_PARTS, ...each('assign reload replace', escaping('void')), toString: pure('string') } },
  history: {
    members: {
      length: value('number'),
      state: { value: [DATA, 'null'], when: 'when the entry was not made with a state' },
      scrollRestoration: value('string'),
      // The Navigation API dispatches events during these calls.
      ...each('back forward go pushState replaceState', escaping('void')),
    },
  },
  navigator: { others: ['outside'], members: each('language platform userAgent', value('string')) },
  ...defineClass('Storage', {
    others: ['outside'],
    members: {
      length: value('number'),
      getItem: { returns: ['string', 'null'], when: 'when nothing is stored under the key' },
      key: { returns: ['string', 'null'], when: 'when the index is out of range' },
      ...each('clear removeItem', pure('void')),
      setItem: throwing('void'),
    },
  }),
  ...openClass('MediaQueryList', {
    parent: 'EventTarget',
    members: {
      matches: value('boolean'),
      media: value('string'),
      ...each('addListener removeListener', keeping('void')),
    },
  }),
};
