// getDerivedStateFromProps as a class field whose state parameter is destructured.
const { Linter } = require('eslint');
const linter = new Linter();
linter.defineRule('unused', require('eslint-plugin-react').rules['no-unused-state']);
linter.verify(
  'class Box extends React.Component { static getDerivedStateFromProps = (p, { open }) => ({ open }); render() { return null; } }',
  { parserOptions: { ecmaVersion: 2022 }, settings: { react: { version: '18.0' } }, rules: { unused: 'error' } },
);
