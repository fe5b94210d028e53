/** What all pages have in common: one file, which holds its script, its styles and its data, and may load nothing. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { visible } from '../visible.ts';

export interface PageContent {
  /** A folder of `client`, with a `main.ts` and its styles. */
  readonly view: string;
  /** A folder of `client` whose styles the view builds on. With `sections`, the whole page scrolls. */
  readonly layout?: 'sections';
  /** The result in one sentence. */
  readonly headline: string;
  /** What `readData` gives to the view. */
  readonly data: unknown;
}

export function pageOf({ view, layout, headline, data }: PageContent): string {
  const script = assetOf(`${view}.js`);
  const style = ['shell', ...(layout ? [layout] : []), view].map((folder) => assetOf(`${folder}.css`)).join('');
  // The empty icon keeps a browser from asking a server for one.
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policyFor(script, style)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>nullius: ${escaped(headline)}</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<header class="masthead"><span class="brand">nullius</span><h1>${escaped(headline)}</h1></header>
<noscript><p class="empty">The rest of this report needs JavaScript.</p></noscript>
<script type="application/octet-stream" id="data">${encoded(data)}</script>
<script>${script}</script>
</body>
</html>
`;
}

/** The package's own name leads to `dist`, however the build arranges the calling code. */
function assetOf(name: string): string {
  const built = dirname(createRequire(import.meta.url).resolve('nullius'));
  // A browser drops carriage returns before it takes the digest.
  return readFileSync(join(built, 'html', name), 'utf8').replaceAll('\r', '');
}

function policyFor(script: string, style: string): string {
  return [
    "default-src 'none'",
    `script-src '${digestOf(script)}'`,
    `style-src '${digestOf(style)}'`,
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
  ].join('; ');
}

function digestOf(text: string): string {
  return `sha256-${createHash('sha256').update(text).digest('base64')}`;
}

/** Base64 has no character that means anything to HTML or to a terminal. */
function encoded(data: unknown): string {
  return deflateSync(JSON.stringify(data)).toString('base64');
}

function escaped(text: string): string {
  return visible(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;');
}
