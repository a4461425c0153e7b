'use client';
import { KRelay } from 'krelay';
import { useFeature, useModel, useSetting } from 'krelay/react';
import { useEffect, useState } from 'react';
import { counter } from './counter';
import { Toast } from './features';
import { settings } from './settings';

export function Screen() {
  const [message, setMessage] = useState('No message yet');
  useFeature(Toast, { show: setMessage });
  const [theme, setTheme] = useSetting(settings, 'theme');
  const count = useModel(counter, (state) => state.count);
  useEffect(() => {
    const worker = new Worker(new URL('./login.worker.ts', import.meta.url), { type: 'module' });
    KRelay.connect(worker);
    return () => worker.terminate();
  }, []);
  return (
    <>
      <p>{message}</p>
      <button onClick={counter.call.add}>{`Count ${count}`}</button>
      <button className={theme} onClick={() => setTheme('dark')}>
        {theme}
      </button>
    </>
  );
}
