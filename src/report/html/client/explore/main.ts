import type { ExploreData } from '../../explore-data.ts';
import { moveInList } from '../sections/list.ts';
import { warningOf } from '../sections/notices.ts';
import { element } from '../shell/dom.ts';
import type { Key } from '../shell/keys.ts';
import { start, type View } from '../shell/start.ts';
import { coverageOf } from './coverage.ts';
import { failuresOf } from './failures.ts';

const KEYS: readonly Key[] = [
  {
    keys: ['j', 'k'],
    help: 'Next or previous failure. Enter opens it',
    hint: 'failures',
    act: (index) => moveInList('.failures', index === 0 ? 1 : -1),
  },
];

function exploreView(packed: unknown): View {
  const { failures, files, warnings } = packed as ExploreData;
  const main = element(
    'main',
    { class: 'sections' },
    warnings.length > 0 && element('section', {}, ...warnings.map(warningOf)),
    failuresOf(failures),
    files.length > 0 && coverageOf(files),
  );
  return { parts: [main], keys: failures.length > 0 ? KEYS : [] };
}

start(exploreView);
