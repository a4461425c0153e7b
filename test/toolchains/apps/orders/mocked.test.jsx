// Replacing the host's file by a module mock works as well as `serveModels` does.
import { fireEvent, render, screen, waitFor } from '@testing-library/react';
import { afterAll, expect, test, vi } from 'vitest';
import App from './App';
import { app } from './host';

vi.mock('./host', async () => {
  const { connectModels } = await import('krelay/model');
  const { exposeModels } = await import('krelay/model/worker');
  const { KRelay } = await import('krelay/worker');
  const { Orders } = await import('./orders');
  const { initialOrders } = await import('./state');

  const app = connectModels('app', () => {
    const { port1, port2 } = new MessageChannel();
    const all = [
      { id: 1, item: 'tea' },
      { id: 2, item: 'coffee' },
    ];
    exposeModels({ orders: new Orders(KRelay, all) }, { endpoint: port2 });
    return port1;
  });
  return { app, orders: app.model('orders', initialOrders) };
});

afterAll(() => app.close());

test('searching narrows the list', async () => {
  render(<App />);
  await screen.findByText('coffee');
  fireEvent.change(screen.getByLabelText('Search'), { target: { value: 'tea' } });
  await waitFor(() => expect(screen.getAllByRole('listitem')).toHaveLength(1));
});
