/** The hooks for ES modules. Node runs them in a thread of their own. */
import type { InitializeHook, LoadHook } from 'node:module';
import { transformed } from '../../instrument/module-hooks.ts';
import type { Settings } from '../../runtime/capture/settings.ts';
import { Rewriting } from './rewriting.ts';

let rewriting: Rewriting;

export const initialize: InitializeHook<Settings> = (settings) => {
  rewriting ??= new Rewriting(settings);
};

export const load: LoadHook = async (url, context, next) =>
  transformed(url, await next(url, context), rewriting.transform);
