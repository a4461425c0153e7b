// Svelte has no public way to make an effect outside a compiled file, or to ask which one is running.
// @ts-expect-error This module, which every compiled component imports, has no declarations.
import { render_effect } from 'svelte/internal/client';

/** As `$effect.pre`: it runs at once, and ends with the effect that is running. */
export const renderEffect = render_effect as (run: () => (() => void) | void) => { parent: unknown };

/** An effect that does nothing is dropped at once. */
export const findRunningEffect = (): unknown => renderEffect(() => {}).parent;
