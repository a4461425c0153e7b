import { useFeature } from 'krelay/react';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Toast } from './features';
import { Login } from './Login';

window.toasts = [];
const Toasts = () => useFeature(Toast, { show: (text) => window.toasts.push(text) });
const app = (
  <>
    <Login />
    <Toasts />
  </>
);
createRoot(document.body).render(location.search ? <StrictMode>{app}</StrictMode> : app);
