import { peek } from '../peek.ts';

const { Buffer } = process.getBuiltinModule('node:buffer');

/** How many bytes a `read`, `write`, `readv` or `writev` of `node:fs` is asked to move, from the arguments after the descriptor. */
export function bytesAskedFor([data, second, third]: readonly unknown[]): number {
  if (typeof data === 'string') return Buffer.byteLength(data, typeof third === 'string' ? (third as 'utf8') : 'utf8');
  if (Array.isArray(data)) return data.reduce((sum: number, part: unknown) => sum + sizeOf(part), 0);
  if (!ArrayBuffer.isView(data)) return within(peek(data, 'buffer'), peek(data, 'offset'), peek(data, 'length'));
  const hasOptions = typeof second === 'object' && second !== null;
  return hasOptions ? within(data, peek(second, 'offset'), peek(second, 'length')) : within(data, second, third);
}

function within(buffer: unknown, offset: unknown, length: unknown): number {
  return typeof length === 'number' ? length : sizeOf(buffer) - (typeof offset === 'number' ? offset : 0);
}

const sizeOf = (buffer: unknown): number => (ArrayBuffer.isView(buffer) ? buffer.byteLength : 0);
