/** The answers of the static stages, written on each line as `name=answer`. */
import { expect, test } from 'vitest';
import { writeTree } from '../support/tree.ts';
import { classify } from './oracle.ts';

function expectMarks(name: string, text: string, sound = false): void {
  const parameters = classify(writeTree({}), name, text, sound);
  const lines = text.split('\n');
  const found = lines.map((line, index) =>
    line.replace(/(?<= \/\/ .*)(\w+)=\w+/g, (_, marked: string) => {
      const parameter = parameters.find((one) => one.line === index + 1 && one.name === marked);
      return `${marked}=${parameter?.mutability ?? 'unlisted'}`;
    }),
  );
  expect(found).toEqual(lines);
}

test('a write counts where its reference came from the parameter', () => {
  expectMarks(
    'a.mjs',
    `export function direct(box, label) { box.name = label.text; } // box=mutable label=immutable
    export function far(outer) { direct(outer.inner.box, outer); } // outer=mutable
    export function index(table, cursor) { table[cursor.at].hits = 0; } // table=mutable cursor=immutable
    export function copy(list) { return [...list].sort(); } // list=immutable
    export function element(list) { list.slice()[0].seen = true; } // list=mutable
    export function rebound(options) { options = { ...options }; options.a = 1; } // options=immutable
    export function merged(options) { far(Object.assign({ inner: {} }, options)); } // options=mutable
    export function replaced(options) { far({ ...options, inner: { box: {} } }); } // options=unknown
    export function collect(list) { const all = []; list.forEach((x) => all.push(x)); } // list=immutable
    export function captured(sum, list) { list.forEach((x) => { sum.n += x; }); } // sum=mutable list=immutable
    export function later(state) { return () => state.n++; } // state=immutable
    export function own(...rest) { rest.shift(); } // rest=immutable
    export function given(...rest) { rest[0].n = 1; } // rest=mutable
    const same = (x) => x; // x=immutable
    export function returned(a, b) { same(a).n = same(b).n; } // a=mutable b=immutable
    export function even(node, n) { return n === 0 || odd(node.next, n - 1); } // node=immutable
    function odd(node, n) { return even(node, n); } // node=immutable`,
  );
});

test('what a method stores is not changed by that', () => {
  expectMarks(
    'a.mjs',
    `export class Stack {
      #items = [];
      constructor(options) { this.options = options; this.top = this.top.bind(this); } // this=mutable options=immutable
      push(item) { this.#items.push(item); } // this=mutable item=immutable
      add(item) { this.push(item); } // this=mutable item=immutable
      top() { return this.#items.at(-1); } // this=immutable
      touch() { this.top().seen = true; } // this=mutable
      clear = () => { this.#items.length = 0; };
      reset() { this.clear(); } // this=mutable
    }`,
  );
});

test('a dependency is not known by the names of its functions', () => {
  expectMarks(
    'a.mjs',
    `import _ from 'lodash';
    export function put(object) { _.set(object, 'a', 1); } // object=unknown
    export function visit(list, callback) { callback(list[0]); } // list=unknown callback=immutable`,
  );
});

test('--sound trusts neither the name of a method nor a declared type', () => {
  const text = (answer: string): string =>
    `export function ids(list) { return list.map((x) => x.id); } // list=${answer}
    export function read(a, b) { a.n = b.n; } // a=mutable b=immutable
    export function borrowed() { this.a.n = 1; } // this=mutable
    export function label(text: string) { return text.length; } // text=unlisted`;
  expectMarks('a.ts', text('immutable'));
  expectMarks('a.ts', text('unknown'), true);
});
