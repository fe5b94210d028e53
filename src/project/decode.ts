const SAMPLE_LENGTH = 4096;

/** The text of a file without its byte-order mark, or undefined if the file is binary. */
export function decode(bytes: Buffer): string | undefined {
  const text = decodeByMark(bytes);
  return isBinary(text.slice(0, SAMPLE_LENGTH)) ? undefined : text;
}

function decodeByMark(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes.toString('utf16le', 2);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return fromBigEndian(bytes.subarray(2));
  if (isUnmarkedUtf16(bytes)) return bytes[0] === 0 ? fromBigEndian(bytes) : bytes.toString('utf16le');
  const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  return bytes.toString('utf8', hasMark ? 3 : 0);
}

function fromBigEndian(bytes: Buffer): string {
  const wholeUnits = bytes.subarray(0, bytes.length - (bytes.length % 2));
  return Buffer.from(wholeUnits).swap16().toString('utf16le');
}

/** Code begins with ASCII, which in UTF-16 has a zero in every other byte. */
function isUnmarkedUtf16(bytes: Buffer): boolean {
  if (bytes[0] !== 0 && bytes[1] !== 0) return false;
  return /^(?:(?:[\s!-~]\0){3}|(?:\0[\s!-~]){3})/.test(bytes.toString('latin1', 0, 6));
}

// A NUL alone is not enough: real sources have them inside strings.
function isBinary(sample: string): boolean {
  if (!sample.includes('\0')) return false;
  const odd = sample.match(/[^\s -\ufffc]/g) ?? [];
  return odd.length > sample.length / 10;
}
