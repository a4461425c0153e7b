import { useModel, useSetting } from 'krelay/react';
import type { ReactNode } from 'react';
import { countsOf } from '../host';
import { settings } from '../settings';
import { ACCOUNTS } from '../state';
import { ignoreSecondClick } from './double-click';
import { Import } from './Import';

/** It stays through all screens. The worker reloads its counts after each write. */
export function AccountBar(): ReactNode {
  const [account, setAccount] = useSetting(settings, 'account');
  const { open, starred } = useModel(countsOf());
  return (
    <section className="row" aria-label="Account" tabIndex={-1} onClickCapture={ignoreSecondClick}>
      <span className="muted grow">
        {open !== null && `${open.toLocaleString('en')} open, ${starred} starred`}
      </span>
      {account && (
        <>
          <Import key={account} />
          <button onClick={() => setAccount(null)}>Sign out of {account}</button>
        </>
      )}
      {account === null &&
        ACCOUNTS.map((name) => (
          <button key={name} onClick={() => setAccount(name)}>
            Sign in as {name}
          </button>
        ))}
    </section>
  );
}
