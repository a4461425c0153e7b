import { createStore } from 'zustand/vanilla';
import { settings, teamKeyOf } from '../settings';
import { initialSession, type Team } from '../state';

/** What lasts through all screens. The other view-models read it. */
export class Session {
  /** A worker serves one account. The page resets its host when that changes. */
  readonly account = settings.get('account');
  readonly store = createStore(() => initialSession);

  get team(): Team {
    return settings.get(teamKeyOf(this.account));
  }

  setOffline(isOffline: boolean): void {
    this.store.setState({ isOffline });
  }

  /** Keeps the worker busy, as a heavy job would. */
  block(ms: number): void {
    const end = Date.now() + ms;
    while (Date.now() < end);
  }
}
