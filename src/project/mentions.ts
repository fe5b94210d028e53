import { dirname, join, resolve } from 'node:path';
import { importsIn, isRelative, quotedPathsIn, scriptUrlsIn } from './specifiers.ts';
import type { Survey } from './survey.ts';

/** The files among `loaded` that a text seems to import, sorted. */
export function mentionedIn(survey: Survey, loaded: ReadonlySet<string>, text: string, from: string): string[] {
  const { specifiers, prefixes } = importsIn(text);
  const scripts = scriptUrlsIn(text).flatMap((url) => [url, ...servedPaths(survey, url, from)]);
  const imported = [...new Set([...specifiers, ...quotedPathsIn(text), ...scripts])]
    .flatMap((specifier) => survey.locator.locateEitherWay(specifier, from))
    .flatMap((location) => (location.kind === 'file' && loaded.has(location.path) ? [location.path] : []));
  const computed = prefixes.flatMap((prefix) => startingWith(survey, loaded, prefix, from));
  return [...new Set([...imported, ...computed])].sort();
}

/** The files among `loaded` that a specifier with this beginning may name. */
export function startingWith(survey: Survey, loaded: ReadonlySet<string>, prefix: string, from: string): string[] {
  const { root } = survey.packages.ownerOfFile(from);
  const aliased = /^[@~]?\/(.*)/.exec(prefix)?.[1];
  const starts = aliased === undefined ? [] : [join(root, aliased), join(root, 'src', aliased)];
  if (isRelative(prefix)) starts.push(join(dirname(from), prefix));
  return [...loaded].filter((file) => starts.some((start) => file.startsWith(start)));
}

// We do not know which folder the server treats as its root.
function servedPaths({ packages }: Survey, url: string, page: string): string[] {
  if (url.includes('//')) return [];
  const { root } = packages.ownerOfFile(page);
  return [dirname(page), root, join(root, 'public'), join(root, 'static')].map((base) => resolve(join(base, url)));
}
