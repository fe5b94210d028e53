import type { CheckData } from '../../check-data.ts';
import { element, keepingFocus } from '../shell/dom.ts';
import { start, type View } from '../shell/start.ts';
import { filterBar } from './filter-bar.ts';
import { keysFor } from './keys.ts';
import { listPane } from './list-pane.ts';
import { unpack } from './report.ts';
import { sidePane } from './side-pane.ts';
import { stagePane } from './stage-pane.ts';
import { Store } from './store.ts';

function checkView(data: unknown): View {
  const store = new Store(unpack(data as CheckData));
  const [filters, list, stage, side] = [filterBar(store), listPane(store), stagePane(store), sidePane(store)];
  const drawAll = (): void => {
    for (const part of [filters, list, stage, side]) part.draw();
  };
  return {
    parts: [filters.node, element('main', { class: 'panes' }, list.node, stage.node, side.node)],
    keys: keysFor(store, filters.focusSearch),
    mounted: () => store.watch(() => keepingFocus(drawAll, stage.focusTarget)),
  };
}

start(checkView);
