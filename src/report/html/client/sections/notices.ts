import { element } from '../shell/dom.ts';
import { prose } from '../shell/words.ts';

export const noticeOf = (text: string): HTMLElement => element('p', { class: 'notice unproven' }, ...prose(text));

export const warningOf = (warning: string): HTMLElement => noticeOf(`Warning: ${warning}`);
