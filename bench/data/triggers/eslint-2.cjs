// Run require-await over a top-level await, using a parser that accepts one.
const { Linter } = require('eslint');
const linter = new Linter();
const at = (type, start, end, rest) => ({
  type,
  range: [start, end],
  loc: { start: { line: 1, column: start }, end: { line: 1, column: end } },
  ...rest,
});
linter.defineParser('top-level-await', {
  parse: () =>
    at('Program', 0, 7, {
      sourceType: 'module',
      comments: [],
      tokens: [at('Identifier', 0, 5, { value: 'await' }), at('Identifier', 6, 7, { value: 'x' })],
      body: [
        at('ExpressionStatement', 0, 7, {
          expression: at('AwaitExpression', 0, 7, { argument: at('Identifier', 6, 7, { name: 'x' }) }),
        }),
      ],
    }),
});
linter.verify('await x', { parser: 'top-level-await', rules: { 'require-await': 'error' } });
