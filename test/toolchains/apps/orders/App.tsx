import { useFeature, useField, useModel } from 'krelay/react';
import { memo, useState } from 'react';
import { List, Toast } from './features';
import { app, orders } from './host';
import type { Order } from './state';

function Search() {
  const [query, setQuery] = useField(orders, (state) => state.query, orders.call.search);
  return <input aria-label="Search" value={query} onChange={(event) => setQuery(event.target.value)} />;
}

// An order that has not changed is the same object as before, so `memo` works.
const Row = memo(({ order }: { order: Order }) => (
  <li>
    {order.item}{' '}
    <button id={`order-${order.id}`} onClick={() => orders.call.remove(order.id)}>
      Remove
    </button>
  </li>
));

function Rows() {
  const rows = useModel(orders, (state) => state.rows);
  useFeature(List, { focus: (id) => document.getElementById(`order-${id}`)?.focus() });
  return (
    <ul>
      {rows.map((order) => (
        <Row key={order.id} order={order} />
      ))}
    </ul>
  );
}

function download(file: Blob) {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement('a'), { href, download: 'orders.csv' }).click();
  URL.revokeObjectURL(href);
}

function Export() {
  const [running, setRunning] = useState<AbortController>();

  async function start() {
    const controller = new AbortController();
    setRunning(controller);
    try {
      const file = await orders.call.exportCsv(controller.signal);
      if (!controller.signal.aborted) download(file);
    } catch (error) {
      if (!controller.signal.aborted) throw error;
    } finally {
      setRunning(undefined);
    }
  }

  if (running) return <button onClick={() => running.abort()}>Cancel</button>;
  return <button onClick={start}>Export</button>;
}

function Toaster() {
  const [toast, setToast] = useState<{ message: string; onUndo?: () => void }>();
  useFeature(Toast, { show: (message, onUndo) => setToast({ message, onUndo }) });

  function undo() {
    toast?.onUndo?.();
    setToast(undefined);
  }

  return (
    <p role="status">
      {toast?.message} {toast?.onUndo && <button onClick={undo}>Undo</button>}
    </p>
  );
}

export default function App() {
  const error = useModel(app, (state) => state.error);
  if (error)
    return (
      <p role="alert">
        {error.message} <button onClick={app.start}>Restart</button>
      </p>
    );
  return (
    <>
      <Search />
      <Export />
      <Toaster />
      <Rows />
    </>
  );
}
