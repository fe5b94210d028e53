/** A store under a key that turns out to be `__proto__`. */
import { expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { writeTree } from '../support/tree.ts';
import { called, expectNoProof, type Trap } from './trap.ts';

const START = `class A { f() { return { size: 1 }; } } const a = new A(), key = '__PROTO__'.toLowerCase();`;

/** A public class whose `set` runs `store`. */
const settable = (store: string, read = 'this.f.length;'): string => `
  export class A { own = {}; f() {} set(key) { ${store} }
    get = () => { ${read}
  } }`;

const setFromOutside = (store: string, key = `'__proto__'`): Trap =>
  called(settable(store, 'this.f.length; // crashes .length'), `const a = new all.A(); a.set(${key}); a.get();`);

const TRAPS: Record<string, Trap> = {
  'an object as the value': `${START} a[key] = {};
    a.f.length; // crashes .length`,
  'a store into the prototype of a subclass': `${START} class B extends A {} B.prototype[key] = {};
    new B().f.length; // crashes .length`,
  'a member of a built-in prototype': `${START} const list = []; list[key] = null;
    list.push.length; // crashes .length`,
  'a store by reflection': `${START} Reflect.set(a, key, {});
    a.f.length; // crashes .length`,
  'a copy of a computed key': `${START} Object.assign(a, { [key]: {} });
    a.f.length; // crashes .length`,
  'a loop over a computed key': `${START} const from = { [key]: 1 }; for (const name in from) a[name] = {};
    a.f.length; // crashes .length`,
  'a copy from a table without a prototype': `${START} const from = Object.create(null); from[key] = {};
    for (const name in from) a[name] = from[name];
    a.f.length; // crashes .length`,
  'a copy from a table that has lost its prototype': `${START} const from = {}; from[key] = null; from[key] = {};
    Object.assign(a, from);
    a.f.length; // crashes .length`,
  'a copied prototype with a null': `${START} const from = { [key]: { f: null } };
    for (const name in from) a[name] = from[name];
    if (a.f !== undefined) a.f.length; // crashes .length`,
  'a store after a test': `${START} if (a.f) { a[key] = {};
    a.f.length; } // crashes .length`,
  'a call after a test': `${START} const set = () => { a[key] = {}; }; if (a.f) { [1].forEach(set);
    a.f.length; } // crashes .length`,
  'a null in the new prototype': `${START} a[key] = { f: null };
    if (a.f !== undefined) a.f.length; // crashes .length`,
  'a store into the new prototype': `${START} const parent = { f() {} }; a[key] = parent; if (a.f) { parent.f = null;
    a.f.length; } // crashes .length`,
  'a method of the new prototype': `${START} a[key] = { f: () => null };
    a.f().size; // crashes .size`,
  'a class that the object has left': `${START} a[key] = {}; const read = (b) => { if (!(b instanceof A))
    b.gone.size; }; // crashes .size
    read(a);`,
  'a class that the object has joined': `${START} class B {} a[key] = B.prototype; if (a instanceof B)
    a.gone.size; // crashes .size`,
  'a key from outside': setFromOutside('this[key] = {};'),
  'a list that passes a test of the key': setFromOutside(`if (key !== '__proto__') this[key] = {};`, `['__proto__']`),
  'a prefix that the key may have': setFromOutside(`this['__' + key] = {};`, `'proto__'`),
  'an object from outside': called(
    `export function set(target, key) { if (target.f) { target[key] = {};
      target.f.length; } } // crashes .length`,
    `all.set(Object.create({ f() {} }), '__proto__');`,
  ),
};

test.each(Object.entries(TRAPS))('%s', (_, trap) => expectNoProof(trap));

test.each([
  ['assumed', 'this[key] = {};', undefined],
  ['unproven', 'this[String(key)] = {};', undefined],
  ['safe', 'this[key] = {};', 'this.own.length;'],
  ['safe', 'this[key] = 1;', undefined],
  ['safe', 'this[+key] = {};', undefined],
  ['safe', 'this[`on ${key}`] = {};', undefined],
  ['safe', `if (typeof key === 'string' && key !== '__proto__') this[key] = {};`, undefined],
  ['safe', 'for (const name in { left: 1 }) this[name] = {};', undefined],
  ['safe', 'Object.assign(this, { left: {} });', undefined],
])('a read is %s after `%s`', async (verdict, store, read) => {
  const cwd = writeTree({ 'index.mjs': settable(store, read) });
  const { findings } = await check({ cwd, all: true });
  expect(findings.filter(({ property }) => property === 'length')).toMatchObject([{ verdict }]);
});
