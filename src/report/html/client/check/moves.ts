import { testOf } from './filter.ts';
import { fileOf } from './state.ts';
import type { Store } from './store.ts';
import { folderAt, wayTo } from './tree.ts';

export type Direction = 1 | -1;

export function moveInList(store: Store, direction: Direction): void {
  const { list } = store.selection;
  const index = list.findIndex(({ place }) => place === store.focus.place);
  const next = list[index < 0 ? 0 : index + direction];
  if (next) store.show({ place: next.place });
}

export function moveInFile(store: Store, direction: Direction): void {
  const { place: current, file = current?.file } = store.focus;
  const passes = testOf(store.filter);
  const places = file?.places.filter((place) => place === current || passes(place)) ?? [];
  const place = places[current ? places.indexOf(current) + direction : 0];
  if (place) store.show({ place });
}

/** The place is the last stop of its trace, and the first step comes after it again. */
export function moveInTrace(store: Store, direction: Direction): void {
  const { place, step = 0 } = store.focus;
  if (!place) return;
  const stops = place.trace.length + 1;
  store.show({ place, step: (step + direction + stops) % stops || undefined });
}

/** From a file to the map of its folder, and from there to the folders above. */
export function moveUp(store: Store): void {
  const { tree } = store.selection;
  const { folder = '', skip } = store.focus;
  const file = fileOf(store.focus);
  if (file) store.show({ folder: folderAt(file.path, tree).path });
  else store.show({ folder: skip ? folder : wayTo(folder, tree).at(-2)?.path });
}
