import type { Table } from '../model.ts';
import { arrayOf, builtin, callable, each, pure, throwing, value } from '../rows.ts';

export const MODULES: Table = {
  require: callable(
    { ...throwing('unknown'), intrinsic: 'require' },
    {
      resolve: builtin('require.resolve'),
      // There is none where the entry point is an ES module.
      main: value('object', 'missing'),
      ...each('cache extensions', value('object')),
    },
  ),
  'require.resolve': callable(
    { ...throwing('string'), inspects: true },
    { paths: { returns: [arrayOf('string'), 'null'], when: 'when the module is built in' } },
  ),
  'import.meta': {
    others: ['outside'],
    members: {
      url: value('string'),
      // Only a module that comes from a file has these.
      ...each('dirname filename', value('string', 'missing')),
      resolve: throwing('string'),
    },
  },
  'node:module': {
    inherits: 'Function.prototype',
    members: {
      Module: builtin('node:module'),
      prototype: value('object'),
      createRequire: pure({ builtin: 'require' }),
      builtinModules: value(arrayOf('string')),
      isBuiltin: pure('boolean'),
    },
  },
};
