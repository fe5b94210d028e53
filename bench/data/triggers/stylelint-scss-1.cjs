// An aliased @use whose path ends in a slash.
require('stylelint')
  .lint({
    code: '@use "theme/" as t;',
    config: { plugins: [require.resolve('stylelint-scss')], rules: { 'scss/at-use-no-redundant-alias': true } },
  })
  .catch((err) => {
    // PostCSS splices a line pointing into the CSS above the real top frame; drop it.
    err.stack = err.stack.replace(/\n\s+at <input css.*/g, '');
    throw err;
  });
