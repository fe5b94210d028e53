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
const SET = 'export function set(target, key, value) { let at = target; at[key] = value; }';
const BOX = `class Box { item = { name: 'a' }; show() { return this.item.name; } } // crashes .name
const box = new Box(), boxes = [box];`;
const HANDLERS = "const handlers = { item: { name: 'a' }, onclick() { return this.item.name; } }; // crashes .name\n";
const SHOWN = 'data: () => ({ user: {} }), computed: { shown() { return this.user; } }';
const RETEST = 'mounted() { if (this.shown) { this.user = null; this.shown.name; } } // crashes .name\n';

const vue = (script: string, template: string): Trap => ({ 'App.vue': setup(script, template + USE) });
const click = (script: string, handler: string): Trap => vue(script, `<button @click="${handler}" />`);
const legacy = (script: string, markup: string): Trap => ({ 'App.svelte': svelte(script, markup + ON_USE) });
const press = (script: string, handler: string): Trap =>
  legacy(script, `<button on:click={() => { ${handler} }}></button>`);
const runes = (script: string): Trap => ({ 'App.svelte': svelte(script, ONCLICK_USE) });
const runeModule = (text: string): Trap => ({ ...runes("import { use } from './a.svelte.js';"), 'a.svelte.js': text });
const component = (members: string, head = ''): Trap => ({
  'App.vue': options(`${head}\nexport default { ${members} };`, '<p />'),
});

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
  'Vue: a handler hands an object to a setter of another file': {
    ...click(`import { set } from './set.js';\n${STATE}`, "set(state, 'item', null)"),
    'set.js': SET,
  },
  'Vue: a handler hands a result to a setter': {
    ...click(
      `import { set } from './set.js';\n${STATE}\nfunction get() { return { state }; }`,
      "set(get().state, 'item', null)",
    ),
    'set.js': SET,
  },
  'Vue: a handler hands data to a setter': {
    'App.vue': options(
      `import { set } from './set.js';\n${DATA.replace('mounted', 'methods: { set }, mounted')}`,
      `<button @click="set(state, 'item', null)">{{ state }}</button>`,
    ),
    'set.js': SET,
  },
  'Vue: a handler hands what a getter gives to a setter': {
    ...click(
      `import { set } from './set.js';\n${STATE}\nclass Store { static it = new Store(); #state = state; get state() { return this.#state; } }`,
      "set(Store.it.state, 'item', null)",
    ),
    'set.js': SET,
  },
  'Vue: a listener writes into what is emitted': {
    'App.vue': setup(`import Child from './Child.vue';\n${SET.replace('export ', '')}`, '<Child @change="set" />'),
    'Child.vue': setup(
      `${STATE}\nconst emit = defineEmits(['change']), change = () => emit('change', state, 'item');`,
      `<button @click="change" />${USE}`,
    ),
  },
  'Vue: a child writes into a prop under a computed key': {
    ...vue(`import Field from './Field.vue';\n${STATE}`, '<Field :state name="item" />'),
    'Field.vue': setup("defineProps(['state', 'name']);", '<button @click="state[name] = null" />'),
  },
  'Vue: a parent writes into what a slot gives it': {
    'App.vue': setup(
      "import Child from './Child.vue';",
      `<Child v-slot="{ it }"><button @click="it['it' + 'em'] = null" /></Child>`,
    ),
    'Child.vue': setup(STATE, `<slot :it="state" />${USE}`),
  },
  'Vue: a handler merges into a reactive object': click(
    `import { reactive } from 'vue';\n${STATE}\nconst form = reactive(state);`,
    'Object.assign(form, { item: null })',
  ),
  'Vue: a default of a slot assigns': {
    ...vue(`import Child from './Child.vue';\n${USER}`, '<Child v-slot="{ it = (user = null) }">a</Child>'),
    'Child.vue': setup('const a = 1;', '<slot />'),
  },
  'Vue: a child gets a method without its receiver': {
    'App.vue': setup(`import Child from './Child.vue';\n${BOX}`, '<Child :show="box.show" />'),
    'Child.vue': setup("const props = defineProps(['show']);", '<button @click="props.show()" />'),
  },
  'Vue: a computed ref changes after its test': vue(
    `import { computed, ref } from 'vue';
const id = ref(1), user = computed(() => (id.value ? {} : null));
function use() { if (user.value) { id.value = 0; return user.value.name; } } // crashes .name`,
    '',
  ),
  'Vue: a computed property comes from a spread': component(
    `data: () => ({ user: {} }), computed: { ...getters }, ${RETEST}`,
    'const getters = { shown() { return this.user; } };',
  ),
  'Vue: a computed property comes from a mixin': {
    ...component(`mixins: [shown], ${RETEST}`, "import shown from './shown.js';"),
    'shown.js': `export default { ${SHOWN} };`,
  },
  'Vue: a mixin reads its own computed property': {
    ...component('mixins: [shown]', "import shown from './shown.js';"),
    'shown.js': `export default { ${SHOWN}, ${RETEST} };`,
  },
  'Vue: a computed property is read through another name': component(
    `${SHOWN}, ${RETEST.replaceAll('this', 'vm').replace('if', 'const vm = this; if')}`,
  ),
  'Vue: the setter of a computed property clears data':
    component(`computed: { id: { get: () => 1, set() { this.user = null; } } },
mounted() { this.user = {}; this.id = 2; this.user.name; } // crashes .name\n`),
  'Vue: a watcher with options clears data':
    component(`data: () => ({ id: 0 }), watch: { id: [{ handler() { this.user = null; } }] },
async mounted() { this.user = {}; this.id++; await this.$nextTick(); this.user.name; } // crashes .name\n`),
  'Vue: a watcher runs at once':
    component(`data: () => ({ id: 0 }), watch: { id: { flush: 'sync', handler() { this.user = null; } } },
mounted() { this.user = {}; this.id++; this.user.name; } // crashes .name\n`),
  'Vue: `setup` clears what a hook has set': component(
    `setup() { const user = ref(); return { user, clear() { user.value = null; } }; },
mounted() { this.user = {}; this.clear(); this.user.name; } // crashes .name\n`,
    "import { ref } from 'vue';",
  ),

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
  'Svelte: a child writes into a prop under a computed key': {
    ...legacy(`import Field from './Field.svelte';\n${STATE}`, '<Field {state} name="item" />'),
    'Field.svelte': svelte('export let state, name;', '<button on:click={() => state[name] = null}></button>'),
  },
  'Svelte: a derived value is written under a computed key':
    runes(`const state = $state({ item: {} }), shown = $derived(state);
function use(event) { shown[event.key ?? 'item'] = null; return state.item.name; } // crashes .name`),
  'Svelte: a constant of the markup takes a method off its object': {
    'App.svelte': svelte(BOX, '{#if box}{@const { show } = box}<button onclick={show}></button>{/if}'),
  },
  'Svelte: an action writes under a computed key': legacy(
    `${STATE}\nfunction clear(node, target) { target[node.id] = null; }`,
    '<p id="item" use:clear={state}></p>',
  ),
  'Svelte: the key of a loop assigns': legacy(USER, '{#each [1] as it (user = null)}a{/each}'),
  'Svelte: a method is a listener': { 'App.svelte': svelte(BOX, '<button onclick={box.show}></button>') },
  'Svelte: a method under a computed key is a listener': {
    'App.svelte': svelte(`${BOX}\nexport let key = 'show';`, '<button onclick={box[key]}></button>'),
  },
  'Svelte: a method of an item, under a computed key, is a listener': {
    'App.svelte': svelte(
      `${BOX}\nconst key = 'show';`,
      '{#each boxes as it}<button onclick={it[key]}></button>{/each}',
    ),
  },
  'Svelte: a spread makes methods listeners': { 'App.svelte': svelte(HANDLERS, '<button {...handlers}></button>') },
  'Svelte: a loop makes methods listeners': {
    'App.svelte': svelte(HANDLERS, '{#each Object.values(handlers) as it}<button onclick={it}></button>{/each}'),
  },
  'Vue: an object of listeners loses its methods': {
    'App.vue': setup(
      HANDLERS.replace('onclick', 'click').replace('crashes .name', 'crashes .item'),
      '<button v-on="handlers" />',
    ),
  },
  'Svelte: a loop takes a method off its item': {
    'App.svelte': svelte(BOX, '{#each boxes as { show }}<button onclick={show}></button>{/each}'),
  },
  'Svelte: a constructor declares a derived field':
    runes(`class Box { constructor() { this.user = $state({}); this.shown = $derived(this.user); } }
const box = new Box();
function use() { if (box.shown) { box.user = null; return box.shown.name; } } // crashes .name`),
  'Svelte: a derived field is overridden': runes(`class Box { user = $state(null); shown = $derived(this.user); }
const box = new Box();
function use() { box.shown = 1; return box.user.name; } // crashes .name`),
  'Svelte: a field of state keeps a write from its object': runes(`class Box { held = $state(null); }
const box = new Box(), plain = { item: null };
function use() { box.held = plain; box.held.item = {}; return plain.item.name; } // crashes .name`),
  'Svelte: a derived value of a module changes after its test': runeModule(`let user = $state({});
const shown = $derived(user);
export function use() { if (shown) { user = null; return shown.name; } } // crashes .name`),
  'Svelte: a derived value of a module is computed late': runeModule(`let user = $state();
export function use() { user = {}; const name = $derived(user.name); user = null; return name; } // crashes .name`),
  'Svelte: the markup loads a module': {
    'App.svelte': svelte("import './show.js';", "{#await import('./show.js') then it}{it.show(null)}{/await}"),
    'show.js': "export function show(user) { return user.name; } // crashes .name\nshow({ name: 'a' });",
  },
};
