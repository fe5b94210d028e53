/** Looking members up in the library tables. */
import { cached } from '../ir/collections.ts';
import { ownerNamed } from '../models/index.ts';
import type { Flow, Member, Owner } from '../models/model.ts';

const chains = new Map<string, [string, Owner][]>();

function chainOf(name: string): readonly [string, Owner][] {
  return cached(chains, name, () => {
    const owner = ownerNamed(name);
    if (!owner) return [];
    const parent = owner.inherits ?? (owner.call || owner.construct ? 'Function.prototype' : 'Object.prototype');
    return [[name, owner], ...(name === 'Object.prototype' ? [] : chainOf(parent))];
  });
}

const listings = new Map<string, ReadonlyMap<string, Listed>>();

interface Listed {
  readonly name: string;
  readonly member: Member;
}

/** A member that an owner or one of its ancestors lists, with its full name. */
export function listedMember(owner: string, key: string): Listed | undefined {
  return cached(listings, owner, () => listingOf(owner)).get(key);
}

export function listedKeys(owner: string): Iterable<string> {
  return cached(listings, owner, () => listingOf(owner)).keys();
}

function listingOf(owner: string): Map<string, Listed> {
  const listing = new Map<string, Listed>();
  for (const [name, { members }] of chainOf(owner).toReversed())
    for (const [key, member] of Object.entries(members)) listing.set(key, { name: `${name}.${key}`, member });
  return listing;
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
