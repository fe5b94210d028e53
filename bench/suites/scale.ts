/** Does ten times the code cost ten times the time and memory? */
import { tell } from '../../src/cli/streams.ts';
import { inFolderWith } from '../copies.ts';
import { costOfCheck } from '../cost.ts';
import { sum } from '../figures.ts';
import { type Scale, scalesNamed } from '../lists.ts';
import { servicesOf } from '../services.ts';
import { type Scaled, scaleTable } from '../speed-tables.ts';

export const scale = (filter: string): string[] => scaleTable(scalesNamed(filter).map(measure));

function measure({ name, layout, lines }: Scale): Scaled {
  tell(`checking ${name}`);
  const files = servicesOf(lines, layout);
  const cost = inFolderWith(files, (folder) => costOfCheck(folder, []));
  return { layout, lines: sum(Object.values(files).map((text) => text.split('\n').length - 1)), ...cost };
}
