import type { Signal } from '../common/contract/dispatcher.js';
import { demand } from '../common/errors/error.js';
import { checkOptions, FUNCTION, SIGNAL } from '../common/checks/options.js';
import type { Navigation } from './contracts.js';

interface HistoryOptions<Route> {
  /** Turns a route into a URL of this origin. A route that is a string needs none. */
  toUrl?(route: Route): string | URL;
  /** Runs after each change of address, the user's own Back and Forward included. */
  onNavigate?(url: URL): void;
  /** Stops `onNavigate` for Back and Forward. Without it, that stops when the implementation is collected. */
  signal?: Signal;
}

/** Kept by their implementation, so that the window's listener need not keep either. */
const announcers = /* @__PURE__ */ new WeakMap<object, () => void>();

function followHistory(impl: WeakRef<object>, signal: Signal | undefined): void {
  window.addEventListener('popstate', function onPopState() {
    const announce = announcers.get(impl.deref()!);
    if (announce && !signal?.aborted) announce();
    else window.removeEventListener('popstate', onPopState);
  });
}

/**
 * Navigation on the History API, for an app with no router. It refuses `javascript:` and other origins.
 *
 * @example
 * KRelay.register(Nav, historyNavigation({ onNavigate: render }), { owner: document });
 */
export function historyNavigation<Route = string>(options: HistoryOptions<Route> = {}): Navigation<Route> {
  checkOptions(options, { toUrl: FUNCTION, onNavigate: FUNCTION, signal: SIGNAL });
  const { toUrl, onNavigate, signal } = options;
  const announce = (): void => onNavigate?.(new URL(location.href));

  function go(method: 'pushState' | 'replaceState', route: Route): void {
    const target = toUrl ? toUrl(route) : route;
    demand(
      typeof target === 'string' || target instanceof URL,
      'A route',
      'a path, or be turned into one by toUrl',
    );
    // As `pushState` resolves it: against `<base>`, if the page has one.
    const url = new URL(target, target === '' ? location.href : document.baseURI);
    demand(
      url.protocol === location.protocol && url.host === location.host,
      `The route ${target}`,
      'on this origin',
    );
    history[method](null, '', url);
    announce();
  }

  const impl: Navigation<Route> = {
    push: (route) => go('pushState', route),
    replace: (route) => go('replaceState', route),
    back: () => history.back(),
  };
  if (onNavigate) {
    announcers.set(impl, announce);
    followHistory(new WeakRef(impl), signal);
  }
  return impl;
}
