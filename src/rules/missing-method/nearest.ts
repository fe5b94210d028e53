/** The name that a misspelt one was meant to be. */
import { at } from '../../ir/collections.ts';

const MOST_EDITS = 3;
const LETTERS_PER_EDIT = 5;

/** Of equally near names, the first in the alphabet. */
export function nearestName(
  wrong: string,
  names: readonly string[],
  isFit = (_name: string): boolean => true,
): string | undefined {
  let nearest: string | undefined;
  let least = Math.min(MOST_EDITS, Math.max(1, Math.floor(wrong.length / LETTERS_PER_EDIT))) + 1;
  const candidates = names.filter((name) => name !== wrong && Math.abs(name.length - wrong.length) < least);
  for (const name of candidates.sort()) {
    const edits = editsBetween(wrong.toLowerCase(), name.toLowerCase());
    // One edit makes any name of two letters into many others.
    if (edits < least && 2 * edits < wrong.length && isFit(name)) [nearest, least] = [name, edits];
  }
  return nearest;
}

/** An edit adds, drops or changes a letter, or swaps two neighbours. */
function editsBetween(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, column) => column)];
  const cost = (row: number, column: number): number => at(at(rows, row), column);
  for (let row = 1; row <= a.length; row++) {
    const costs = [row];
    rows.push(costs);
    for (let column = 1; column <= b.length; column++) {
      const changed = cost(row - 1, column - 1) + Number(a[row - 1] !== b[column - 1]);
      const isSwap = row > 1 && column > 1 && a[row - 1] === b[column - 2] && a[row - 2] === b[column - 1];
      const swapped = isSwap ? cost(row - 2, column - 2) + 1 : changed;
      costs.push(Math.min(changed, swapped, cost(row - 1, column) + 1, cost(row, column - 1) + 1));
    }
  }
  return cost(a.length, b.length);
}
