/** Tables as the pages under `docs` have them. */
export const whole = (value: number): string => value.toLocaleString('en-US');

export const tenths = (value: number): string => (Number.isNaN(value) ? '-' : value.toFixed(1));

export const hundredths = (value: number): string => (Number.isNaN(value) ? '-' : value.toFixed(2));

export const thousandths = (value: number): string => (Number.isNaN(value) ? '-' : value.toFixed(3));

const SHORTEST_RULE = 3;

/** The first `textColumns` are set to the left, and the others to the right. A short row ends with empty cells. */
export function table(headings: readonly string[], rows: readonly (readonly string[])[], textColumns = 1): string[] {
  const widths = headings.map((heading, column) =>
    Math.max(SHORTEST_RULE, heading.length, ...rows.map((row) => row[column]?.length ?? 0)),
  );
  const lineOf = (cells: readonly string[]): string => {
    const padded = widths.map((width, column) =>
      (cells[column] ?? '')[column < textColumns ? 'padEnd' : 'padStart'](width),
    );
    return `| ${padded.join(' | ')} |`;
  };
  const rule = widths.map((width, column) => '-'.repeat(width - 1) + (column < textColumns ? '-' : ':'));
  return [headings, rule, ...rows].map(lineOf);
}
