/** Looks a name up in a table whose keys may hold one `*`, as `exports`, `imports` and `paths` do. */
export function lookUp<Value>(
  table: Readonly<Record<string, Value>>,
  name: string,
): { value: Value; fill: (target: string) => string } | undefined {
  if (Object.hasOwn(table, name)) return { value: table[name] as Value, fill: (target) => target };
  const [key] = Object.keys(table)
    .filter((candidate) => candidate.includes('*') && matchesPattern(candidate, name))
    .sort((a, b) => b.indexOf('*') - a.indexOf('*') || b.length - a.length);
  if (key === undefined) return undefined;
  const start = key.indexOf('*');
  const matched = name.slice(start, start + name.length - key.length + 1);
  return { value: table[key] as Value, fill: (target) => target.replaceAll('*', () => matched) };
}

/** A `*` stands for any text, slashes included. Of several, only the text around them all is compared. */
export function matchesPattern(pattern: string, text: string): boolean {
  if (!pattern.includes('*')) return pattern === text;
  const prefix = pattern.slice(0, pattern.indexOf('*'));
  const suffix = pattern.slice(pattern.lastIndexOf('*') + 1);
  return text.length >= prefix.length + suffix.length && text.startsWith(prefix) && text.endsWith(suffix);
}
