/**
 * Which files the compiler reads together, and with which options.
 *
 * Of the user's configuration only what says where files are is taken. The rest may be broken, may be meant for
 * another version of the compiler, or may hide the very nulls that we ask about.
 */
import { dirname, join } from 'node:path';
import type { API, CreateSnapshotProgramParams } from 'typescript/sync';
import { isDeclaration } from '../../project/file-kinds.ts';
import { ancestors } from '../../project/paths.ts';
import type { Survey } from '../../project/survey.ts';
import type { Tsconfig } from '../../project/tsconfig.ts';
import { sync } from './compiler.ts';

/** What governs a file: its configuration, or else its package. */
export type Setting = Pick<Tsconfig, 'folder' | 'inputs'> & Partial<Pick<Tsconfig, 'baseUrl' | 'paths' | 'rootDirs'>>;

export function settingOf({ tsconfigs, packages }: Survey, path: string): Setting {
  const config = tsconfigs.governing(path);
  if (config) return config;
  const { root, loose } = packages.ownerOfFile(path);
  return { folder: root, inputs: loose ? [] : [root] };
}

export function programOf(api: API, setting: Setting, paths: readonly string[]): CreateSnapshotProgramParams {
  const { JsxEmit, ModuleKind, ModuleResolutionKind, ScriptTarget } = sync();
  const folders = new Set([setting.folder, ...paths.map((path) => dirname(path))].flatMap(ancestors));
  return {
    rootFiles: [...paths, ...ambientFiles(api, setting)],
    compilerOptions: {
      strict: true,
      allowJs: true,
      noEmit: true,
      allowImportingTsExtensions: true,
      target: ScriptTarget.ESNext,
      jsx: JsxEmit.Preserve,
      // The most lenient pair: it takes `import` and `require`, with or without an extension.
      module: ModuleKind.Preserve,
      moduleResolution: ModuleResolutionKind.Bundler,
      customConditions: ['node'],
      types: ['*'],
      typeRoots: [...folders].map((folder) => join(folder, 'node_modules', '@types')),
      paths: aliasesOf(setting),
      rootDirs: [...(setting.rootDirs ?? [])],
    },
  };
}

/** Declaration files may declare globals and modules without being imported. */
function ambientFiles(api: API, { folder, inputs }: Setting): string[] {
  if (inputs.length === 0) return [];
  return api
    .parseJsonConfigFileContent({ include: inputs }, { configDirectory: folder })
    .fileNames.filter(isDeclaration);
}

/** The compiler no longer knows `baseUrl`, so it becomes the alias of last resort. */
function aliasesOf({ baseUrl, paths = {} }: Setting): Record<string, string[]> {
  const aliases = Object.fromEntries(Object.entries(paths).map(([pattern, targets]) => [pattern, [...targets]]));
  if (baseUrl !== undefined) aliases['*'] = [...(aliases['*'] ?? []), join(baseUrl, '*')];
  return aliases;
}
