/** One time line for the page and its workers, in milliseconds. */
export const now = () => performance.timeOrigin + performance.now();
