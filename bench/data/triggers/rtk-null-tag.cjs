// A conditional entry leaves null in a list of cache tags.
const { configureStore } = require('@reduxjs/toolkit');
const { createApi } = require('@reduxjs/toolkit/query');
const api = createApi({ baseQuery: async () => ({ data: 1 }), tagTypes: ['Post'], endpoints: () => ({}) });
const store = configureStore({
  reducer: { [api.reducerPath]: api.reducer },
  middleware: (m) => m().concat(api.middleware),
});
const alsoComments = false;
console.log('ok', api.util.selectInvalidatedBy(store.getState(), ['Post', alsoComments ? 'Comment' : null]));
