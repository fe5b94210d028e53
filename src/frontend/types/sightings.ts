/** Whether the compiler is worth starting: plain JavaScript with no types in sight has nothing to declare. */
import { dirname, join } from 'node:path';
import { declarationOf, isTypeScript } from '../../project/file-kinds.ts';
import { splitSpecifier } from '../../project/packages.ts';
import { ancestors } from '../../project/paths.ts';
import { importsIn, isRelative } from '../../project/specifiers.ts';
import type { Survey } from '../../project/survey.ts';
import type { Source } from './question.ts';

const JSDOC_TYPE = /@(?:param|arg|argument|prop|property|returns?|type|typedef|callback|import)\s+[{[]/;

/** Looks at the modules and all that they import. The platform alone does not count: the tables speak for it. */
export function mayMeetTypes(survey: Survey, modules: readonly Source[]): boolean {
  const texts = new Map(modules.map(({ path, text }) => [path, text]));
  for (const [path, text] of texts) {
    if (hasTypes(survey, path, text)) return true;
    for (const specifier of importsIn(text).specifiers) {
      if (isTypedPackage(survey, specifier, path)) return true;
      for (const location of survey.locator.locateEitherWay(specifier, path)) {
        if (location.kind === 'file' && !texts.has(location.path))
          texts.set(location.path, survey.disk.text(location.path));
      }
    }
  }
  return false;
}

function hasTypes({ disk, tsconfigs }: Survey, path: string, text: string): boolean {
  if (isTypeScript(path) || JSDOC_TYPE.test(text) || disk.isListed(declarationOf(path))) return true;
  // A configuration is there for the sake of types, which may be ambient ones.
  if (tsconfigs.governing(path)) return true;
  return ancestors(dirname(path)).some((folder) => disk.isFolder(join(folder, 'node_modules', '@types')));
}

function isTypedPackage({ disk, packages }: Survey, specifier: string, from: string): boolean {
  if (isRelative(specifier)) return false;
  const { name, subpath } = splitSpecifier(specifier);
  const root = packages.installed(name, dirname(from));
  if (root === undefined) return false;
  const { types, typings, typesVersions, exports, main } = packages.manifestIn(root) ?? {};
  // With `exports`, a declaration may lie beside any of the targets.
  if (types ?? typings ?? typesVersions ?? exports) return true;
  const entries = [subpath, join(subpath, 'index'), ...(typeof main === 'string' ? [main] : [])];
  return entries.some((entry) => disk.isFile(declarationOf(join(root, entry))));
}
