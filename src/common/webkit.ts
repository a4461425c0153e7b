/** WebKit has faults that cannot be tried out without harm, so it is known by name. */
export function isWebKit(): boolean {
  const agent = typeof navigator === 'undefined' ? '' : navigator.userAgent;
  return agent.includes('AppleWebKit') && !agent.includes('Chrome/');
}
