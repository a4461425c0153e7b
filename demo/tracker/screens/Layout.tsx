import { KRelay } from 'krelay';
import { mountInspector } from 'krelay/inspector';
import { useField, useModel, useSetting } from 'krelay/react';
import type { ReactNode } from 'react';
import { Link, Outlet, ScrollRestoration, useNavigation } from 'react-router';
import { toast } from 'sonner';
import { app, session } from '../host';
import { settings, teamKeyOf } from '../settings';
import { type Team, TEAMS } from '../state';
import { AccountBar } from './AccountBar';
import { Toasts } from './Toasts';
import { useKeptFocus } from './use-kept-focus';

const showInspector = (container: HTMLDivElement): (() => void) =>
  mountInspector(KRelay, { container }).dispose;

function restart(): void {
  app.close();
  app.start();
  toast('The worker has restarted.');
}

/** Ways to make life hard for the app. */
function Lab(): ReactNode {
  const { status } = useModel(app);
  const [isOffline, setOffline] = useField(session, (state) => state.isOffline, session.call.setOffline);
  return (
    <footer className="stack">
      <div className="row">
        <span className="muted grow">The worker is {status}. Saved changes stay in this browser.</span>
        <label className="row">
          <input type="checkbox" checked={isOffline} onChange={(event) => setOffline(event.target.checked)} />
          Offline
        </label>
        <button onClick={() => session.call.block(3000)}>Block for 3 s</button>
        <button onClick={restart}>Restart the worker</button>
      </div>
      <div ref={showInspector} />
    </footer>
  );
}

export function Layout(): ReactNode {
  const isLoading = useNavigation().state === 'loading';
  const [account] = useSetting(settings, 'account');
  const [team, setTeam] = useSetting(settings, teamKeyOf(account));
  useKeptFocus();
  return (
    <>
      <header className="row">
        <h1 className="grow">
          <Link to="/issues">Issue tracker</Link>
        </h1>
        <label className="row">
          My team
          <select value={team} onChange={(event) => setTeam(event.target.value as Team)}>
            {TEAMS.map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        </label>
      </header>
      <AccountBar />
      <main aria-busy={isLoading} tabIndex={-1}>
        <Outlet />
      </main>
      <ScrollRestoration />
      {/* What the page itself remembers goes with the account. */}
      <Lab key={account} />
      <Toasts />
    </>
  );
}
