/** Renders documents, with a plug-in that fills in variables. `size` is the number of documents. */
const markdownIt = require('markdown-it');
const { record } = require('nullius/record');
const { crashes, inputs, newDigest, report, size } = require('./harness.cjs');

function variables(markdown, known) {
  const renderText = markdown.renderer.rules.text;
  // It crashes for a variable that does not exist.
  markdown.renderer.rules.text = (tokens, index) =>
    renderText(tokens, index).replace(/\{\{(\w+)\}\}/g, (_, name) => known[name].text);
}

const markdown = markdownIt({ html: true, linkify: true, typographer: true });
markdown.use(variables, { version: { text: '1.0.0' } });

const [documents, digest] = [inputs('.md'), newDigest()];
for (let turn = 0; turn < size; turn++) digest.update(markdown.render(documents[turn % documents.length]));
try {
  if (crashes) markdown.render('Released on {{date}}.');
} catch (error) {
  record(error);
}
report(digest.digest('hex'));
