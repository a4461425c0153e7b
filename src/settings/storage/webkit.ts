/** WebKit's IndexedDB differs in ways that cannot be detected without harm, so it is known by name. */
export function isWebKit(): boolean {
  const agent = globalThis.navigator?.userAgent ?? '';
  return agent.includes('AppleWebKit') && !agent.includes('Chrome/');
}
