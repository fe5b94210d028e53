/** Reads the calls that the threads of a run have written down. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize } from 'node:v8';
import { attempt } from '../../project/attempt.ts';
import { LENGTH_BYTES, type RecordedCall } from '../../runtime/recorder/record.ts';
import { mapParts, type Value } from '../../runtime/values/value.ts';

/** Those of all threads, in the order of their start, with serials and ids that no two threads share. */
export function readCalls(folder: string): RecordedCall[] {
  const threads = (attempt(() => readdirSync(folder)) ?? []).map((name) => readFileSync(join(folder, name)));
  const calls: RecordedCall[] = [];
  let offset = 0;
  // The names of the files differ from run to run.
  for (const bytes of threads.sort((a, b) => Buffer.compare(a, b))) {
    const own = callsIn(bytes).sort((a, b) => a.serial - b.serial);
    const first = offset;
    const shifted = (number: number): number => ((offset = Math.max(offset, first + number + 1)), first + number);
    for (const call of own) calls.push(shift(call, shifted));
  }
  return calls;
}

/** A thread that was killed in the middle of a write leaves a chunk that is cut short. */
function callsIn(bytes: Buffer): RecordedCall[] {
  const chunks: RecordedCall[][] = [];
  for (let start = LENGTH_BYTES; start <= bytes.length;) {
    const end = start + bytes.readUInt32LE(start - LENGTH_BYTES);
    chunks.push(attempt(() => deserialize(bytes.subarray(start, end)) as RecordedCall[]) ?? []);
    start = end + LENGTH_BYTES;
  }
  return chunks.flat();
}

function shift(call: RecordedCall, shifted: (number: number) => number): RecordedCall {
  const [parent, receiver, result] = [call.parent, call.receiver, call.result].map((number) =>
    number === undefined ? undefined : shifted(number),
  );
  const inValue = (value: Value): Value =>
    value.is === 'recorded' ? { is: 'recorded', id: shifted(value.id), copy: value.copy } : mapParts(value, inValue);
  return { ...call, serial: shifted(call.serial), parent, receiver, result, args: call.args.map(inValue) };
}
