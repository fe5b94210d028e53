import type { Location } from '../rules/finding.ts';
import { visible } from './visible.ts';

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

export function placeOf({ file, line, column }: Location): string {
  return `${visible(file)}:${line}:${column}`;
}
