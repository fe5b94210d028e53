/** Raneto, a wiki, with a fresh copy of its example pages. The login is admin / password. */
const { cpSync } = require('node:fs');
const { join, resolve } = require('node:path');
const express = require('express');
const raneto = require('./app/index.js');
const defaults = require('./example/config.default.js');
const { scratchFolder } = require('./scratch.cjs');

const content = join(scratchFolder('raneto-'), 'content');
cpSync('example/content', content, { recursive: true });

express()
  // Its install script, which is not run, would copy these files.
  .use('/lib', express.static(resolve('node_modules')))
  .use(raneto({ ...defaults, content_dir: content, googleoauth: false, analytics: '' }))
  .listen(Number(process.env.PORT), '127.0.0.1');
