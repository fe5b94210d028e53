const { createHash } = process.getBuiltinModule('node:crypto');
const { readFileSync } = process.getBuiltinModule('node:fs');

/** Of a source as it is on the disk, whatever a checkout has done to its line ends. Nothing, if it cannot be read. */
export function digestOfFile(path: string): string | undefined {
  try {
    const text = readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
    return createHash('sha256').update(text).digest('base64url').slice(0, 16);
  } catch {
    return undefined;
  }
}
