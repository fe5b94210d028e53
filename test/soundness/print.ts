/** Source text by file name. The first file is the package's entry. */
export type Files = Readonly<Record<string, string>>;

/** Indents by the braces that end and begin lines. */
export function print(text: string): string {
  let depth = 0;
  const indent = (line: string): string => {
    if (line.startsWith('}')) depth--;
    const indented = '  '.repeat(depth) + line;
    if (line.endsWith('{')) depth++;
    return indented;
  };
  return `${text.split('\n').filter(Boolean).map(indent).join('\n')}\n`;
}

export function listing(files: Files): string {
  const numbered = (text: string): string[] =>
    text.split('\n').map((line, i) => `${String(i + 1).padStart(4)}  ${line}`);
  return Object.entries(files)
    .flatMap(([name, text]) => [`// ${name}`, ...numbered(text.trimEnd())])
    .join('\n');
}
