import { KRelayError } from 'krelay';
import { useFeature, useSetting } from 'krelay/react';
import { type ReactNode, useEffect, useLayoutEffect } from 'react';
import { toast, Toaster } from 'sonner';
import { isUnanswered, sentenceOf } from '../failures';
import { Toast } from '../features';
import { settings } from '../settings';

const UNCONFIRMED =
  'The app restarted, or the account changed, before your change was confirmed. Check whether it was saved.';

/** For a call that writes to the database. */
export function tellOfFailedWrite(failure: unknown): void {
  toast(isUnanswered(failure) ? UNCONFIRMED : `Nothing was changed. ${sentenceOf(failure)}`, { id: 'lost' });
}

/** Nobody awaits the calls of fields. */
function tellOfLostCall(event: PromiseRejectionEvent): void {
  if (!(event.reason instanceof KRelayError)) return;
  if (isUnanswered(event.reason)) event.preventDefault();
  toast(`Your last change was lost. ${sentenceOf(event.reason)}`, { id: 'lost' });
}

function dismissPrivateToasts(): void {
  for (const each of toast.getToasts()) if ('toasterId' in each && each.toasterId) toast.dismiss(each.id);
}

function PrivateToasts(): ReactNode {
  useFeature(Toast, { show: (message) => toast(message, { toasterId: 'private' }) });
  useLayoutEffect(() => dismissPrivateToasts, []);
  return <Toaster id="private" theme="system" />;
}

/** The worker's toasts go with their account. The page's own stay, as they may tell what a sign-out has cost. */
export function Toasts(): ReactNode {
  const [account] = useSetting(settings, 'account');
  useEffect(() => {
    addEventListener('unhandledrejection', tellOfLostCall);
    return () => removeEventListener('unhandledrejection', tellOfLostCall);
  }, []);
  return (
    <>
      <PrivateToasts key={account} />
      <Toaster theme="system" position="top-center" />
    </>
  );
}
