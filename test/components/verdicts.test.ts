import { describe, expect, test } from 'vitest';
import { parse } from '../../src/frontend/parse.ts';
import { check } from '../../src/index.ts';
import { marksIn } from '../analysis/marks.ts';
import { writeTree } from '../support/tree.ts';

const VUE = {
  'index.ts': `import Setup from './Setup.vue';
import Bare from './Bare.vue';
import Options, { limits } from './Options.vue';
import './Jsx.vue';
import './Sourced.vue';
Setup.name; // expect safe .name
Bare.name; // expect safe .name
Options.name; // expect safe .name
limits.sizes.length; // expect safe .length`,
  'Bare.vue': '<template><p>{{ 1 < 2 }} <b v-pre>{{ </b></p></template>',
  'Setup.vue': `<!-- <script>no script</script> -->
<template>
  <input ref="input" @blur="stop" v-model="form.user" :title="'</template>'">
  <template v-for="{ id } of items" #row="slot"><li>{{ label(id) }} {{ settings.theme.name }}</template>
</template>
<script setup lang="ts" generic="T extends Array<{ id: string }>">
import { onMounted, ref } from 'vue';
import { first } from './first';
const props = withDefaults(defineProps<{ items: T }>(), { items: () => [] });
const model = defineModel<string>();
const input = ref(null);
const form = { user: null };
const settings = { theme: { name: 'dark' } };
await Promise.resolve();
props.items; // expect safe .items
props.items.length; // expect assumed .length
model.value; // expect safe .value
first({ id: shared.id }); // expect safe .id
onMounted(() => input.value.focus()); // expect assumed .focus
onMounted(() => form.user.name); // expect assumed .name
onMounted(() => settings.theme.name); // expect safe .name
let timer = null;
function stop() { timer.stop(); } // expect likely .stop
const label = (id: string) => /\\d/.exec(id).index; // expect likely .index
</script>
<script lang="ts">
const shared = { id: 1 };
</script>
<docs><script>no script</script></docs>`,
  'first.ts': 'export const first = (row) => row.id; // expect safe .id',
  'Options.vue': `<template><p v-if="user" @click="greet" /></template>
<script>
export const limits = { sizes: [] };
export default {
  data: () => ({ user: null }),
  methods: {
    load(user) { if (!this.user) this.user = user; },
    greet() { return this.user.name; }, // expect unproven .name
    pick(list) { return [...list].find((it) => it).id; }, // expect likely .id
  },
};
</script>`,
  'Jsx.vue': `<script lang="tsx">
export default { render: (text: string) => <p>{/a/.exec(text).index}</p> }; // expect likely .index
</script>`,
  'Sourced.vue': '<script src="./sourced.js"></script>',
  'sourced.js': 'export default { methods: { at: (text) => /a/.exec(text).index } }; // expect likely .index',
};

const SVELTE = {
  'index.ts': `import Legacy, { limits } from './Legacy.svelte';
import './Runes.svelte';
Legacy.name; // expect safe .name
limits.sizes.length; // expect safe .length`,
  'Legacy.svelte': `<script context="module">
  export const limits = { sizes: [] };
</script>
<script>
  import { onMount } from 'svelte';
  import { page } from '$app/stores';
  export let user = null;
  let input, nobody = null;
  const parts = { box: null, title: { text: '' } };
  $: upper = lower.toUpperCase(); // expect assumed .toUpperCase
  $: lower = user ? user.name : ''; // expect safe .name
  $: nobody.name; // expect likely .name
  $$props.id; // expect safe .id
  $page.url; // expect assumed .url
  onMount(() => input.focus()); // expect assumed .focus
  onMount(() => parts.box.focus()); // expect assumed .focus
  onMount(() => parts.title.text); // expect safe .text
</script>
<svelte:head><script>not(the component's)</script></svelte:head>
<input bind:this={input} title="a {upper} > b" {...$$restProps}><p bind:this={parts.box}>It's {parts.title.text}</p>`,
  'Runes.svelte': `<script lang="ts" generics="T extends { id: string }">
  let { items = [], value = $bindable(), ...rest }: Props<T> = $props();
  let canvas = $state<HTMLCanvasElement>();
  const form = $state({ user: { name: '' } });
  const found = $derived(items.length); // expect assumed .length
  const digits = $derived.by(() => /\\d/.exec(value).index); // expect likely .index
  $effect(() => canvas.width); // expect assumed .width
  $effect(() => form.user.name); // expect safe .name
  $effect(() => value && value.length); // expect safe .length
</script>
{#each items as { id }, i (id as string)}<canvas bind:this={canvas} />{:else}<input bind:value={form.user.name} />{/each}`,
};

test.each([
  ['Vue', VUE],
  ['Svelte', SVELTE],
])('%s components get the marked verdicts, and no other report', async (_, files) => {
  const cwd = writeTree({ 'package.json': '{ "main": "index.ts" }', ...files });

  const { findings, skipped, warnings } = await check({ cwd, all: true, workers: 0 });

  const describeIt = (it: { file: string; line: number; verdict: string; property?: string }): string =>
    `${it.file}:${it.line} ${it.verdict} .${it.property}`;
  const marks = Object.entries(files).flatMap(([file, text]) => marksIn(file, text));
  const marked = findings.filter(
    (it) =>
      it.verdict === 'likely' ||
      marks.some(({ file, line, property }) => file === it.file && line === it.line && property === it.property),
  );
  expect({ skipped, warnings }).toEqual({ skipped: [], warnings: undefined });
  expect(marked.map(describeIt).sort()).toEqual(marks.map(describeIt).sort());
});

describe('parse', () => {
  test.each([
    ['A.vue', '<p></p><script>const a = ;</script>', 'Unexpected token', 25],
    ['A.vue', '<script lang="coffee">a = 1</script>', '"coffee"', 0],
    ['A.vue', '<template><p></p>\n<script></script>', '<template> is not closed', 0],
    ['A.svelte', '<p>{a</p>', 'brace is not closed', 3],
    ['A.svelte', '<script></script><script></script>', 'only one script', 17],
  ])('refuses %s with %s', (path, text, words, pos) => {
    expect(parse({ path, text, format: 'unknown' })).toEqual({ message: expect.stringContaining(words), pos });
  });

  test('gives the comments of both scripts at their offsets', () => {
    const text = '<!-- 😀 --><script setup>// one\n</script><script>/* two */</script>';
    const syntax = parse({ path: 'A.vue', text, format: 'unknown' });
    const comments = 'comments' in syntax ? syntax.comments : [];
    expect(comments.map(({ start, end }) => text.slice(start, end))).toEqual(['// one', '/* two */']);
  });
});
