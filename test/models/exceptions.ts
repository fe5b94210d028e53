/** Where the tables depart from the declarations, by reason. `members.test.ts` holds those of Node against the real thing. */

export const UNDECLARED: Record<string, string> = {
  'undocumented, but in wide use': `
    Buffer.prototype.asciiSlice Buffer.prototype.base64Slice Buffer.prototype.hexSlice Buffer.prototype.latin1Slice
    Buffer.prototype.ucs2Slice Buffer.prototype.utf8Slice node:querystring.unescapeBuffer
    node:http.IncomingMessage.prototype.client node:http.IncomingMessage.prototype.upgrade
    node:stream.Duplex.prototype._writableState node:stream.Writable.prototype._writableState
    node:stream.Readable.prototype._readableState node:stream.Readable.prototype.readableBuffer`,
  'documented, and missing from the declarations': `
    node:crypto.Cipheriv node:crypto.Decipheriv node:stream.compose node:util._extend
    node:zlib.BrotliCompress.prototype.reset node:zlib.BrotliDecompress.prototype.reset node:zlib.Gunzip.prototype.reset
    node:zlib.Gzip.prototype.reset node:zlib.Unzip.prototype.reset`,
  'newer than the declarations': 'node:worker_threads.markAsUncloneable',
  'only some elements have it, and the row allows undefined': `
    Element.prototype.dataset Element.prototype.getContext Element.prototype.style`,
};

export const OVERRULED: Record<string, string> = {
  'a buffer derives buffers': 'Buffer.prototype.filter Buffer.prototype.map',
  'documented to say whether it had the subscriber': `
    node:diagnostics_channel.Channel.prototype.unsubscribe node:diagnostics_channel.TracingChannel.unsubscribe`,
  'one class serves all modes, and its methods throw in the wrong one': `
    node:crypto.createCipheriv node:crypto.createDecipheriv`,
  'empty, not undefined, in a response': 'node:http.IncomingMessage.prototype.url',
  'always set on this side of a connection': `
    node:http.served.method node:http.answer.statusCode node:http.answer.statusMessage`,
  'a clone has the class of its original': `
    Element.prototype.cloneNode HTMLElement.prototype.cloneNode DocumentFragment.prototype.cloneNode`,
  'the DOM standard gives null only for other sorts of node':
    'Attr.prototype.nodeValue CharacterData.prototype.nodeValue',
  'an empty list is declared as a list with an optional element': 'Event.prototype.composedPath',
};
