import type { FunctionModel } from './model.ts';

/** What may be known of one call. */
export type CallFact =
  | 'no-arguments'
  | 'first-is-given'
  | 'second-is-given'
  | 'leaves-no-holes'
  | 'first-is-function'
  | 'first-is-iterable'
  | 'second-is-no-function'
  | 'receiver-is-object'
  | 'receiver-is-built-in-iterator'
  | 'receiver-keeps-its-length'
  | 'receiver-has-no-holes';

interface Narrowable extends FunctionModel {
  readonly given: CallFact;
  readonly narrower: FunctionModel;
}

/** A row must hold for every call, which for some functions says too little about the usual one. */
export function narrowable(general: FunctionModel, given: CallFact, narrower: FunctionModel): Narrowable {
  return { ...general, given, narrower };
}

/** The most precise model for a call of which `holds` tells what is certain. */
export function narrowed(model: FunctionModel, holds: (fact: CallFact) => boolean): FunctionModel {
  return isNarrowable(model) && holds(model.given) ? model.narrower : model;
}

function isNarrowable(model: FunctionModel): model is Narrowable {
  return 'narrower' in model;
}
