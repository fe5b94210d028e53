/** Looking members up in the library tables. */
import { ownerNamed } from '../models/index.ts';
import type { Flow, Member, Owner } from '../models/model.ts';

function* chainOf(name: string): Generator<[string, Owner]> {
  let current: string | undefined = name;
  for (let owner = ownerNamed(name); owner && current; owner = current ? ownerNamed(current) : undefined) {
    yield [current, owner];
    const fallback: string = owner.call || owner.construct ? 'Function.prototype' : 'Object.prototype';
    current = current === 'Object.prototype' ? undefined : (owner.inherits ?? fallback);
  }
}

/** A member that an owner or one of its ancestors lists, with its full name. */
export function listedMember(owner: string, key: string): { name: string; member: Member } | undefined {
  for (const [name, { members }] of chainOf(owner)) {
    const member = Object.hasOwn(members, key) ? members[key] : undefined;
    if (member) return { name: `${name}.${key}`, member };
  }
  return undefined;
}

/** What a member that is not listed gives; nothing where the tables are complete. */
export function unlistedFlows(owner: string): readonly Flow[] {
  if (!ownerNamed(owner)) return ['unknown'];
  for (const [, { others }] of chainOf(owner)) if (others !== 'none') return others ?? ['unknown'];
  return [];
}

export function indexedFlows(owner: string): readonly Flow[] | undefined {
  for (const [, { indexed }] of chainOf(owner)) if (indexed) return indexed;
  return undefined;
}
