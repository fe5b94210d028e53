/** Notices what a script adds to the global object and the built-ins, and takes it away again. */
const SHARED: readonly object[] = [
  globalThis,
  ...[Object, Array, Function, String].flatMap((type) => [type, type.prototype]),
];

const keysOfAll = (): (string | symbol)[][] => SHARED.map((object) => Reflect.ownKeys(object));

export class Globals {
  private keys = keysOfAll();

  /** What a module does as it is loaded is not the script's doing. */
  accept(): void {
    this.keys = keysOfAll();
  }

  restore(): 'unchanged' | 'restored' | 'spoilt' {
    if (this.areAsBefore()) return 'unchanged';
    SHARED.forEach((object, index) => {
      const known = new Set(this.keys[index]);
      for (const key of Reflect.ownKeys(object)) if (!known.has(key)) Reflect.deleteProperty(object, key);
    });
    return this.areAsBefore() ? 'restored' : 'spoilt';
  }

  private areAsBefore(): boolean {
    return keysOfAll().every((keys, index) => keys.length === this.keys[index]?.length);
  }
}
