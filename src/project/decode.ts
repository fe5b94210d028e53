const SAMPLE_LENGTH = 4096;

/** The text of a file without its byte-order mark, or undefined if the file is binary. */
export function decode(bytes: Buffer): string | undefined {
  const text = decodeByMark(bytes);
  return isBinary(text.slice(0, SAMPLE_LENGTH)) ? undefined : text;
}

function decodeByMark(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.toString('utf16le', 2);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) {
    const wholeUnits = bytes.subarray(2, bytes.length - (bytes.length % 2));
    return Buffer.from(wholeUnits).swap16().toString('utf16le');
  }
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return bytes.toString('utf8', hasMark ? 3 : 0);
}

// A NUL alone is not enough: real sources have them inside strings.
function isBinary(sample: string): boolean {
  if (!sample.includes('\0')) return false;
  const odd = sample.match(/[^\s -\ufffc]/g) ?? [];
  return odd.length > sample.length / 10;
}
