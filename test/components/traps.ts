/**
 * Components that look provable, and crash on the marked line once they are compiled and mounted, and their buttons are
 * clicked in order. The first file is the one to mount.
 */
type Trap = Record<string, string>;

const USE = '<button @click="use">use</button>';
const ON_USE = '<button on:click={use}>use</button>';
const ONCLICK_USE = '<button onclick={use}>use</button>';

const setup = (script: string, template: string): string =>
  `<template>${template}</template>\n<script setup>\n${script}\n</script>\n`;
const options = (script: string, template: string): string =>
  `<template>${template}</template>\n<script>\n${script}\n</script>\n`;
const svelte = (script: string, markup: string): string => `<script>\n${script}\n</script>\n${markup}\n`;

const USER = `let user = { name: 'a' };
function use() { return user.name; } // crashes .name`;
const STATE = `const state = { item: { name: 'a' } };
function use() { return state.item.name; } // crashes .name`;
const ROWS = `let rows = [{ item: { name: 'a' } }];
const first = rows[0];
function use() { return first.item.name; } // crashes .name`;
const LIST = `const list = [{ name: 'a' }];
function use() { return list[0].name; } // crashes .name`;
const DATA = `export default {
  data: () => ({ state: { item: { name: 'a' } } }),
  mounted() { this.state = { item: { name: 'b' } }; },
  updated() { this.state.item.name; }, // crashes .name
};`;
const VUE_CLEARING = setup(
  "defineProps(['modelValue']); const emit = defineEmits(['update:modelValue']);",
  `<button @click="emit('update:modelValue', null)" />`,
);
const SVELTE_CLEARING = svelte('export let value;', '<button on:click={() => value = null}></button>');
const SHARED = `export const shared = $state({ item: { name: 'a' } });
export function clear() { shared.item = null; }`;

const vue = (script: string, template: string): Trap => ({ 'App.vue': setup(script, template + USE) });
const click = (script: string, handler: string): Trap => vue(script, `<button @click="${handler}" />`);
const legacy = (script: string, markup: string): Trap => ({ 'App.svelte': svelte(script, markup + ON_USE) });
const press = (script: string, handler: string): Trap =>
  legacy(script, `<button on:click={() => { ${handler} }}></button>`);
const runes = (script: string): Trap => ({ 'App.svelte': svelte(script, ONCLICK_USE) });

export const TRAPS: Record<string, Trap> = {
  'Vue: a handler assigns a variable': click(USER, 'user = null'),
  'Vue: a handler with entities and several statements': click(USER, 'String(1); 1 &lt; 2 &amp;&amp; (user = null)'),
  'Vue: a handler destructures': click(USER, '[user] = []'),
  'Vue: a handler assigns a property': click(STATE, 'state.item = null'),
  'Vue: a handler deletes a property': click(STATE, 'delete state.item'),
  'Vue: a handler assigns under a computed key': click(STATE, "state['it' + 'em'] = null"),
  'Vue: a handler calls Object.assign': click(STATE, 'Object.assign(state, { item: null })'),
  'Vue: a handler empties a list': click(LIST, 'list.pop()'),
  'Vue: a handler writes in a callback': click(ROWS, 'rows.forEach((row) => (row.item = null))'),
  'Vue: a handler hands an object to a setter by key': click(
    `${STATE}\nfunction set(target, key, value) { target[key] = value; }`,
    "set(state, 'item', null)",
  ),
  'Vue: a handler passes null': click(
    `function use() {}\nfunction show(user) { return user.name; } // crashes .name\nshow({ name: 'a' });`,
    'show(null)',
  ),
  'Vue: a loop variable is written through': vue(ROWS, '<button v-for="row in rows" @click="row.item = null" />'),
  'Vue: a loop variable hides one of the script': vue(
    `${ROWS}\nconst row = {};`,
    '<button v-for="row in rows" @click="row.item = null" />',
  ),
  'Vue: a loop variable is written under a computed key': vue(
    ROWS,
    '<p v-for="row in rows"><button v-for="(_, key) in row" @click="row[key] = null" /></p>',
  ),
  'Vue: a ref is written through': click(
    `import { ref } from 'vue';\n${STATE}\nconst box = ref(state);`,
    'box.item = null',
  ),
  'Vue: v-model': {
    ...vue(`import Child from './Child.vue';\n${STATE}`, '<Child v-model="state.item" />'),
    'Child.vue': VUE_CLEARING,
  },
  'Vue: a template ref is emptied': vue(
    `import { ref } from 'vue';
const isOpen = ref(true), box = ref({});
function use() { return box.value.id; } // crashes .id`,
    '<p v-if="isOpen" ref="box" /><button @click="isOpen = false" />',
  ),
  'Vue: a child writes into a prop': {
    ...vue(`import MyChild from './Child.vue';\n${STATE}`, '<my-child :state />'),
    'Child.vue': setup("defineProps(['state']);", '<button @click="state.item = null" />'),
  },
  'Vue: a parent passes null in spite of a default': {
    'App.vue': setup("import Child from './Child.vue';", '<Child :user="null" />'),
    'Child.vue': setup("const { user = { name: 'a' } } = defineProps(['user']);\nuser.name; // crashes .name", '<p />'),
  },
  'Vue: a parent calls what is exposed': {
    'App.vue': setup("import Child from './Child.vue';", '<Child ref="child" /><button @click="$refs.child.show()" />'),
    'Child.vue': setup(
      "function show(user) { return user.name; } // crashes .name\nshow({ name: 'a' });\ndefineExpose({ show });",
      '<p />',
    ),
  },
  'Vue: an import is used only by the template': {
    'App.vue': setup("import { show } from './show.js';", '{{ show(null) }}'),
    'show.js': "export function show(user) { return user.name; } // crashes .name\nshow({ name: 'a' });",
  },
  'Vue: a directive is used only by the template': {
    'App.vue': setup(
      'function vShowName(_, given) { return given.value.name; } // crashes .name\nvShowName(0, { value: {} });',
      '<p v-show-name="null" />',
    ),
  },
  'Vue: a second instance finds what the first has left': {
    'App.vue': setup("import Child from './Child.vue';", '<Child /><Child />'),
    'Child.vue': `<script>let seat = { name: 'a' };</script>
${setup('seat.name; // crashes .name\nseat = null;', '<p />')}`,
  },
  'Vue: a template in Pug': {
    'App.vue': `<template lang="pug">\nbutton(@click="state.item = null")\nbutton(@click="use")\n</template>
<script setup>\n${STATE}\n</script>`,
  },
  'Vue: a handler assigns data': { 'App.vue': options(DATA, '<button @click="state = {}">{{ state }}</button>') },
  'Vue: a handler writes into data': {
    'App.vue': options(DATA, '<button @click="state.item = null">{{ state }}</button>'),
  },
  'Vue: a handler writes into data under a computed key': {
    'App.vue': options(DATA, `<button @click="state['it' + 'em'] = null">{{ state }}</button>`),
  },
  'Vue: data has the name of a variable': {
    'App.vue': options(`const state = {};\n${DATA}`, '<button @click="state.item = null">{{ state }}</button>'),
  },
  'Vue: a template in Pug writes into data': {
    'App.vue': `<template lang="pug">\nbutton(@click="state.item = null")\nbutton(@click="use")\n</template>
<script>
const box = { item: { name: 'a' } };
export default { data: () => ({ state: box }), methods: { use: () => box.item.name } }; // crashes .name
</script>`,
  },
  'Vue: a handler writes into what `setup` returns': {
    'App.vue': options(
      `export default { setup() {\n${STATE}\nreturn { state, use }; } };`,
      `<button @click="state['it' + 'em'] = null" />${USE}`,
    ),
  },
  'Vue: a method clears what a hook has set': {
    'App.vue': options(
      `export default {
  mounted() { this.user = { name: 'a' }; this.clear(); this.user.name; }, // crashes .name
  methods: { clear() { this.user = null; } },
};`,
      '<p />',
    ),
  },
  'Vue: a computed property changes after its test': {
    'App.vue': options(
      `export default {
  data: () => ({ user: { name: 'a' } }),
  computed: { shown() { return this.user; } },
  mounted() { if (this.shown) { this.user = null; this.shown.name; } }, // crashes .name
};`,
      '<p />',
    ),
  },
  'Vue: a computed property ignores a write': {
    'App.vue': options(
      `export default {
  computed: { user: { get: () => null, set() {} } },
  mounted() { this.user = { name: 'a' }; this.user.name; }, // crashes .name
};`,
      '<p />',
    ),
  },
  'Vue: a model waits for the parent': {
    'App.vue': setup("import Child from './Child.vue';\nlet user = null;", '<Child v-model="user" />'),
    'Child.vue': setup(
      "const user = defineModel();\nuser.value = { name: 'a' };\nuser.value.name; // crashes .name",
      '<p />',
    ),
  },
  'Vue: a mixin clears data': {
    'App.vue': options(
      `const clearing = { methods: { clear() { this.user = null; } } };
export default {
  mixins: [clearing],
  mounted() { this.user = { name: 'a' }; this.clear(); this.user.name; }, // crashes .name
};`,
      '<p />',
    ),
  },
  'Vue: the script lies in another file': {
    'App.vue': '<template><button @click="state.item = null">{{ state }}</button></template><script src="./app.js" />',
    'app.js': DATA,
  },

  'Svelte: a handler assigns a variable': press(USER, 'user = null'),
  'Svelte: a handler assigns a property': press(STATE, 'state.item = null'),
  'Svelte: a handler has braces in its text': press(USER, "/[}']/.test(`}${'}'}`); /* } */ user = null"),
  'Svelte: a handler shortens a list': press(LIST, 'list.length = 0'),
  'Svelte: a handler in quotes': legacy(USER, '<button on:click="{() => user = null}"></button>'),
  'Svelte: a loop variable is assigned': legacy(
    LIST,
    '{#each list as item}<button on:click={() => item = null}></button>{/each}',
  ),
  'Svelte: a part of a loop variable is assigned': legacy(
    ROWS,
    '{#each rows as { item }, i (i)}<button on:click={() => item = null}></button>{/each}',
  ),
  'Svelte: a loop variable is emptied': legacy(
    `${LIST}\nconst lists = [list];`,
    '{#each lists as it}<button on:click={() => it.splice(0)}></button>{/each}',
  ),
  'Svelte: a constant of the markup is written through': legacy(
    STATE,
    '{#if state}{@const it = state}<button on:click={() => it.item = null}></button>{/if}',
  ),
  'Svelte: a snippet writes to its parameter': legacy(
    STATE,
    '{#snippet row(it)}<button on:click={() => it.item = null}></button>{/snippet}{@render row(state)}',
  ),
  'Svelte: bind:this is emptied': legacy(
    'let box = {}, isOpen = true;\nfunction use() { return box.id; } // crashes .id',
    '{#if isOpen}<p bind:this={box}></p>{/if}<button on:click={() => isOpen = false}></button>',
  ),
  'Svelte: bind:value': {
    ...legacy(`import Child from './Child.svelte';\n${USER}`, '<Child bind:value={user} />'),
    'Child.svelte': SVELTE_CLEARING,
  },
  'Svelte: bind:value alone': {
    ...legacy(`import Child from './Child.svelte';\n${USER.replaceAll('user', 'value')}`, '<Child bind:value />'),
    'Child.svelte': SVELTE_CLEARING,
  },
  'Svelte: a parent passes null in spite of a default': {
    'App.svelte': svelte("import Child from './Child.svelte';", '<Child user={null} />'),
    'Child.svelte': svelte(`export ${USER}`, ON_USE),
  },
  'Svelte: a prop is exported under another name': {
    'App.svelte': svelte("import Child from './Child.svelte';", '<Child for={null} />'),
    'Child.svelte': svelte(`${USER}\nexport { user as for };`, ON_USE),
  },
  'Svelte: a reactive statement runs again': press(
    "let user = { name: 'a' };\nfunction use() {}\nuser = { name: 'b' };\n$: name = user.name; // crashes .name",
    'user = null',
  ),
  'Svelte: a reactive statement runs after the rest': legacy(
    "let user = { name: 'a' };\n$: user.name; // crashes .name\nuser = null;\nfunction use() {}",
    '',
  ),
  'Svelte: a store changes after its test': legacy(
    `import { writable } from 'svelte/store';
const user = writable({ name: 'a' });
function use() { if ($user) { user.set(null); return $user.name; } } // crashes .name`,
    '',
  ),
  'Svelte: a write into a store runs its subscribers': legacy(
    `import { writable } from 'svelte/store';
const counts = writable({ clicks: 0 });
let user;
counts.subscribe(() => { user = null; });
function use() { user = { name: 'a' }; $counts.clicks++; return user.name; } // crashes .name`,
    '',
  ),
  'Svelte: a derived value changes after its test': runes(`let user = $state({ name: 'a' });
const shown = $derived(user);
function use() { if (shown) { user = null; return shown.name; } } // crashes .name`),
  'Svelte: a derived field changes after its test': runes(`class Box { user = $state({}); shown = $derived(this.user); }
const box = new Box();
function use() { if (box.shown) { box.user = null; return box.shown.name; } } // crashes .name`),
  'Svelte: a proxy keeps a write from its object': runes(`const plain = { item: null };
let state = $state(null);
function use() { state = plain; state.item = {}; return plain.item.name; } // crashes .name`),
  'Svelte: an effect runs later': runes(`let user = $state({ name: 'a' });
$effect(() => { user.name; }); // crashes .name
function use() { user = null; }`),
  'Svelte: a prop changes after its test': {
    'App.svelte': svelte(
      "import Child from './Child.svelte';\nimport { shared } from './shared.svelte.js';",
      '<Child item={shared.item} />',
    ),
    'Child.svelte': svelte(
      `import { clear } from './shared.svelte.js';
const { item } = $props();
function use() { if (item) { clear(); return item.name; } } // crashes .name`,
      ONCLICK_USE,
    ),
    'shared.svelte.js': SHARED,
  },
  'Svelte: a second instance finds what the first has left': {
    'App.svelte': svelte("import Child from './Child.svelte';", '<Child /><Child />'),
    'Child.svelte': `<script module>let seat = { name: 'a' };</script>
${svelte('seat.name; // crashes .name\nseat = null;', '')}`,
  },
  'Svelte: the markup loads a module': {
    'App.svelte': svelte("import './show.js';", "{#await import('./show.js') then it}{it.show(null)}{/await}"),
    'show.js': "export function show(user) { return user.name; } // crashes .name\nshow({ name: 'a' });",
  },
};
