/** The compact structures of the analysis agree with plain ones. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BitSet } from '../../src/facts/bit-set.ts';
import { Reach } from '../../src/facts/reach.ts';

test('a bit set has what a set has', () => {
  const members = fc.array(fc.oneof(fc.nat(200), fc.nat(5_000_000)), { maxLength: 400, size: 'max' });
  const property = fc.property(members, members, (added, others) => {
    const [bits, plain] = [new BitSet(added), new Set(added)];
    const asked = [...added, ...others];
    expect(asked.map((member) => bits.has(member))).toEqual(asked.map((member) => plain.has(member)));
  });
  fc.assert(property, { seed: 1 });
});

/** Each function has one call, with the callees given. */
function worldOf(callees) {
  const functions = callees.map((_, id) => ({ id }));
  const calls = functions.map((fn) => ({ id: fn.id, block: { fn } }));
  const edgesFrom = ({ id }) => callees[id].map((callee) => ({ callee: functions[callee], isLater: false }));
  const graph = { from: { keys: calls }, edgesFrom, runsOutside: new Set() };
  return { calls, functions, w: { graph, program: { functions, counts: { instrs: calls.length } } } };
}

test('runs of numbers reach what a walk of the call graph reaches', () => {
  const SIZE = 40;
  const some = (most) => fc.array(fc.nat(SIZE - 1), { maxLength: most, size: 'max' });
  const graphs = fc.array(some(2), { minLength: SIZE, maxLength: SIZE });
  const property = fc.property(graphs, some(14), (callees, targets) => {
    const { calls, functions, w } = worldOf(callees);
    const reach = new Reach(w, false);
    const wanted = targets.map((id) => functions[id]);
    for (const call of calls) {
      const walked = new Set(callees[call.id]);
      for (const id of walked) for (const next of callees[id]) walked.add(next);
      expect(functions.map((fn) => reach.runsAny(call, [fn]))).toEqual(functions.map(({ id }) => walked.has(id)));
      expect(reach.runsAny(call, wanted)).toBe(targets.some((id) => walked.has(id)));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});
