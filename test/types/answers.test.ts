import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { writeTree } from '../support/tree.ts';
import { declaredNulls, expectAnswers, questionsIn } from './asking.ts';

const DEPENDENCIES = {
  'node_modules/store/package.json': '{ "name": "store", "types": "index.d.ts" }',
  'node_modules/store/index.d.ts': `
    export interface Row { id: number; note?: string }
    export declare const current: Row | null;
    export declare const first: Row;
    export function find(id: number): Row | undefined;
    export function fetch(id: number): Promise<Row | null>;
    export function each(visit: (error: Error | null, row?: Row, count?: any) => void): void;
    export function watch(hooks: { changed?(row: Row, before: Row | null): void }): void;
    interface Events { close: [code: number, reason: string | undefined] }
    export function on<K extends keyof Events>(event: K, listener: (...args: Events[K]) => void): void;`,
  'node_modules/bare/package.json': '{ "name": "bare" }',
  'node_modules/bare/index.js': 'exports.pick = () => null;',
  'node_modules/@types/bare/index.d.ts': 'export function pick(): string | null;',
};

describe('properties', () => {
  test('answer as declared, however they are read', () => {
    expectAnswers({
      'a.ts': `
        interface User { name: string; nick?: string; boss: User | null; both?: User | null; 'a-b'?: string }
        export function read(user: User, maybe: User | undefined, nick: 'name') {
          user./*property none*/name; user./*property undefined*/nick; user./*property null or undefined*/both;
          maybe?./*property none*/name; maybe?./*property null*/boss; maybe!./*property null*/boss;
          user[/*property undefined*/'a-b']; user[/*property none*/nick];
          (user as any)./*property null*/boss; (user as Required<User>)./*property undefined*/nick;
          if (user.boss) user./*property null*/boss.name;
          const { /*property null*/boss, /*property undefined*/nick: short, /*property none*/name } = user;
          let other;
          ({ /*property null*/boss: other, [/*property undefined*/'a-b']: other } = user);
          for (const { /*property undefined*/nick } of [user]);
        }
        export function take({ /*property null*/boss }: User) {}
        export class Box<T> {
          #last: string | null = null;
          constructor(public value: T, public label?: string) {}
          get next(): Box<T> | undefined { return undefined; }
          read(box: Box<string | null>) {
            this./*property null*/#last; this./*property undefined*/label; this./*property undefined*/next;
            this./*property none*/value; box./*property null*/value;
          }
        }`,
    });
  });

  test('are quiet where nothing is declared', () => {
    expectAnswers({
      'a.ts': `
        interface Loose { a: any; u: unknown; v: void; [key: string]: unknown }
        export function read(loose: Loose, table: Record<string, string | undefined>, list: string[]) {
          loose./*property none*/a; loose./*property none*/u; loose./*property none*/v;
          table./*property none*/key; list[/*property none*/0];
        }`,
      'b.js': `
        export class Queue {
          constructor() { this.head = null; }
          push(item) { this.head = { item }; return this./*property none*/head; }
        }
        const either = Math.random() > 0.5 ? { a: 1 } : { b: 2 };
        either./*property none*/a;`,
    });
  });

  test('follow the narrowing of a union, and mapped types', () => {
    expectAnswers({
      'a.ts': `
        type Good = { ok: true; value: string };
        type Outcome = Good | { ok: false; value?: string };
        export function read(outcome: Outcome, some: Partial<Good>, all: Required<{ a?: Missing | undefined }>) {
          outcome./*property undefined*/value; (outcome as Good)./*property none*/value;
          if (outcome.ok) outcome./*property none*/value;
          some./*property undefined*/value; all./*property none*/a;
        }
        export const made = (keys: Partial<Record<'a', string>>) => keys./*property undefined*/a;`,
    });
  });
});

test('results come from the overload that is called', () => {
  expectAnswers({
    'a.ts': `
      declare function get(key: string): string | undefined;
      declare function get(key: string, fallback: string): string;
      declare function same<T>(value: T): T;
      declare function act(): void;
      declare function later(): Promise<string | undefined>;
      declare function done(): Promise<void>;
      declare function maker(): (() => string) | null;
      function inferred() { return Math.random() > 0.5 ? 'a' : null; }
      export function call(text: string | null, map: Map<string, Date> | undefined) {
        /*result undefined*/get('a'); /*result none*/get('a', 'b');
        /*result null*/same(text); /*result none*/same('a'); /*result none*/same(null);
        /*result none*/act(); /*result none*/inferred(); /*result none*/maker()!();
        /*result awaited undefined*/later(); /*result none*/done();
        map?./*result undefined by platform*/get('a'); map?./*result none*/keys();
        map![/*result undefined by platform*/'get']('a'); (map!./*result undefined by platform*/get)('a');
        /*result undefined*/get('a')!./*result none*/trim();
      }`,
  });
});

test('parameters answer by their own annotation', () => {
  expectAnswers({
    'a.ts': `
      type Maybe<T> = T | null;
      type Visit = (node: string | null) => void;
      export function f(/*parameter none*/a: string, /*parameter null*/b: Maybe<string>, /*parameter none*/c: any,
        /*parameter none*/d = 1, /*parameter undefined*/e?: string) {}
      export class C { constructor(private /*parameter undefined*/a?: string) {} }
      export const visit: Visit = (/*parameter null*/node) => {};
      declare function walk(visit: Visit): void;
      walk((/*parameter none*/node) => {});
      ['a', null].filter(Boolean).map((/*parameter none*/item) => item);
      new Promise(() => {}).then(JSON.stringify);
      document.createElement('canvas').toBlob((/*parameter null by platform*/blob) => {});`,
  });
});

test('JSDoc declares as types do', () => {
  expectAnswers({
    'a.js': `
      /**
       * @typedef {Object} Options
       * @property {string} name
       * @property {string} [label]
       * @property {?Options} parent
       * @property {string=} old
       */
      /** @typedef {Options | undefined} MaybeOptions */
      /**
       * @param {Options} options
       * @param {MaybeOptions} maybe
       * @param {?string} text
       * @param {number=} size
       * @param {Unknown} [extra]
       * @returns {?Options}
       */
      function read(/*parameter none*/options, /*parameter undefined*/maybe, /*parameter null*/text,
          /*parameter undefined*/size, /*parameter undefined*/extra, /*parameter none*/untold) {
        options./*property none*/name; options./*property undefined*/label;
        options./*property null*/parent; options./*property undefined*/old;
        return /*result null*/read(options);
      }
      /**
       * @param {Object} options
       * @param {string} options.name
       * @param {string} [options.label]
       * @param {string|null} options.title
       */
      function nested(options) {
        options./*property none*/name; options./*property undefined*/label; options./*property null*/title;
      }
      /**
       * @param {Object} options
       * @param {string} [options.label]
       */
      function taken({ /*property undefined*/label }) {}
      class Client {
        constructor() {
          /** @type {Socket | null} */
          this.socket = null;
        }
        /** @returns {Promise<?Socket>} */
        async send() { this./*property null*/socket; this./*result awaited null*/send(); }
      }
      const state = {
        /** @type {?string} */
        name: null,
      };
      state./*property null*/name;
      /** @type {(text: string | null) => string | undefined} */
      function whole(/*parameter null*/text) { return /*result undefined*/whole(text); }
      module.exports = { read };`,
    'b.js': `require('./a.js')./*result null*/read();`,
  });
});

test('dependencies declare by their own files and by @types', () => {
  expectAnswers({
    ...DEPENDENCIES,
    'a.mjs': `
      import { current, each, fetch, find, first, on, watch } from 'store';
      import * as store from 'store';
      /*property null by dependency*/current.id; /*property none*/first./*property undefined by dependency*/note;
      store./*property null by dependency*/current; first[/*property none*/current];
      /*result undefined by dependency*/find(1); /*result awaited null by dependency*/fetch(1);
      each((/*parameter null by dependency*/error, /*parameter undefined by dependency*/row,
        /*parameter undefined by dependency*/count, /*parameter none*/more) => {});
      watch({ changed(/*parameter none*/row, /*parameter null by dependency*/before) {} });
      on('close', function (/*parameter none*/code, /*parameter undefined by dependency*/reason) {});`,
    'b.cjs': `
      const { pick } = require('bare');
      const { /*property null by dependency*/current } = require('store');
      /*result null by dependency*/pick();`,
  });
});

test('a null beside a type that is not installed still counts', () => {
  expectAnswers({
    'types.ts': `import type { Socket } from 'absent'; export type Link = Socket | null;`,
    'a.ts': `
      import type { Socket } from 'absent';
      import type { Link } from './types';
      interface Peer { socket: Socket; link: Link; spare?: Socket; open(): Promise<Socket | undefined> }
      export function use(peer: Peer, all: Map<string, Socket>, /*parameter null*/link: Link) {
        peer./*property none*/socket; peer./*property null*/link; peer./*property undefined*/spare;
        peer./*result awaited undefined*/open(); all./*result undefined by platform*/get('a');
      }`,
  });
});

test('an answer names its subject and points at the declaration', () => {
  const files = {
    'user.ts': '// é😀\nexport interface User { nick?: string }',
    'a.ts': `import type { User } from './user'; export const f = (user: User) => user./*property -*/nick;`,
    'b.js':
      '/**\n * @typedef {Object} T\n * @property {?T} next\n */\n/** @param {T} t */\nconst f = (t) => t./*property -*/next;',
  };
  const root = writeTree(files);
  expect(declaredNulls(questionsIn(root, files))).toMatchObject([
    {
      name: 'nick',
      place: { module: { path: join(root, 'user.ts'), text: files['user.ts'] }, pos: files['user.ts'].indexOf('nick') },
    },
    { name: 'next', place: { module: { path: join(root, 'b.js') }, pos: files['b.js'].indexOf('next') } },
  ]);
});
