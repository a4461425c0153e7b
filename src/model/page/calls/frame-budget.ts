/** How long the page may work on a worker's messages before it gets a frame. */
export const BUDGET_MS = 12;
