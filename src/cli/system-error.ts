import { getSystemErrorMap } from 'node:util';

/** Such as "permission denied", without the code, call and path that Node's message has around it. */
export function describeSystemError({ code, errno = 0, message }: NodeJS.ErrnoException): string {
  if (code === 'EISDIR') return 'it is a folder';
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}

export function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && 'errno' in error;
}
