// A page's event listener throws null.
const { JSDOM, VirtualConsole } = require('jsdom');
const { window } = new JSDOM('<button>go</button>', { virtualConsole: new VirtualConsole() });
const button = window.document.querySelector('button');
button.addEventListener('click', () => {
  throw null;
});
button.click();
