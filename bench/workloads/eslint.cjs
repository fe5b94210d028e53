/** Lints source files with the recommended rules and one of its own. `size` is the number of files. */
const { configs } = require('@eslint/js');
const { ESLint } = require('eslint');
const { record } = require('nullius/record');
const { crashes, inputs, newDigest, report, size } = require('./harness.cjs');

const shortDelays = {
  create: (context) => ({
    CallExpression(node) {
      // It crashes for a call without a delay.
      if (node.callee.name === 'setInterval' && node.arguments[1].value < 10)
        context.report({ node, message: 'The delay is too short.' });
    },
  }),
};

const own = {
  languageOptions: { sourceType: 'commonjs' },
  plugins: { own: { rules: { 'short-delays': shortDelays } } },
  rules: { 'own/short-delays': 'error' },
};

async function main() {
  const eslint = new ESLint({ overrideConfigFile: true, overrideConfig: [configs.recommended, own] });
  const [sources, digest] = [inputs('.js'), newDigest()];
  for (let turn = 0; turn < size; turn++) {
    const [{ messages }] = await eslint.lintText(sources[turn % sources.length]);
    digest.update(JSON.stringify(messages));
  }
  if (crashes) await eslint.lintText('setInterval(poll);').catch(record);
  report(digest.digest('hex'));
}

void main();
