/** An absolute path into the project, as `npx` puts into `PATH`, must lead to the copy. */
import { delimiter } from 'node:path';
import { pathToFileURL } from 'node:url';

const EDGE = `[\\s'"=,;<>()&|${delimiter}]`;

/** `places` gives for some files and folders where their copies lie. They are also found as URLs. */
export function redirector(places: ReadonlyMap<string, string>): (text: string) => string {
  if (places.size === 0) return (text) => text;
  const urls = [...places].map(([path, place]) => [pathToFileURL(path).href, pathToFileURL(place).href] as const);
  const all = new Map([...places, ...urls]);
  const longestFirst = [...all.keys()].sort((a, b) => b.length - a.length);
  const names = longestFirst.map((name) => name.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'));
  const pattern = new RegExp(`(?<=^|${EDGE}|file://)(?:${names.join('|')})(?=$|${EDGE}|[\\\\/])`, 'g');
  return (text) => text.replace(pattern, (name) => all.get(name) ?? name);
}
