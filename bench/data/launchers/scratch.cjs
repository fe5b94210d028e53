const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

/** A folder for the state of one start of an app. It goes when the process ends. */
exports.scratchFolder = (prefix) => {
  const folder = mkdtempSync(join(tmpdir(), prefix));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  // A signal alone would end the process without that event.
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit());
  return folder;
};
