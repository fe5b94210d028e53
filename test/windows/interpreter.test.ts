/** The interpreter gives what a naive one does, which updates every value on the heap at each call and return. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Interpreter } from '../../src/runtime/windows/interpreter.ts';

class Naive {
  stack = [];
  heap = new Map();
  stored = new Set();
  /** All values, with the activations that have passed them by unseen. */
  values = [];
  sites = new Map();

  constructor(readonly hasHeap) {}

  get top() {
    return this.stack.at(-1);
  }

  enter(method, viaLibrary) {
    const activation = { method, height: (this.top?.height ?? 0) + (viaLibrary || !this.top ? 2 : 1) };
    this.resume(activation);
    return activation;
  }

  exit(activation) {
    if (!this.stack.includes(activation)) return;
    this.stack.length = this.stack.indexOf(activation);
    if (this.top) this.arrive();
  }

  resume(activation) {
    if (this.stack.includes(activation)) this.stack.length = this.stack.indexOf(activation);
    this.stack.push(activation);
    this.arrive();
  }

  arrive() {
    for (const value of this.values) if (this.stored.has(value)) this.expose(value, this.top);
    for (const value of this.values) value.passed.push(this.top);
  }

  expose(value, { method, height }) {
    if (value.isLibrary) return;
    value.heights.push(height);
    value.methods.add(method);
  }

  library() {
    this.values.push({ isLibrary: true, passed: [] });
    return this.values.at(-1);
  }

  alloc() {
    const value = this.library();
    this.nullcheck(value);
    return value;
  }

  nullcheck(value) {
    const { method, height } = this.top;
    Object.assign(value, { isLibrary: false, heights: [height], methods: new Set([method]), fields: [], passed: [] });
  }

  parameter(value) {
    const copy = Object.assign(this.library(), structuredClone({ ...value, passed: [] }));
    this.expose(copy, this.top);
    return copy;
  }

  returnfrom(value) {
    this.expose(value, this.top);
    if (!value.isLibrary) value.passed = [];
  }

  getfield(object, key) {
    return this.heap.get(`${object.id} ${key}`);
  }

  putfield(object, key, field, value) {
    if (!this.hasHeap) return;
    this.heap.set(`${object.id} ${key}`, value);
    this.expose(value, this.top);
    this.stored.add(value);
    value.fields?.push(field);
  }

  capture(value, field) {
    if (!this.hasHeap) return undefined;
    if (this.stored.has(value)) return value;
    for (const activation of value.passed) this.expose(value, activation);
    this.stored.add(value);
    value.fields?.push(field);
    return value;
  }

  use({ isLibrary, heights, methods, fields }, site) {
    const before = this.sites.has(site) ? this.sites.get(site) : [0, 0, 0, 0];
    const now = isLibrary
      ? undefined
      : [Math.max(...heights) - Math.min(...heights), methods.size, fields.length, new Set(fields).size];
    this.sites.set(site, now && before?.map((distance, index) => Math.max(distance, now[index])));
  }
}

const KINDS = [
  'enter',
  'enter',
  'exit',
  'resume',
  'alloc',
  'library',
  'check',
  'pass',
  'return',
  'put',
  'get',
  'capture',
  'use',
  'use',
];
const instructions = fc.array(fc.tuple(fc.constantFrom(...KINDS), fc.nat(40), fc.nat(40)), {
  minLength: 40,
  maxLength: 200,
});

/** Each instruction picks among the values and activations so far. */
function interpret(trace, program) {
  const objects = [0, 1, 2].map((id) => ({ id }));
  const activations = [trace.enter(0, true), trace.enter(1, false)];
  const values = [trace.alloc(undefined, 0)];
  const keep = (value) => value && values.push(value);
  program.forEach(([kind, a, b], site) => {
    const [value, activation] = [
      values.at(-1 - (a % Math.min(8, values.length))),
      activations[1 + (a % (activations.length - 1))],
    ];
    if (kind === 'enter') activations.push(trace.enter(a, b % 4 === 0));
    if (kind === 'exit') trace.exit(activation);
    if (kind === 'resume') trace.resume(activation);
    if (kind === 'alloc') keep(trace.alloc(undefined, site));
    if (kind === 'library') keep(trace.library(undefined, site));
    if (kind === 'check') trace.nullcheck(value, site);
    if (kind === 'pass') keep(trace.parameter(value, site));
    if (kind === 'return') trace.returnfrom(value, 'result', site);
    if (kind === 'put') trace.putfield(objects[b % 3], b % 2, b % 5, value, site);
    if (kind === 'get') keep(trace.getfield(objects[b % 3], b % 2));
    if (kind === 'capture') keep(trace.capture(value, b % 5, site));
    if (kind === 'use') trace.use(value, b % 3 === 0 ? -b : site);
  });
}

test.each([true, false])('with the heap %s, it measures what the naive one does', (hasHeap) => {
  const longest = [0, 0, 0, 0];
  const property = fc.property(instructions, (program) => {
    const [naive, sites] = [new Naive(hasHeap), new Map()];
    const interpreter = new Interpreter(hasHeap, ({ site, distances }) => sites.set(site, distances));
    interpret(naive, program);
    interpret(interpreter, program);
    interpreter.flush();
    expect(sites).toEqual(naive.sites);
    for (const distances of sites.values())
      distances?.forEach((one, index) => (longest[index] = Math.max(longest[index], one)));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
  expect(longest.map((distance) => distance > 2)).toEqual([true, true, hasHeap, hasHeap]);
});
