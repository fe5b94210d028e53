/** Plain modules in which a framework gives some syntax a meaning of its own. */
import { isComponent } from '../../project/file-kinds.ts';
import type { SourceFile } from '../../project/project.ts';
import type { Syntax } from '../parse.ts';
import { expandModuleRunes } from './runes.ts';
import { expandComputed } from './vue-computed.ts';

const RUNE_MODULE = /\.svelte\.[jt]s$/;
/** A mixin need not import Vue. The test only spares the other files a walk. */
const MAY_HAVE_OPTIONS = /\bcomputed\s*:\s*\{|['"]vuex?['"]/;

/** Changes the syntax that it is given. */
export function withFrameworkSyntax({ path, text }: SourceFile, syntax: Syntax): Syntax {
  if (RUNE_MODULE.test(path)) return { ...syntax, live: new Map(expandModuleRunes(syntax.program)) };
  if (isComponent(path) || !MAY_HAVE_OPTIONS.test(text)) return syntax;
  return { ...syntax, live: new Map(expandComputed(syntax.program)) };
}
