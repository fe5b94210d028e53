import { type Filter, type Listed, listOf, testOf } from './filter.ts';
import type { Report } from './report.ts';
import { type Focus, hashOf, type State, stateOf } from './state.ts';
import { type Entry, treeOf } from './tree.ts';

/** A piece of the page, which draws itself from the store. */
export interface Part {
  readonly node: HTMLElement;
  readonly draw: () => void;
}

/** What a filter leaves of the report. It stays the same object until the filter changes. */
export interface Selection {
  readonly key: string;
  readonly list: readonly Listed[];
  readonly tree: Entry;
}

export class Store {
  readonly report: Report;
  #state: State;
  #selection: Selection | undefined;
  #onChange = (): void => {};

  constructor(report: Report) {
    this.report = report;
    this.#state = stateOf(location.hash, report);
  }

  get filter(): Filter {
    return this.#state.filter;
  }

  get focus(): Focus {
    return this.#state.focus;
  }

  get selection(): Selection {
    const { report, filter } = this;
    const key = hashOf({ filter, focus: {} });
    if (this.#selection?.key !== key) {
      this.#selection = { key, list: listOf(report, filter), tree: treeOf(report.files.values(), testOf(filter)) };
    }
    return this.#selection;
  }

  /** Calls back now, and after each change. */
  watch(onChange: () => void): void {
    this.#onChange = onChange;
    addEventListener('popstate', () => {
      this.#state = stateOf(location.hash, this.report);
      onChange();
    });
    onChange();
  }

  linkTo(focus: Focus): string {
    return hashOf({ filter: this.filter, focus });
  }

  show(focus: Focus): void {
    this.#enter({ filter: this.filter, focus }, 'pushState');
  }

  /** A word that is being typed is one entry of the history, and not one a letter. */
  narrow(filter: Filter): void {
    const isTyping = this.filter.text !== '' && filter.text !== '' && filter.text !== this.filter.text;
    this.#enter({ filter, focus: { ...this.focus, skip: 0 } }, isTyping ? 'replaceState' : 'pushState');
  }

  #enter(state: State, record: 'pushState' | 'replaceState'): void {
    const isNew = hashOf(state) !== hashOf(this.#state);
    this.#state = state;
    try {
      if (isNew) history[record](null, '', hashOf(state));
    } catch {
      // Some browsers refuse entries that come as fast as a held key repeats. The page moves on all the same.
    }
    this.#onChange();
  }
}
