import { KRelay } from 'krelay';
import { historyNavigation } from 'krelay/browser';
import { Nav, type Route } from '../model/features.js';
import { shrinker } from './app.js';
import { createDetail } from './detail.js';
import { find } from './dom.js';
import { createGallery } from './gallery.js';
import { preferences } from './preferences.js';
import type { View } from './view.js';

const toUrl = (route: Route): string =>
  route.screen === 'photo' ? `#photo-${route.visit}-${route.id}` : '#';

/** Shows the gallery or one photo, by the address. */
export function mountScreen(): void {
  const outlet = find('#screen');
  let shown: { view: View; id: number | undefined } | undefined;

  function render(): void {
    const state = shrinker.getState();
    const id = state.photos.find(
      ({ id }) => location.hash === toUrl({ screen: 'photo', visit: state.visit, id }),
    )?.id;
    // The photo was deleted, or is from before a reload.
    if (!id && location.hash) history.replaceState(null, '', toUrl({ screen: 'gallery' }));
    if (shown && shown.id === id) return shown.view.render(state);

    const previous = shown;
    previous?.view.dispose();
    shown = { view: id ? createDetail(id) : createGallery(), id };
    outlet.replaceChildren(shown.view.root);
    shown.view.render(state);
    if (!previous) return;
    const cardLeft = outlet.querySelector<HTMLElement>(`[data-id="${previous.id}"] button`);
    (cardLeft ?? find('h2', outlet)).focus();
  }

  KRelay.register(Nav, historyNavigation({ toUrl, onNavigate: render }), { owner: outlet });
  shrinker.subscribe(render);
  preferences.subscribe(render);
  render();
}
