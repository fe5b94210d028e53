/** Fills in a form, and presses each of its buttons. */
import type { DefaultTreeAdapterTypes as Dom } from 'parse5';
import type { Request } from '../../../runtime/visit/request.ts';
import { attributeOf, elementsIn, textIn } from './dom.ts';
import { fieldsOf } from './links.ts';
import type { Values } from './values.ts';

type Pair = readonly [name: string, value: string];

const CONTROLS = new Set(['input', 'select', 'textarea', 'button']);
const MOST_BUTTONS = 12;

const typeOf = (control: Dom.Element): string =>
  attributeOf(control, 'type')?.toLowerCase() ?? (control.tagName === 'button' ? 'submit' : '');

const has = (element: Dom.Element, name: string): boolean => attributeOf(element, name) !== undefined;

/** Each button gives two requests: with all fields filled in, and with the form as it came. */
export function submissionsOf(
  form: Dom.Element,
  page: readonly Dom.Element[],
  linkTo: (action: string | undefined) => Request | undefined,
  values: Values,
): Request[] {
  const id = attributeOf(form, 'id');
  const owned = new Set([
    ...elementsIn(form),
    ...page.filter((one) => id !== undefined && attributeOf(one, 'form') === id),
  ]);
  const controls = [...owned].filter((one) => CONTROLS.has(one.tagName) && !has(one, 'disabled'));
  const buttons = controls.filter((one) => typeOf(one) === 'submit' || typeOf(one) === 'image').slice(0, MOST_BUTTONS);
  const files = new Set(controls.filter((one) => typeOf(one) === 'file').map((one) => attributeOf(one, 'name')));
  return [true, false].flatMap((fills) => {
    const pairs = pairsOf(controls, fills, values);
    return (buttons.length > 0 ? buttons : [undefined]).flatMap((button) => {
      const setting = (name: string): string | undefined =>
        (button && attributeOf(button, `form${name}`)) ?? attributeOf(form, name);
      const [target, name] = [linkTo(setting('action')), button && attributeOf(button, 'name')];
      const all = button && name ? [...pairs, [name, attributeOf(button, 'value') ?? ''] as const] : pairs;
      if (!target) return [];
      if (setting('method')?.toLowerCase() !== 'post') return [{ ...target, fields: fieldsOf('query', all) }];
      const encoding = setting('enctype')?.toLowerCase() === 'multipart/form-data' ? 'multipart' : 'form';
      const body = fieldsOf('body', all).map((field) => (files.has(field.name) ? { ...field, isFile: true } : field));
      return [{ ...target, method: 'POST', encoding, fields: [...target.fields, ...body] }];
    });
  });
}

function pairsOf(controls: readonly Dom.Element[], fills: boolean, values: Values): Pair[] {
  const radios = new Map<string, string>();
  const pairs = controls.flatMap((control): Pair[] => {
    const [name, type] = [attributeOf(control, 'name'), typeOf(control)];
    if (!name || control.tagName === 'button' || /^(?:submit|image|button|reset)$/.test(type)) return [];
    if (control.tagName === 'select') return chosenIn(control, name, fills, values);
    const value = control.tagName === 'textarea' ? textIn(control) : attributeOf(control, 'value');
    if (type === 'hidden') return [[name, value ?? '']];
    if (type === 'file') return [[name, fills ? `${values.markersOf(name)[0]}.txt` : '']];
    if (type === 'checkbox') return fills || has(control, 'checked') ? [[name, value ?? 'on']] : [];
    if (type !== 'radio')
      return [[name, fills ? (values.givenFor(name)[0] ?? (value || values.usualFor(name, type))) : (value ?? '')]];
    values.note(name, value ?? 'on');
    if (has(control, 'checked') || (fills && !radios.has(name))) radios.set(name, value ?? 'on');
    return [];
  });
  return [...pairs, ...radios];
}

function chosenIn(select: Dom.Element, name: string, fills: boolean, values: Values): Pair[] {
  const options = elementsIn(select).filter((one) => one.tagName === 'option' && !has(one, 'disabled'));
  const valueOf = (option: Dom.Element): string => attributeOf(option, 'value') ?? textIn(option).trim();
  for (const option of options) values.note(name, valueOf(option));
  const usual = options.find((one) => has(one, 'selected')) ?? options[0];
  const chosen = fills && usual && !valueOf(usual) ? options.find(valueOf) : usual;
  return chosen ? [[name, valueOf(chosen)]] : [];
}
