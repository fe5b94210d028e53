// The same layer appears once with a block and once as a bare statement.
const postcss = require('postcss');
try {
  postcss([require('postcss-discard-duplicates')()]).process(
    '@layer base; @layer base { a { color: red } } @layer base;',
    { from: undefined },
  ).css;
} catch (err) {
  // PostCSS splices a line pointing into the CSS above the real top frame; drop it.
  err.stack = err.stack.replace(/\n\s+at <input css.*/g, '');
  throw err;
}
