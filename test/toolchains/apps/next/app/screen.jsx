'use client';
import { KRelay } from 'krelay';
import { useFeature } from 'krelay/react';
import { useEffect, useState } from 'react';
import { Toast } from './features';

export function Screen() {
  const [message, setMessage] = useState('No message yet');
  useFeature(Toast, { show: setMessage });
  useEffect(() => {
    const worker = new Worker(new URL('./login.worker.ts', import.meta.url), { type: 'module' });
    KRelay.connect(worker);
    return () => worker.terminate();
  }, []);
  return <p id="toast">{message}</p>;
}
