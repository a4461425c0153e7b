import { createStore } from 'zustand/vanilla';
import { settings } from '../settings';
import { type Account, initialSession, type Team } from '../state';

/** What lasts through all screens. The other view-models read it. */
export class Session {
  readonly store = createStore<typeof initialSession>(() => ({
    ...initialSession,
    account: settings.get('account'),
  }));

  /** The account is a setting, so a sign-out in any tab is heard here. */
  constructor(forget: () => void) {
    settings.subscribe('account', (account) => {
      // First, so that no frame has the last account's data under the new account's name.
      forget();
      this.store.setState({ account, team: initialSession.team });
    });
  }

  signIn(account: Account): Promise<void> {
    return settings.set('account', account);
  }

  signOut(): Promise<void> {
    return settings.set('account', null);
  }

  setTeam(team: Team): void {
    this.store.setState({ team });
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
