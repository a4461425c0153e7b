// All that the hooks use of Svelte beyond its public API. Every compiled component imports this module, and both of
// these functions. If a version of Svelte lacked one, the app would fail to build or to load.
// @ts-expect-error The module has no declarations.
import { remove_textarea_child, render_effect } from 'svelte/internal/client';

/** As `$effect.pre`, which only a compiled file can use: it runs at once, and ends with the effect that is running. */
export const renderEffect = render_effect as (run: () => (() => void) | void) => { parent?: object | null };

/**
 * A binding is known by reading and writing within one effect, and Svelte has no public way to ask which is running.
 * `null` is none, and `undefined` means that this version of Svelte does not tell.
 */
export function findRunningEffect(): object | null | undefined {
  // An effect that does nothing is dropped at once.
  return renderEffect(() => {}).parent;
}

/**
 * Svelte has no public way to ask. But it empties a textarea for its bindings only while it hydrates. If that changed,
 * a page would hydrate with the real value, or show the initial one for a microtask.
 */
export function isHydrating(): boolean {
  const probe = document.createElement('textarea');
  probe.append(' ');
  (remove_textarea_child as (textarea: HTMLTextAreaElement) => void)(probe);
  return !probe.firstChild;
}
