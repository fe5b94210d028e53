export const SOURCE_EXTENSIONS = ['.js', '.mjs', '.cjs', '.jsx', '.ts', '.mts', '.cts', '.tsx', '.vue', '.svelte'];

const SCRIPT = /\.(?:[cm]?[jt]s|[jt]sx)$/;
const DECLARATION = /\.d\.(?:[cm]?ts|(?:css|json|html|svg)\.ts)$/;
const ASSET_EXTENSIONS = [
  'json jsonc json5 yaml yml toml xml csv txt md sql graphql gql proto map lock flow html htm node wasm',
  'css scss sass less styl pcss glsl frag vert wgsl',
  'svg png jpg jpeg gif webp avif ico bmp woff woff2 ttf otf eot mp3 mp4 wav ogg webm pdf',
];
const ASSET = new RegExp(`\\.(?:${ASSET_EXTENSIONS.join(' ').replaceAll(' ', '|')})$`, 'i');

export function isSource(path: string): boolean {
  return (SCRIPT.test(path) && !isDeclaration(path)) || isComponent(path);
}

/** A source whose scripts lie in markup. */
export function isComponent(path: string): boolean {
  return /\.(?:vue|svelte)$/.test(path);
}

export function isDeclaration(path: string): boolean {
  return DECLARATION.test(path);
}

export function isTypeScript(path: string): boolean {
  return /\.(?:[cm]?ts|tsx)$/.test(path);
}

/** A file that is not analysed, but may import sources: a page, or a command without an extension. */
export function isTemplate(path: string): boolean {
  return /\.(?:astro|mdx|html?)$|[\\/](?:bin|scripts?)[\\/][^\\/.]+$/.test(path);
}

export function isAsset(path: string): boolean {
  return ASSET.test(path);
}

/** The path without the extension of a script or a declaration. */
export function stemOf(path: string): string {
  return path.replace(isDeclaration(path) ? DECLARATION : SCRIPT, '');
}

/** The files beside this one that the TypeScript compiler would turn into it. */
export function compiledFrom(path: string): string[] {
  const stem = stemOf(path);
  if (path.endsWith('.js')) return [`${stem}.ts`, `${stem}.tsx`];
  if (path.endsWith('.jsx')) return [`${stem}.tsx`];
  if (path.endsWith('.mjs')) return [`${stem}.mts`];
  return path.endsWith('.cjs') ? [`${stem}.cts`] : [];
}

export function declarationOf(path: string): string {
  return `${stemOf(path)}.d.${/\.([cm])js$/.exec(path)?.[1] ?? ''}ts`;
}
