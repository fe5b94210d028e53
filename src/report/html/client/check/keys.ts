import type { Key } from '../shell/keys.ts';
import { NO_FILTER, toggled } from './filter.ts';
import { type Direction, moveInFile, moveInList, moveInTrace, moveUp } from './moves.ts';
import { entry } from './report.ts';
import type { Store } from './store.ts';
import { VERDICTS } from './verdicts.ts';

export function keysFor(store: Store, focusSearch: () => void): Key[] {
  const forthAndBack = (move: (store: Store, direction: Direction) => void): Key['act'] => {
    return (index) => move(store, index === 0 ? 1 : -1);
  };
  const toggle = (index: number): void => store.narrow(toggled(store.filter, entry(VERDICTS, index)));
  return [
    { keys: ['j', 'k'], help: 'Next or previous place in the list', hint: 'list', act: forthAndBack(moveInList) },
    { keys: ['n', 'p'], help: 'Next or previous step of the trace', hint: 'trace', act: forthAndBack(moveInTrace) },
    {
      keys: ['l', 'h'],
      help: 'Next or previous place in the file',
      hint: 'in the file',
      act: forthAndBack(moveInFile),
    },
    { keys: ['m'], help: 'The map of the project', hint: 'map', act: () => store.show({}) },
    { keys: ['u', 'Escape'], help: 'Up to the folder', act: () => moveUp(store) },
    { keys: ['1', '2', '3', '4', '5'], help: `Filter by ${VERDICTS.join(', ')}`, hint: 'verdicts', act: toggle },
    { keys: ['/'], help: 'Filter by path or message', hint: 'search', act: focusSearch },
    { keys: ['c'], help: 'Clear the filters', act: () => store.narrow(NO_FILTER) },
  ];
}
