/** The tables of `explore`. Nothing here runs a command or reads a file. */
import type { ExploreResult, WebFailure } from '../src/pipeline/explore-result.ts';
import { count, mean, percent, sum } from './figures.ts';
import { table, tenths, whole } from './markdown.ts';

export type Sizes = WebFailure['sizes'];

export interface Search extends Pick<ExploreResult, 'linesPct' | 'summary'> {
  readonly failures: readonly Pick<WebFailure, 'kind' | 'sizes'>[];
}

export interface Explored {
  readonly label: string;
  readonly guided: Search;
  readonly random: Search;
  /** How many failures of the guided search have a test that fails as it should. */
  readonly failing: number;
}

/** `least` is the size that cannot be shortened: every failure needs a request. */
const MEASURES = [
  { key: 'conditions', name: 'Conditions', least: 0 },
  { key: 'fields', name: 'Fields', least: 0 },
  { key: 'requests', name: 'Requests', least: 1 },
] as const;

export function searchTable(apps: readonly Explored[]): string[] {
  const headings = ['App', 'Search', '% of lines', 'Execution failures', 'HTML failures', 'Requests a second'];
  const rows = apps.flatMap(({ label, guided, random }) => [
    [label, 'guided', ...searchCells(guided)],
    [label, 'random', ...searchCells(random)],
  ]);
  return table([...headings, 'States', 'Starts'], rows, 2);
}

function searchCells({ linesPct, failures, summary: { requests, seconds, states, starts } }: Search): string[] {
  const html = count(failures, ({ kind }) => kind === 'html');
  return [
    tenths(linesPct),
    ...[failures.length - html, html].map(whole),
    tenths(requests / seconds),
    ...[states, starts].map(whole),
  ];
}

export function minimisationTable(apps: readonly Explored[]): string[] {
  const headings = ['App', 'Failures', '% shortened', ...MEASURES.flatMap(({ name }) => [name, '% fewer'])];
  return table(headings, rowsWithTotal(apps, minimisationCells));
}

function minimisationCells(apps: readonly Explored[]): string[] {
  const all = apps.flatMap(({ guided }) => guided.failures.map(({ sizes }) => sizes));
  const reductions = MEASURES.flatMap(({ key, least }) => {
    const reducible = all.map((sizes) => sizes[key]).filter(({ before }) => before > least);
    const original = mean(reducible.map(({ before }) => before));
    return [original, percent(original - mean(reducible.map(({ after }) => after)), original)];
  });
  return [whole(all.length), ...[percent(count(all, isShortened), all.length), ...reductions].map(tenths)];
}

const isShortened = (sizes: Sizes): boolean => Object.values(sizes).some(({ before, after }) => after < before);

export function testTable(apps: readonly Explored[]): string[] {
  const rows = rowsWithTotal(apps, (some) => [
    whole(sum(some.map(({ guided }) => guided.failures.length))),
    whole(sum(some.map(({ failing }) => failing))),
  ]);
  return table(['App', 'Failures', 'Tests that fail as they should'], rows);
}

function rowsWithTotal(apps: readonly Explored[], cellsOf: (some: readonly Explored[]) => string[]): string[][] {
  return [...apps.map((app) => [app.label, ...cellsOf([app])]), ['All', ...cellsOf(apps)]];
}
