// Deleting a field of an array element that is no longer there.
const { FormApi } = require('@tanstack/form-core');
const form = new FormApi({ defaultValues: { guests: [] } });
form.deleteField('guests[0].name');
console.log('ok', form.state.values);
