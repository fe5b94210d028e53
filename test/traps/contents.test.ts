/** Near misses of the proofs about matches, keys, filters and indexes. */
import { test } from 'vitest';
import { expectNoProof, type Trap } from './trap.ts';

const TRAPS: Record<string, Trap> = {
  'a group in one alternative': `/(a)|b/.exec('b')?.[1].length; // crashes .length`,
  'a group that the last turn skips': `/(?:(a)|b)+/.exec('ab')?.[1].length; // crashes .length`,
  'a named group that is optional': `/(?<a>a)?b/.exec('b')?.groups.a.length; // crashes .length`,
  'the groups of a global match': `'a'.match(/(a)/g)?.[1].length; // crashes .length`,
  'an optional group in a replacement': `'b'.replace(/(a)?b/, (_, a) => a.length); // crashes .length`,
  'a pattern that matches anything, searched beyond the end': `
    const spaces = /\\s*/g;
    spaces.lastIndex = 5;
    spaces.exec('').index; // crashes .index`,
  'a pattern that is compiled anew': `
    const word = /(a*)/;
    word.compile('b');
    word.exec('b')[1].length; // crashes .length`,
  'a pattern with an `exec` of its own': `
    const word = /a*/;
    word.exec = () => null;
    'a'.match(word).index; // crashes .index`,
  'a pattern that gets an `exec` of its own after a test': `
    const word = /a/;
    const text = 'A'.toLowerCase();
    if (word.test(text)) {
      word.exec = () => null;
      text.match(word).index; // crashes .index
    }`,
  'a split by the empty string': `''.split('')[0].length; // crashes .length`,
  'a split by a pattern that may be empty': `''.split(/,*/)[0].length; // crashes .length`,
  'a split with a limit': `'a'.split(',', 0)[0].length; // crashes .length`,
  'a key that a callback deletes': `
    const table = { a: { size: 1 }, b: { size: 2 } };
    Object.keys(table).forEach((key) => {
      table[key].size; // crashes .size
      delete table.b;
    });`,
  'a key of a table that is replaced': `
    const state = { table: { a: { size: 1 }, b: { size: 2 } } };
    Object.keys(state.table).forEach((key) => {
      state.table[key].size; // crashes .size
      state.table = { a: { size: 1 } };
    });`,
  'a list of keys that a callback changes': `
    const table = { a: { size: 1 }, b: { size: 2 } };
    Object.keys(table).forEach((key, index, all) => {
      table[key].size; // crashes .size
      all[1] = 'C'.toLowerCase();
    });`,
  'a key that a closure keeps until the table is replaced': `
    const state = { table: { a: { size: 1 } } };
    const [later] = Object.keys(state.table).map((key) => () => state.table[key].size); // crashes .size
    state.table = {};
    later();`,
  'a key that is asked for and then deleted': `
    const [table, key] = [{ a: { size: 1 } }, 'A'.toLowerCase()];
    if (key in table && delete table[key]) table[key].size; // crashes .size`,
  'a key that a method of the same name as the built-in is asked for': `
    const [table, key] = [{ hasOwnProperty: () => true }, 'A'.toLowerCase()];
    if (table.hasOwnProperty(key)) table[key].size; // crashes .size`,
  'a field without an initialiser that is asked for': `
    class Options { log; }
    const options = new Options();
    if ('log' in options) options.log.level; // crashes .level`,
  'a null that a reversal moves to the front': `
    const pair = [{ size: 1 }, null];
    pair.reverse();
    pair[0].size; // crashes .size`,
  'a filter that lets null pass': `[null].filter((row) => typeof row === 'object').map((row) => row.size); // crashes .size`,
  'a filter that is async': `[null].filter(async (row) => row).map((row) => row.size); // crashes .size`,
  'a filter by a class that accepts null': `
    class Any { static [Symbol.hasInstance]() { return true; } }
    [null].filter((row) => row instanceof Any).map((row) => row.size); // crashes .size`,
  'a property that is cleared after the filter': `
    const row = { owner: { size: 1 } };
    [row, row].filter((each) => each.owner).map((each) => {
      each.owner.size; // crashes .size
      each.owner = null;
    });`,
  'an index that was found before a removal': `
    const rows = [{ size: 1 }].slice();
    const index = rows.findIndex(({ size }) => size === 1);
    rows.pop();
    if (index !== -1) rows[index].size; // crashes .size`,
  'an element that is pushed and taken by a callee': `
    const rows = [];
    const take = () => rows.pop();
    rows.push({ size: 1 });
    take();
    rows.at(-1).size; // crashes .size`,
  'an index that is a sum with undefined': `
    const rows = [{ size: 1 }].slice();
    const at = (index) => index >= rows.length || rows[index].size; // crashes .size
    const next = (index) => at(index + 1);
    next(0);
    next();`,
  'a loop that fills only some turns': `
    const rows = [];
    for (let i = 0; i < 2; i++) if (i > 0) rows[i] = { size: 1 };
    for (const row of rows) row.size; // crashes .size`,
  'a store at a length from before a removal': `
    const rows = [{ size: 1 }];
    rows[rows.length] = (rows.pop(), { size: 2 });
    for (const row of rows) row.size; // crashes .size`,
  'an array that is filled in part': `for (const row of new Array(2).fill({ size: 1 }, 1)) row.size; // crashes .size`,
};

test.each(Object.entries(TRAPS))('%s', (_, trap) => expectNoProof(trap));
