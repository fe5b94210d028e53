/** How long from an edit in rxjs until the editor shows its report? */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unpacked } from '../copies.ts';
import { Editor } from '../editor.ts';
import { count, median, percentile } from '../figures.ts';
import { table, whole } from '../markdown.ts';
import { binAt, CHECKOUT } from '../product.ts';

const SUBJECT = 'rxjs@7.8.1';
const FILES = 20;
const EDITS = 3;

interface Sample {
  readonly first: number;
  readonly settled: number;
  /** The first diagnostics had the new report, and were those that the whole check then gave. */
  readonly isRight: boolean;
}

/** Nothing is saved, so it needs no copy. */
export async function lsp(): Promise<string[]> {
  const root = unpacked(SUBJECT);
  const names = readdirSync(join(root, 'src'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .sort();
  const editor = new Editor(binAt(CHECKOUT), root);
  const samples: Sample[] = [];
  await editor.start();
  for (let index = 0; index < FILES; index++) {
    const name = join('src', names[Math.floor((index * names.length) / FILES)] ?? '');
    samples.push(...(await edit(editor, name, readFileSync(join(root, name), 'utf8'))));
  }
  await editor.quit();
  const rowOf = (label: string, times: number[]): string[] => [
    label,
    ...[median(times), percentile(times, 90)].map((ms) => whole(Math.round(ms))),
  ];
  const rows = [
    rowOf(
      'New diagnostics',
      samples.map(({ first }) => first),
    ),
    rowOf(
      'The whole check',
      samples.map(({ settled }) => settled),
    ),
  ];
  const right = count(samples, ({ isRight }) => isRight);
  return [
    ...table(['From an edit to', 'Median, ms', '90th percentile'], rows),
    '',
    `The first diagnostics were the final ones after ${right} of ${samples.length} edits.`,
  ];
}

/** Each edit adds a function that crashes. */
async function edit(editor: Editor, name: string, original: string): Promise<Sample[]> {
  const samples: Sample[] = [];
  let [text, known] = [original, (await editor.write(name, original)).length];
  for (let turn = 0; turn < EDITS; turn++) {
    text += `\nexport function added${turn}(on: boolean) {\n  const box = on ? { size: 1 } : null;\n  return box!.size;\n}\n`;
    const start = performance.now();
    const drafted = await editor.write(name, text);
    const first = performance.now() - start;
    const [checked] = await Promise.all([editor.published(name), editor.hover(name, 0, 0)]);
    const isRight =
      drafted.length === ++known &&
      JSON.stringify(drafted.map(({ range }) => range)) === JSON.stringify(checked.map(({ range }) => range));
    samples.push({ first, settled: performance.now() - start, isRight });
  }
  return samples;
}
