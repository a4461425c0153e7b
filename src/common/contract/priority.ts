/** Named levels for the `priority` option. Any finite number works, and a higher one runs first. */
export const ActionPriority = { LOW: 0, NORMAL: 50, HIGH: 100, CRITICAL: 1000 } as const;
