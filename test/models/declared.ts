/** The types that `@types/node` and the compiler's own libraries declare for the owners of the tables. */
import { join } from 'node:path';
import { isVariableStatement } from 'typescript/ast';
import { createFileSystemLayer } from 'typescript/fs';
import { type API, type Checker, type Type } from 'typescript/sync';
import { ROOT } from '../support/command.ts';

export interface Declarations {
  readonly checker: Checker;
  /** Undefined for an owner that is not declared. */
  typeOf(owner: string): Type | undefined;
}

/** Where a global of Node is one of browsers too, `@types/node` gives way to the DOM's declaration. So there are two. */
export const PLATFORMS = { node: ['lib.esnext.d.ts'], browser: ['lib.esnext.d.ts', 'lib.dom.d.ts'] };

/** The owners whose names do not lead to their types. */
const TYPES: Record<string, string> = {
  require: 'NodeJS.Require',
  'require.resolve': 'NodeJS.RequireResolve',
  'import.meta': 'ImportMeta',
  'process.memory': 'NodeJS.MemoryUsage',
  'process.times': 'NodeJS.CpuUsage',
  'node:child_process.finished': `import('node:child_process').SpawnSyncReturns<string | Buffer>`,
  'node:crypto.Cipheriv.prototype': `import('node:crypto').CipherGCM`,
  'node:crypto.Decipheriv.prototype': `import('node:crypto').DecipherGCM`,
  'node:diagnostics_channel.TracingChannel': `import('node:diagnostics_channel').TracingChannel`,
  'node:fs.Stats.prototype': `import('node:fs').StatsBase<number | bigint>`,
  'node:fs/promises.read': `Omit<import('node:fs').ReadVResult, 'buffers'>`,
  'node:fs/promises.written': `Omit<import('node:fs').WriteVResult, 'buffers'>`,
  'node:dgram.AddressInfo': `import('node:net').AddressInfo`,
  'node:http.answer': `import('node:http').IncomingMessage`,
  'node:http.served': `import('node:http').IncomingMessage`,
  'node:http.headers': 'NodeJS.Dict<string | string[] | number>',
  'node:path.parsed': `import('node:path').ParsedPath`,
  'node:querystring.parsed': `import('node:querystring').ParsedUrlQuery`,
  'node:url.parsed': `import('node:url').Url`,
  'node:worker_threads.port': `import('node:worker_threads').MessagePort`,
  'HTMLCanvasElement.getContext': `HTMLCanvasElement['getContext']`,
  'NodeList.elements': 'NodeListOf<Element>',
  'NodeList.prototype': 'NodeList',
  'ReadableStream.result': 'ReadableStreamReadResult<unknown>',
  'TextEncoder.progress': `ReturnType<InstanceType<typeof TextEncoder>['encodeInto']>`,
};

/** The spellings of an owner's type, the likeliest first: as a value, as an instance and as an interface. */
function spellingsOf(owner: string): string[] {
  if (Object.hasOwn(TYPES, owner)) return [TYPES[owner] ?? ''];
  const [root = '', ...path] = owner.replace(/\.prototype$/, '').split('.');
  const name = [root.startsWith('node:') ? `import('${root}')` : root, ...path].join('.');
  return owner.endsWith('.prototype') ? [name, `InstanceType<typeof ${name}>`] : [`typeof ${name}`, name];
}

export function declare(api: API, lib: string[], owners: readonly string[]): Declarations {
  const path = join(ROOT, 'owners.ts');
  const spellings = owners.flatMap((owner) => spellingsOf(owner).map((spelling) => ({ owner, spelling })));
  const text = spellings.map(({ spelling }, index) => `export declare const v${index}: ${spelling};`).join('\n');
  const compilerOptions = { strict: true, lib, types: ['node'], typeRoots: [join(ROOT, 'node_modules/@types')] };
  const { createdPrograms } = api.createSnapshot({
    fileSystem: createFileSystemLayer([[path, text]]),
    createPrograms: [{ rootFiles: [path], compilerOptions }],
  }).operation;
  const { checker, program } = createdPrograms[0].getProject();
  const statements = [...(program.getSourceFile(path)?.statements ?? [])].filter(isVariableStatement);
  const types = checker.getTypeAtLocation(
    statements.flatMap(({ declarationList }) => [...declarationList.declarations]),
  );
  const known = new Map<string, Type>();
  types.forEach((type, index) => {
    const owner = spellings[index]?.owner ?? '';
    if (!known.has(owner) && !type.isIntrinsicType()) known.set(owner, type);
  });
  return { checker, typeOf: (owner) => known.get(owner) };
}

export function membersOf(type: Type): readonly Type[] {
  return type.isUnionType() ? type.getTypes() : [type];
}
