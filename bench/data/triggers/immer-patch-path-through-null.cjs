// A patch is replayed on a state in which part of its path has become null.
// The fixed version reports this with its own descriptive Error.
const { enablePatches, applyPatches } = require('immer');
enablePatches();
try {
  applyPatches({ cart: null }, [{ op: 'replace', path: ['cart', 'totals', 'net'], value: 3 }]);
} catch (err) {
  if (err instanceof TypeError) throw err;
  console.log('ok', err.message);
}
