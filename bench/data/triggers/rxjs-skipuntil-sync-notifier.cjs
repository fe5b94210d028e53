// The notifier emits synchronously, while it is still being subscribed to.
const { of, BehaviorSubject } = require('rxjs');
const { skipUntil } = require('rxjs/operators');
of(1, 2)
  .pipe(skipUntil(new BehaviorSubject('go')))
  .subscribe({
    next: (v) => console.log('ok', v),
    error: (err) => {
      throw err;
    },
  });
