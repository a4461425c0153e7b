import { useModel } from 'krelay/react';
import type { ReactNode } from 'react';
import { countsOf, session } from '../host';
import { ACCOUNTS } from '../state';
import { ignoreSecondClick } from './double-click';
import { Import } from './Import';

/** It stays through all screens. The worker reloads its counts after each write. */
export function AccountBar(): ReactNode {
  const account = useModel(session, (state) => state.account);
  const { open, starred } = useModel(countsOf());
  return (
    <section className="row" aria-label="Account" onClickCapture={ignoreSecondClick}>
      <span className="muted grow">
        {open !== null && `${open.toLocaleString('en')} open, ${starred} starred`}
      </span>
      {account && (
        <>
          <Import key={account} />
          <button onClick={session.call.signOut}>Sign out of {account}</button>
        </>
      )}
      {account === null &&
        ACCOUNTS.map((name) => (
          <button key={name} onClick={() => session.call.signIn(name)}>
            Sign in as {name}
          </button>
        ))}
    </section>
  );
}
