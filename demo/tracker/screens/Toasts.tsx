import { KRelayError } from 'krelay';
import { useFeature, useModel } from 'krelay/react';
import { type ReactNode, useEffect, useLayoutEffect } from 'react';
import { toast, Toaster } from 'sonner';
import { sentenceOf } from '../failures';
import { Notice, Toast } from '../features';
import { session } from '../host';

/** Nobody awaits the calls of fields and buttons. */
function tellOfLostCall(event: PromiseRejectionEvent): void {
  if (!(event.reason instanceof KRelayError)) return;
  if (event.reason.code === 'closed') event.preventDefault();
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

/** A toast goes with its account. A notice stays, as it may tell what a sign-out has cost. */
export function Toasts(): ReactNode {
  const account = useModel(session, (state) => state.account);
  useFeature(Notice, { show: (message) => toast(message) });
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
