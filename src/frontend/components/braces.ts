/** Finds the end of the code that Svelte's markup holds between braces. */

/** Strings, comments, and a regular expression where no operand stands before it. */
const TOKEN =
  /[{}`]|'(?:\\[^]|[^\\'\n])*'|"(?:\\[^]|[^\\"\n])*"|\/\/.*|\/\*[^]*?\*\/|\/(?<=[(,=:[!&|?;>]\s*\/|\{\s+\/)(?:\\.|\[(?:\\.|[^\\\]\n])*\]|[^\\/[\n])+\//g;
const TEMPLATE_TOKEN = /\\[^]|`|\$\{/g;

/** Just past the brace that closes the one at `start`. */
export function endOfBraces(text: string, start: number): number | undefined {
  const open = ['{'];
  let pos = start + 1;
  while (open.length > 0) {
    const isInTemplate = open.at(-1) === '`';
    const pattern = isInTemplate ? TEMPLATE_TOKEN : TOKEN;
    pattern.lastIndex = pos;
    const token = pattern.exec(text)?.[0];
    if (token === undefined) return undefined;
    pos = pattern.lastIndex;
    if (token === (isInTemplate ? '`' : '}')) open.pop();
    else if (token === '{' || token === '${' || token === '`') open.push(token);
  }
  return pos;
}
