/** Gives ids to the objects that the project's functions hand out, and finds the one that a call belongs to. */
import { isObject } from '../peek.ts';
import { encode } from '../values/encode.ts';
import { type Member, membersOf, numberOf, ownMembersOf } from '../values/members.ts';
import { HIDDEN_VALUE, isData, type Value } from '../values/value.ts';
import type { PrivateTexts } from './private-texts.ts';
import type { RecordedCall } from './record.ts';

export type Holder = Pick<RecordedCall, 'receiver' | 'member' | 'does'>;

const ROOM = 400;
const NOBODY: Holder = { receiver: undefined, member: undefined, does: 'call' };

export class Objects {
  private count = 0;
  private readonly ids = new WeakMap<object, number>();
  /** A closure that ignores `this` is taken to belong to the last object that had one of its kind. */
  private readonly lastHolders = new Map<number, Holder>();

  constructor(private readonly privateTexts: PrivateTexts) {}

  handOut(object: object): number {
    const known = this.ids.get(object);
    if (known !== undefined) return known;
    const id = this.idOf(object);
    const own = numberOf(object);
    if (own !== undefined) this.lastHolders.set(own, { receiver: id, member: undefined, does: 'call' });
    this.noteClosures(object);
    return id;
  }

  /** Again for an object that was already used while it was being built. */
  noteClosures(object: object): void {
    for (const member of ownMembersOf(object))
      if (member.fn !== undefined) this.lastHolders.set(member.fn, holderOf(this.idOf(object), member));
  }

  holderOf(fn: number, self: unknown): Holder {
    const member = isObject(self) && self !== globalThis && membersOf(self).find((found) => found.fn === fn);
    return member ? holderOf(this.idOf(self), member) : (this.lastHolders.get(fn) ?? NOBODY);
  }

  encode(args: readonly unknown[]): Value[] {
    const known = (object: object, copy: () => Value): Value | undefined => {
      if (object === process.env) return HIDDEN_VALUE;
      const id = this.ids.get(object);
      if (id === undefined) return undefined;
      const copied = copy();
      return { is: 'recorded', id, ...((isData(copied) || copied.is === 'function') && { copy: copied }) };
    };
    this.privateTexts.noteCall();
    const isPrivate = (text: string): boolean => this.privateTexts.areIn(text);
    return args.map((value) => encode(value, { room: ROOM, known, isPrivate }));
  }

  private idOf(object: object): number {
    let id = this.ids.get(object);
    if (id === undefined) this.ids.set(object, (id = this.count++));
    return id;
  }
}

const holderOf = (receiver: number, { name, does }: Member): Holder => ({ receiver, member: name, does });
