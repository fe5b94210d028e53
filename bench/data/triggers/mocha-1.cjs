// Construct the xunit reporter with only a runner, as the other reporters allow.
const { EventEmitter } = require('node:events');
new (require('mocha').reporters.XUnit)(new EventEmitter());
