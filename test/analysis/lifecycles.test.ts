/** The frameworks are not installed, and need not be: only the names of what is imported from them count. */
import { expect, test } from 'vitest';
import { check } from '../../src/index.ts';
import { writeTree } from '../support/tree.ts';
import { marksIn } from './marks.ts';

const PLUGIN = JSON.stringify({
  lifecycles: [
    {
      class: 'Plugin',
      order: { constructor: ['init'], init: ['handle', 'dispose'], handle: ['handle', 'dispose'] },
      afterFailure: ['dispose'],
    },
  ],
});

const PROGRAMS: Record<string, Record<string, string>> = {
  'a stream': {
    'index.mjs': `import { Writable } from 'node:stream';
      export class Log extends Writable {
        file = null;
        peer = null;
        constructor(bus) { super(); bus.once('peer', () => { this.peer = { name: 'a' }; }); }
        _construct(done) {
          setTimeout(() => { this.file = { size: 0 }; done(); });
        }
        _write(chunk, encoding, done) {
          this.file.size++; // expect safe .size
          done(this.peer.name); // expect likely:runs-too-early .name
        }
        _destroy(error, done) {
          this.file.size = 0; // expect unproven .size
          this.file = null;
          done(error);
        }
      }`,
  },
  'a socket and a server': {
    'index.mjs': `import { connect, createServer } from 'node:net';
      export function dial(port) {
        let session = null;
        const socket = connect(port);
        socket.on('connect', () => { session = { bytes: 0 }; });
        socket.on('data', () => session.bytes++); // expect safe .bytes
        socket.on('error', () => session.bytes); // expect likely:runs-too-early .bytes
        socket.on('close', () => { if (socket.destroyed) return; });
      }
      export function serve() {
        let stats = null;
        createServer()
          .on('listening', () => { stats = { calls: 0 }; })
          .on('connection', () => stats.calls++); // expect safe .calls
      }`,
  },
  'a custom element': {
    'index.mjs': `export class Clock extends HTMLElement {
        #face = null;
        connectedCallback() { this.#face = { ticks: 0 }; }
        attributeChangedCallback() {
          this.#face.ticks = 0; // expect likely:runs-too-early .ticks
        }
        disconnectedCallback() {
          this.#face.ticks = 0; // expect safe .ticks
          this.#face = null;
        }
      }`,
  },
  'a class of React': {
    'index.jsx': `import React from 'react';
      export class Chart extends React.Component {
        plot = null;
        componentDidMount() { this.plot = { width: 1 }; }
        componentDidUpdate() {
          this.plot.width++; // expect safe .width
        }
        componentWillUnmount() { this.plot = null; }
        render() {
          return <p>{this.plot.width}</p>; // expect likely .width
        }
      }`,
  },
  'the hooks of React': {
    'index.jsx': `import { useEffect, useRef } from 'react';
      export function Field() {
        const input = useRef(null);
        const poll = useRef(null);
        useEffect(() => {
          input.current.focus(); // expect unproven .focus
          return () => input.current.blur(); // expect likely:interleaving .blur
        });
        useEffect(() => {
          poll.current = { turns: 0 };
          return () => poll.current.turns++; // expect safe .turns
        });
        return <input ref={input} />;
      }
      export function Box() {
        const box = useRef(null);
        const cache = useRef(null);
        if (!cache.current) cache.current = { hits: 0 };
        cache.current.hits++; // expect safe .hits
        return <p ref={box}>{box.current.clientWidth}</p>; // expect likely:runs-too-early .clientWidth
      }`,
  },
  'a component of Vue': {
    'index.mjs': `import { defineComponent } from 'vue';
      export default defineComponent({
        data: () => ({ plot: null, menu: null, store: null }),
        created() {
          this.store = { rows: 0 };
          this.plot.width = 1; // expect likely .width
        },
        mounted() {
          this.plot = { width: 0 };
          this.store.rows++; // expect safe .rows
          this.menu = { items: 0 };
          this.hide();
          this.menu.items++; // expect likely .items
        },
        methods: { hide() { this.menu = null; } },
      });`,
  },
  'a component of Angular': {
    'index.ts': `import { Component } from '@angular/core';
      @Component({ template: '' })
      export class Form {
        private model: { size: number } | null = null;
        ngOnChanges() {
          this.model!.size++; // expect likely:runs-too-early .size
        }
        ngOnInit() { this.model = { size: 0 }; }
        ngAfterViewInit() {
          this.model!.size++; // expect safe .size
        }
        ngOnDestroy() {
          this.model!.size--; // expect unproven .size
        }
      }`,
  },
  'a template that assigns a field': {
    'index.mjs': `import { defineComponent } from 'vue';
      export default defineComponent({
        template: '<a @click="user = null"></a>',
        data: () => ({ user: null }),
        created() { this.user = { visits: 0 }; },
        updated() {
          this.user.visits++; // expect unproven .visits
        },
      });`,
  },
  'a declared base class': {
    'index.mjs': `class Plugin {}
      export class Cache extends Plugin {
        store = null;
        async init(load) { await load(); this.store = { hits: 0 }; }
        handle() {
          this.store.hits++; // expect safe .hits
        }
        dispose() {
          this.store.hits = 0; // expect unproven .hits
          this.store = null;
        }
      }
      export const serve = (plugins) => [new Cache(), ...plugins].forEach((plugin) => plugin.handle());`,
    'nullius.config.json': PLUGIN,
  },
  'the same class without the declaration': {
    'index.mjs': `export class Cache {
        store = null;
        init() { this.store = { hits: 0 }; }
        handle() {
          this.store.hits++; // expect unproven .hits
        }
      }`,
  },
};

test.each(Object.entries(PROGRAMS))('%s', async (_, files) => {
  const { findings } = await check({ cwd: writeTree(files), all: true });
  const marks = Object.entries(files).flatMap(([file, text]) => marksIn(file, text));
  const answers = marks.map(({ line, property, reason }) => {
    const found = findings.find((finding) => finding.line === line && finding.property === property);
    return { line, verdict: found?.verdict, reason: reason && found?.reason };
  });
  expect(answers).toEqual(marks.map(({ line, verdict, reason }) => ({ line, verdict, reason })));
  expect(findings.filter(({ verdict }) => verdict === 'likely')).toHaveLength(
    marks.filter(({ verdict }) => verdict === 'likely').length,
  );
});

test('a declaration that fits no class is pointed out', async () => {
  const { warnings } = await check({
    cwd: writeTree({ 'index.mjs': 'export class Addon {}', 'nullius.config.json': PLUGIN }),
  });
  expect(warnings).toEqual([expect.stringContaining('`Plugin`')]);
});

test('the witness of an interleaving reads as a schedule', async () => {
  const source = `export class Link {
    socket = { sent: 0 };
    async send() {
      if (!this.socket) return;
      await 0;
      this.socket.sent++;
    }
    close() { this.socket = null; }
  }`;
  const { findings } = await check({ cwd: writeTree({ 'index.mjs': source }) });
  expect(findings.flatMap(({ trace }) => trace.map(({ line, note }) => `${line} ${note}`))).toEqual([
    '4 `this.socket` finds it there',
    '5 this `await` lets other code run',
    '8 `close` runs, and leaves `socket` null',
    '5 `send` goes on',
  ]);
});
