/** More objects than a points-to set has room for, so that the one that matters is known only through the stand-in. */
import { test } from 'vitest';
import { expectNoProof, type Trap } from './trap.ts';

const crowd = (code: string): string => `${code}\n`.repeat(80);

const TRAPS: Record<string, Trap> = {
  'a null in the last argument': `
    function use(state) {
      return state.log.level; // crashes .level
    }
    ${crowd('use({ log: { level: 1 } });')}
    use({ log: null });`,
  'a property that the last argument lacks': `
    function use(state) {
      return state.log.level; // crashes .level
    }
    ${crowd('use({ log: { level: 1 } });')}
    use({});`,
  'a null in the last result': `
    function same(state) { return state; }
    ${crowd('same({ log: { level: 1 } });')}
    same({ log: null }).log.level; // crashes .level`,
  'a store into the last argument': `
    function clear(state) { state.log = null; }
    ${crowd('clear({ log: { level: 1 } });')}
    const last = { log: { level: 1 } };
    clear(last);
    last.log.level; // crashes .level`,
  'computed stores into the last argument': `
    function clear(state) { for (const key in state) state[key] = null; }
    ${crowd('clear({ log: { level: 1 } });')}
    const last = { log: { level: 1 } };
    clear(last);
    last.log.level; // crashes .level`,
  'a conversion of the last argument': `
    const state = { log: { level: 1 } };
    function show(item) {
      if (!state.log) return;
      \`\${item}\`;
      state.log.level; // crashes .level
    }
    ${crowd('show({});')}
    show({ toString() { state.log = null; return ''; } });`,
  'a freeze of the last argument': {
    'index.cjs': `
      function freeze(state) { Object.freeze(state); }
      ${crowd('freeze({});')}
      const last = { log: null };
      freeze(last);
      last.log = { level: 1 };
      last.log.level; // crashes .level`,
  },
  'the last closure, called while the module loads': `
    let db;
    const hooks = [
      ${crowd('() => 0,')}
      () => db.size, // crashes .size
    ];
    for (const hook of hooks) hook();
    db = { size: 1 };`,
};

test.each(Object.entries(TRAPS))('%s', (_, trap) => expectNoProof(trap));
