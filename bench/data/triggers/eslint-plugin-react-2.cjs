// getDerivedStateFromProps as a class field, in a class that is not recognised as a component.
const { Linter } = require('eslint');
const linter = new Linter();
linter.defineRule('unused', require('eslint-plugin-react').rules['no-unused-state']);
linter.verify(
  'class Box extends Base { static getDerivedStateFromProps = (props, state) => ({ open: state.open }); }',
  { parserOptions: { ecmaVersion: 2022 }, settings: { react: { version: '18.0' } }, rules: { unused: 'error' } },
);
