/** Built-ins as they were at the start. A program or its tests may replace or delete a global while the probes need it. */
export const { Array, BigInt, Map, Math, Object, WeakRef } = globalThis;
