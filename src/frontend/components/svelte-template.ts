/** Reads the blocks, tags and directives of Svelte's markup. */
import { type Attribute, type Code, isForeignTemplate, type Markup } from './markup.ts';
import { type Template, wordsIn } from './template.ts';

const KEYWORD = /^\s*(?:[#:@](else\s+if|\w+)|\.\.\.)/;
/** The last `as` before a pattern: an earlier one is a cast, and so is one inside the key. */
const EACH = /^([^]*)\sas\s(\s*(?:[\p{ID_Continue}$]+|[{[][^]*[}\]])\s*(?:,\s*[\w$]+\s*)?)(\([^]*\))?\s*$/u;
const AWAIT = /^([^]*)\s(?:then|catch)(\s[^]*)?$/;

export function readSvelteTemplate({ tags, code }: Markup, template: Template): void {
  for (const piece of code) readBraces(piece, template);
  for (const tag of tags) {
    template.isOpaque ||= tag.name === 'template' && isForeignTemplate(tag);
    for (const attribute of tag.attributes) readAttribute(attribute, template);
  }
}

function readAttribute({ name, code, pos }: Attribute, template: Template): void {
  const [, directive, subject = ''] = /^(bind|let):(.*)/.exec(name) ?? [];
  const [value = { text: subject, pos }] = code;
  if (directive === 'bind') template.bind(value);
  else if (directive === 'let') template.declare(value);
  else for (const piece of code) readBraces(piece, template);
}

function readBraces({ text: whole, pos }: Code, template: Template): void {
  const [opening = '', keyword] = KEYWORD.exec(whole) ?? [];
  const text = whole.slice(opening.length);
  switch (keyword) {
    case 'each':
      return readEach({ text, pos }, template);
    case 'await': {
      const [, promise = text, pattern = ''] = AWAIT.exec(text) ?? [];
      template.declare({ text: pattern, pos });
      return void template.run({ text: promise, pos });
    }
    case 'snippet':
      return readSnippet({ text, pos }, template);
    case 'then':
    case 'catch':
      return template.declare({ text, pos });
    case 'const':
      return void template.run({ text: `const ${text}`, pos });
    default:
      if (opening.endsWith('...')) template.takeApart({ text, pos });
      else template.run({ text, pos });
  }
}

function readSnippet({ text, pos }: Code, template: Template): void {
  const [name = ''] = wordsIn(text);
  template.snippets.add(name);
  template.locals.add(name);
  template.declare({ text: text.slice(text.indexOf('(') + 1, text.lastIndexOf(')')), pos });
}

function readEach({ text, pos }: Code, template: Template): void {
  const [, list = text, pattern = '', key] = EACH.exec(text) ?? [];
  template.declare({ text: pattern, pos });
  if (key) template.run({ text: key, pos });
  for (const name of wordsIn(pattern)) template.items.add(name);
  for (const path of template.takeApart({ text: list, pos })) template.lists.push(path);
}
