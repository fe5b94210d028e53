/** The routes that the app has registered: which one a request takes, and which requests would take one. */
import { attempt } from '../../../project/attempt.ts';
import { type Request, unescaped } from '../../../runtime/visit/request.ts';
import { looksRandom } from '../../../runtime/web/masks.ts';
import type { Route } from '../../../runtime/web/protocol.ts';
import { samplesOf } from '../../subject/samples.ts';

interface Segment {
  /** The whole of it, where it is fixed. */
  readonly text: string;
  readonly parameter?: { readonly name: string; readonly pattern?: string };
}

export interface Known {
  readonly route: Route;
  readonly key: string;
  /** None for a regular expression. */
  readonly segments?: readonly Segment[];
  readonly matches: (path: string) => boolean;
  /** A wildcard or a regular expression, which may serve pages of any kind. */
  readonly isOpen: boolean;
}

/** Slashes, but for those in the pattern of a parameter. */
const SLASH = /\/(?![^(]*\))/;
const PARAMETER = /^([^:*(]*)(?::(\w+)(?:\((.*?)\))?|\*(\w*)|\(.*\))/;

export class Routes {
  all: readonly Known[] = [];

  /** Gives those that are new. */
  update(routes: readonly Route[]): Known[] {
    const keys = new Set(this.all.map(({ key }) => key));
    const added = routes.map(knownOf).filter(({ key }) => !keys.has(key) && keys.add(key));
    this.all = [...this.all, ...added];
    return added;
  }

  find({ method, path }: Request): Known | undefined {
    return this.all.find(({ route, matches }) => (route.method === method || route.method === 'ALL') && matches(path));
  }

  hasNamedRoute(request: Request): boolean {
    return this.find(request)?.isOpen === false;
  }

  /** The same for all requests that one handler takes, as far as that is known. */
  keyOf(request: Request): string {
    return this.find(request)?.key ?? request.method;
  }

  /** The same for requests that a user would call the same page, of different things. */
  shapeOf(request: Request): string {
    const known = this.find(request);
    if (known && !known.isOpen) return known.key;
    return `${request.method} ${request.path.replace(/[^/]+/g, (segment) => (isId(segment) ? ':' : segment))}`;
  }

  /** The segments that may vary, by index. Without a route that says so, they are the last and those that look like ids. */
  parametersOf(request: Request): [index: number, name: string][] {
    const known = this.find(request);
    const segments = request.path.split('/');
    return segments.flatMap((segment, index): [number, string][] => {
      const name = known?.segments?.[index]?.parameter?.name;
      if (known && !known.isOpen) return name === undefined ? [] : [[index, name]];
      return index > 0 && (isId(segment) || index === segments.length - 1)
        ? [[index, isId(segment) ? 'id' : 'page']]
        : [];
    });
  }

  /** The values that a path gives to named parameters. */
  argumentsIn(request: Request): [name: string, value: string][] {
    const segments = request.path.split('/');
    return this.hasNamedRoute(request)
      ? this.parametersOf(request).map(([index, name]) => [name, unescaped(segments[index] ?? '')])
      : [];
  }
}

const isId = (segment: string): boolean => /^\d+$/.test(segment) || looksRandom(segment);

/** Paths that lead to a route. `fill` gives the value of a parameter, percent-encoded. */
export function pathsTo(
  { route: { path, prefix }, segments, matches }: Known,
  fill: (name: string) => string,
): string[] {
  const filled = (parts: readonly Segment[], choice = 0): string =>
    parts
      .map(({ text, parameter }) => {
        if (!parameter) return text;
        const samples = parameter.pattern === undefined ? [] : samplesOf({ pattern: parameter.pattern, flags: '' });
        return text + (samples[choice] ?? samples[0] ?? fill(parameter.name));
      })
      .join('/');
  if (segments) return [...new Set([0, 1, 2].map((choice) => filled(segments, choice) || '/'))];
  const samples =
    typeof path === 'string' ? [] : samplesOf(path).map((sample) => encodeURI(sample.replace(/^\/?/, '/')));
  return samples.map((sample) => filled(segmentsOf(prefix)) + sample).filter(matches);
}

function knownOf(route: Route): Known {
  const { method, path, prefix } = route;
  if (typeof path !== 'string') {
    const [pattern, depth] = [attempt(() => new RegExp(path.pattern, path.flags)), prefix.split('/').length];
    const isBelow = matcherOf(segmentsOf(`${prefix}/*`));
    const matches = (url: string): boolean =>
      isBelow(url) && Boolean(pattern?.test(`/${url.split('/').slice(depth).join('/')}`));
    return { route, key: `${method} ${prefix}${path.pattern}`, matches, isOpen: true };
  }
  const whole = (prefix + path.replace(/^\/?/, '/')).replace(/(?<=.)\/$/, '');
  const segments = segmentsOf(whole);
  return { route, key: `${method} ${whole}`, segments, matches: matcherOf(segments), isOpen: whole.includes('*') };
}

/** What is optional is taken to be there, and what follows a parameter within its segment is left out. */
function segmentsOf(path: string): Segment[] {
  return path
    .replace(/[{}]/g, '')
    .split(SLASH)
    .map((text) => {
      const [found, before = '', name, pattern, rest] = PARAMETER.exec(text) ?? [];
      if (found === undefined) return { text: encodeURI(text.replace(/[?+\\]/g, '')) };
      return { text: before, parameter: name === undefined ? { name: `*${rest ?? ''}` } : { name, pattern } };
    });
}

function matcherOf(segments: readonly Segment[]): (path: string) => boolean {
  const parts = segments.map(({ text, parameter }) => {
    const fixed = text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    if (!parameter) return fixed;
    return (
      fixed + (parameter.name.startsWith('*') ? '.*' : parameter.pattern ? `(?:${parameter.pattern})[^/]*` : '[^/]+')
    );
  });
  const pattern = attempt(() => new RegExp(`^${parts.join('/')}/?$`, 'i'));
  return (path) => pattern?.test(path) ?? false;
}
