/** The functions of `fs` that change a file, beside `open`. */
export const CHANGING_FILES =
  `appendFile chmod chown copyFile cp createWriteStream fchmod fchown ftruncate futimes lchmod lchown link lutimes
  mkdir mkdtemp rename rm rmdir symlink truncate unlink utimes writeFile`.split(/\s+/);

export const withSync = (...names: string[]): string[] => names.flatMap((name) => [name, `${name}Sync`]);

const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC } = process.getBuiltinModule('node:fs').constants;

/** By the flags of `open`. */
export const isReading = (flags: unknown): boolean =>
  typeof flags === 'number'
    ? (flags & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC)) === 0
    : typeof flags !== 'string' || !/[wa+]/.test(flags);
