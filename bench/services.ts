/**
 * Generated back ends of any size, in TypeScript. A *service* has about 10,000 lines, in features of four files. All
 * services share one small library, and each feature also uses the one before it, so the code does not fall apart into
 * pieces that could be analysed alone.
 */
import { CORE, featureOf } from './service-code.ts';

/** All services as folders of one package, or each as a package of a workspace. */
export type Layout = 'package' | 'workspace';

type Files = Record<string, string>;

const FEATURES = 64;
const SERVICE_LINES = 10_000;

export function servicesOf(lines: number, layout: Layout): Files {
  const names = Array.from({ length: Math.max(1, Math.round(lines / SERVICE_LINES)) }, (_, id) => `service${id}`);
  return layout === 'package' ? packageOf(names) : workspaceOf(names);
}

function packageOf(names: readonly string[]): Files {
  return Object.assign(
    {
      'package.json': manifest('services', { exports: './src/index.ts' }),
      'src/index.ts': names.map((name) => `export * as ${name} from './${name}/index.ts';\n`).join(''),
      'src/core.ts': CORE,
    },
    ...names.map((name, id) => under(`src/${name}`, serviceOf(id, '../../core.ts'))),
  );
}

function workspaceOf(names: readonly string[]): Files {
  const fields = { exports: './src/index.ts' };
  return Object.assign(
    {
      'package.json': manifest('services', { private: true, workspaces: ['packages/*'] }),
      'packages/core/package.json': manifest('@services/core', fields),
      'packages/core/src/index.ts': CORE,
    },
    ...names.map((name, id) => ({
      [`packages/${name}/package.json`]: manifest(`@services/${name}`, {
        ...fields,
        dependencies: { '@services/core': '*' },
      }),
      ...under(`packages/${name}/src`, serviceOf(id, '@services/core')),
    })),
  );
}

/** `core` is the specifier by which a feature imports the library. */
function serviceOf(service: number, core: string): Files {
  const ids = Array.from({ length: FEATURES }, (_, index) => service * FEATURES + index);
  return Object.assign(
    { 'index.ts': ids.map((id) => `export { routes${id} } from './feature${id}/routes.ts';\n`).join('') },
    ...ids.map((id, index) => under(`feature${id}`, featureOf(id, index === 0 ? id : id - 1, core))),
  );
}

const manifest = (name: string, fields: object): string => JSON.stringify({ name, type: 'module', ...fields });

const under = (folder: string, files: Files): Files =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
