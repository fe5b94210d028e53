// Stored editor JSON has a null entry in a marks array.
const { rewriteUnknownContent } = require('@tiptap/core');
const { Schema } = require('@tiptap/pm/model');
const schema = new Schema({ nodes: { doc: { content: 'paragraph+' }, paragraph: { content: 'text*' }, text: {} } });
const stored = JSON.parse(
  '{"type":"doc","content":[{"type":"paragraph","content":[{"type":"text","text":"hi","marks":[null]}]}]}',
);
console.log('ok', JSON.stringify(rewriteUnknownContent(stored, schema).json));
