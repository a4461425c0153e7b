import { connectModels } from 'krelay/model';
import { exposeModels } from 'krelay/model/worker';

class Orders {
  readonly title = 'Orders';
  readonly store = { getState: () => ({ query: '', rows: [1] }), subscribe: () => () => {} };
  search(query: string): number {
    return query.length;
  }
  async exportCsv(signal: AbortSignal): Promise<boolean> {
    return signal.aborted;
  }
}

const models = { orders: new Orders(), session: { signOut() {} } };
exposeModels(Promise.resolve(models), { endpoint: new MessageChannel().port1 }).close();

const app = connectModels<typeof models>('app', () => new Worker(''));
const orders = app.model('orders', { query: '', rows: [] });
orders.getState().rows satisfies number[];
orders.call.search('tea') satisfies Promise<number>;
orders.call.exportCsv(new AbortController().signal) satisfies Promise<boolean>;
app.model('session').getState() satisfies undefined;
app.getState().status satisfies 'idle' | 'starting' | 'ready' | 'failed' | 'closed';
void connectModels<Promise<typeof models>>('app', () => new Worker(''))
  .model('session')
  .call.signOut();

// @ts-expect-error a wrong model
app.model('order');
// @ts-expect-error a wrong method
void orders.call.find('tea');
// @ts-expect-error a property is no method
void orders.call.title;
// @ts-expect-error a wrong argument
void orders.call.search(1);
// @ts-expect-error a wrong initial state
app.model('orders', { query: '' });
// @ts-expect-error with no initial state, there may be none yet
void app.model('orders').getState().rows;
