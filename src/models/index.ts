import type { Owner } from './model.ts';

const OWNERS = new Map<string, Owner>();

export function ownerNamed(name: string): Owner | undefined {
  return OWNERS.get(name);
}
