/** Express Admin, an editor of tables, with a fresh SQLite file. The login is admin / password. */
const { join } = require('node:path');
const express = require('express');
const sqlite = require('sqlite3');
const { scratchFolder } = require('./scratch.cjs');

const folder = scratchFolder('xadmin-');
// The files of multipart requests go there too.
process.env.TMPDIR = folder;

const database = join(folder, 'db.sqlite');
const db = new sqlite.Database(database);
db.exec(`
  create table author (id integer primary key, name varchar(40) not null, born date);
  create table book (id integer primary key, title varchar(80) not null unique, price decimal(6,2), pages int, notes text);
  insert into author values (1, 'Ada', '1815-12-10'), (2, 'Alan', '1912-06-23');
  insert into book values (1, 'Notes', 9.5, 66, 'first'), (2, 'Numbers', 12, 36, null);
`);

const withCallback = (method) => (sql, callback) => {
  try {
    const result = db[method](sql);
    setImmediate(() => callback.call({ lastID: result?.lastInsertRowid }, null, result));
  } catch (error) {
    setImmediate(() => callback.call({}, error));
  }
};

// `sqlite3` is an alias of node-sqlite3-wasm, which needs no native build. The app uses only these two methods.
sqlite.Database = class {
  run = withCallback('run');
  all = withCallback('all');
};

const admin = require('./app.js')({
  config: { sqlite: { database }, admin: { settings: join(folder, 'settings.json'), upload: join(folder, 'upload') } },
  settings: {},
  custom: {},
  users: { admin: { name: 'admin', pass: 'password' } },
});
express().use(admin).listen(Number(process.env.PORT), '127.0.0.1');
