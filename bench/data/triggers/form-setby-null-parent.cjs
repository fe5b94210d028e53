// Setting a nested field whose parent object starts out as null.
const { FormApi } = require('@tanstack/form-core');
const form = new FormApi({ defaultValues: { address: null } });
form.setFieldValue('address.street', 'High Street');
console.log('ok', form.state.values);
