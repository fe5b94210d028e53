/** Notes the errors that nobody catches, and the end of the process. */
import { patch } from './patch.ts';
import type { Watch } from './watch.ts';

export function watchDeaths(watch: Watch): void {
  let isDying = false;
  patch(process, 'emit', (proceed, [event, error, origin]) => {
    const isHandled = process.listenerCount(event as string) > 0;
    if (event === 'unhandledRejection' && isHandled) watch.threw(error, 'unhandled');
    if (event !== 'uncaughtException') return proceed();
    watch.threw(error, origin === 'unhandledRejection' ? 'unhandled' : 'uncaught', !isHandled);
    // A restart costs as much as hundreds of requests, so the search goes on in the same process. The replay lets it die.
    if (!isHandled && watch.request?.inputs) return true;
    isDying = !isHandled;
    return proceed();
  });
  process.on('exit', (code) => {
    if (!watch.request) return;
    if (!isDying)
      watch.threw(Object.assign(new Error(`the process exits with status ${code}`), { name: '' }), 'exit', true);
    watch.notify({ kind: 'exit', trace: watch.end() });
  });
}
