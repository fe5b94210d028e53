import type { Table } from '../model.ts';
import {
  builtin,
  each,
  escaping,
  instanceOf,
  keeping,
  type Members,
  openClass,
  promiseOf,
  pure,
  value,
} from '../rows.ts';
import { EMITTER } from './events.ts';

export const LINES = 'node:readline.Interface';
const PROMISED_LINES = 'node:readline/promises.Interface';

const INTERFACE: Members = {
  ...each('close prompt write', escaping('void')),
  // They give nothing where there is nothing to do.
  ...each('pause resume', escaping('this', 'missing')),
  setPrompt: keeping('void'),
  getPrompt: pure('string'),
  getCursorPos: pure('object'),
  terminal: value('boolean'),
  line: value('string'),
  cursor: value('number', 'missing'),
};

export const READLINE: Table = {
  'node:readline': {
    members: {
      Interface: builtin(LINES),
      createInterface: escaping(instanceOf(LINES)),
      emitKeypressEvents: escaping('void'),
      ...each('clearLine clearScreenDown cursorTo moveCursor', escaping('boolean')),
      promises: builtin('node:readline/promises'),
    },
  },
  'node:readline/promises': {
    members: { Interface: builtin(PROMISED_LINES), createInterface: escaping(instanceOf(PROMISED_LINES)) },
  },
  ...openClass(LINES, { parent: EMITTER, members: { ...INTERFACE, question: escaping('void') } }),
  ...openClass(PROMISED_LINES, { parent: EMITTER, members: { ...INTERFACE, question: escaping(promiseOf('string')) } }),
};
