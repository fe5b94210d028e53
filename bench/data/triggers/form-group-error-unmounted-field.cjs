// A group validator reports an error for a field that has not been mounted.
const { FormApi, FormGroupApi } = require('@tanstack/form-core');
const form = new FormApi({ defaultValues: { billing: { vat: '' } } });
form.mount();
const group = new FormGroupApi({
  form,
  name: 'billing',
  validators: { onMount: () => ({ fields: { vat: 'missing' } }) },
});
group.mount();
console.log('ok');
process.exit(0);
