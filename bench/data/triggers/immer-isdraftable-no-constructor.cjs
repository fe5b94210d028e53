// State holds an object whose prototype chain has no `constructor`.
const { produce } = require('immer');
const defaults = Object.create(null);
const settings = Object.create(defaults);
const next = produce({ settings, count: 0 }, (draft) => {
  if (draft.settings) draft.count++;
});
console.log('ok', next.count);
