// The source emits during subscription, before the timeout's timer exists.
const { of } = require('rxjs');
const { timeout } = require('rxjs/operators');
of('a')
  .pipe(timeout(200))
  .subscribe({
    next: (v) => console.log('ok', v),
    error: (err) => {
      throw err;
    },
  });
