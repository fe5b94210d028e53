// The duration selector returns an observable that emits at once.
const { of, Subject } = require('rxjs');
const { audit } = require('rxjs/operators');
const clicks = new Subject();
clicks.pipe(audit(() => of(0))).subscribe({
  next: (v) => console.log('ok', v),
  error: (err) => {
    throw err;
  },
});
clicks.next('a');
