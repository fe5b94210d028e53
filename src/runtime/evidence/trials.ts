/**
 * A *trial* calls the user's code in a way that the run did not, so it must change nothing. Either the analysis has shown
 * that, or V8 sees to it: its debugger can run a function and stop it before its first side effect.
 */
import type { Tally } from '../tally.ts';
import { natureOf } from './inputs.ts';

type Question = () => boolean;

export class Trials {
  private guarded: ((question: Question) => boolean) | undefined;

  constructor(private readonly tally: Tally) {}

  /** False also where the question throws, or would have had a side effect. */
  holds(question: Question, inputs: ArrayLike<unknown>, isPure: boolean): boolean {
    this.tally.isMuted = true;
    try {
      const nature = natureOf(Array.from(inputs));
      // V8's guard does not always see an iterator being used up.
      if (nature === 'iterator') return false;
      return isPure && nature === 'plain' ? question() : (this.guarded ??= connect())(question);
    } catch {
      return false;
    } finally {
      this.tally.isMuted = false;
    }
  }
}

const SLOT = '__nulliusTrial';

/** A session with the thread itself answers before `post` returns. */
function connect(): (question: Question) => boolean {
  const session = new (process.getBuiltinModule('node:inspector').Session)();
  const slot: { question?: Question } = {};
  let objectId: string | undefined;
  session.connect();
  Reflect.defineProperty(globalThis, SLOT, { value: slot, configurable: true });
  session.post('Runtime.evaluate', { expression: SLOT }, (_, answer) => (objectId = answer.result.objectId));
  Reflect.deleteProperty(globalThis, SLOT);
  const how = { objectId, functionDeclaration: 'function () { return this.question(); }', throwOnSideEffect: true };
  return (question) => {
    let holds = false;
    slot.question = question;
    session.post('Runtime.callFunctionOn', { ...how, silent: true, objectGroup: SLOT }, (error, answer) => {
      holds = !error && !answer.exceptionDetails && answer.result.value === true;
    });
    session.post('Runtime.releaseObjectGroup', { objectGroup: SLOT });
    slot.question = undefined;
    return holds;
  };
}
