import type { WindowsData } from '../../windows-data.ts';
import { element } from '../shell/dom.ts';
import { start, type View } from '../shell/start.ts';
import { changesOf } from './changes.ts';
import { distributionsOf } from './distributions.ts';
import { KEYS } from './keys.ts';
import { longWindowsOf } from './long.ts';
import { noticesOf, skippedOf } from './remarks.ts';

function windowsView(packed: unknown): View {
  const data = packed as WindowsData;
  const { comparison, distributions, skipped } = data;
  const { node, plots } = distributionsOf(data);
  // Whoever asked for a comparison should not have to scroll past the long list to find it.
  const main = element(
    'main',
    { class: 'sections' },
    ...noticesOf(data),
    node,
    comparison && changesOf(comparison, distributions),
    data.measured.all + data.library.all > 0 && longWindowsOf(data.long, distributions),
    skipped.length > 0 && skippedOf(skipped),
  );
  return { parts: [main], keys: KEYS, mounted: () => plots.forEach((plot) => plot.mount()) };
}

start(windowsView);
