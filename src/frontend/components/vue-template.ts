/** Reads the directives and interpolations of a Vue template. */
import { type Attribute, attributeOf, isForeignTemplate, type Markup } from './markup.ts';
import type { Template } from './template.ts';

const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", '#39': "'" };
const DIRECTIVE = /^(?:v-|[:@.])/;
const SLOT = /^(?:#|v-slot\b|(?:slot-)?scope$)/;
const LOOP = /^([^]*?)\s(?:in|of)\s([^]*)$/;

export function readVueTemplate({ tags, code }: Markup, template: Template): void {
  for (const { text, pos } of code) template.run({ text: decoded(text), pos });
  for (const tag of tags) {
    if (!tag.isTopLevel) for (const attribute of tag.attributes) readAttribute(attribute, template);
    else if (tag.name === 'template') {
      template.isElsewhere ||= attributeOf(tag, 'src') !== undefined;
      template.isOpaque ||= template.isElsewhere || isForeignTemplate(tag);
    }
  }
  // `<my-list>` names `MyList` or `myList`, `v-focus` names `vFocus`, and `:user-id` alone names `userId`.
  for (const word of template.text.match(/\w+(?:-\w+)*/g) ?? []) {
    const name = word.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
    template.names.add(name);
  }
  for (const { name } of tags) template.names.add(name.replace(/(?:^|-)(\w)/g, (_, it: string) => it.toUpperCase()));
}

function readAttribute({ name, value, pos }: Attribute, template: Template): void {
  if (!value?.trim()) return;
  const code = { text: decoded(value), pos };
  if (name === 'ref') template.add('write', { root: value, steps: [] }, pos);
  else if (SLOT.test(name)) template.declare(code);
  else if (name === 'v-for') readLoop(code.text, pos, template);
  else if (/^v-model\b/.test(name)) template.bind(code);
  else if (/^(?::|v-bind).*\.sync\b/.test(name)) template.bind(code, name.startsWith('v-bind.'));
  else if (/^(?:@|v-on:)/.test(name)) template.handle(code);
  else if (/^v-(?:on|bind)(?:\.|$)/.test(name)) template.takeApart(code);
  else if (DIRECTIVE.test(name)) template.run(code);
}

function readLoop(text: string, pos: number, template: Template): void {
  const [, aliases = '', list = text] = LOOP.exec(text) ?? [];
  template.declare({ text: aliases.replace(/^\s*\(|\)\s*$/g, ''), pos });
  template.lists.push(...template.takeApart({ text: list, pos }));
}

const decoded = (text: string): string => text.replace(/&(#?\w+);/g, (whole, name: string) => ENTITIES[name] ?? whole);
