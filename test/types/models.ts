import { connectModels } from 'krelay/model';
import { exposeModels, family, type InstanceContext } from 'krelay/model/worker';
import { serveModels } from 'krelay/testing';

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

interface IssueState {
  title: string;
  due: Date;
  rename(title: string): void;
  comments: { text: string; remove(): void }[];
}
declare const issueStore: { getState(): IssueState; subscribe(): void };

const screens = {
  ...models,
  inbox: family(() => new Orders()),
  optional: family((tag?: string) => ({ tag: () => tag })),
  issue: family(async (id: number, { signal, relay, seed }: InstanceContext<IssueState>) => {
    void fetch(relay.scope, { signal, body: seed?.title });
    return { store: issueStore, star: (isStarred: boolean) => id + Number(isStarred) };
  }),
};
const tracker = connectModels<typeof screens>('tracker', () => new Worker(''));
const blank = { title: '', due: new Date(), comments: [{ text: '' }] };
const issueOf = tracker.family('issue', blank, { keepMs: 0 });
issueOf(7).getState().due.getTime() satisfies number;
issueOf(7).call.star(true) satisfies Promise<number>;
issueOf(7).ready() satisfies Promise<void>;
issueOf(7).status.getState().error satisfies Error | undefined;
tracker.family('issue')(7, { seed: blank }).getState().title satisfies string;
tracker.model('orders').retry();
tracker.family('inbox', { query: '', rows: [] })().getState().rows satisfies number[];
tracker.family('optional')().call.tag() satisfies Promise<string | undefined>;
tracker.family('optional')('tea').call.tag() satisfies Promise<string | undefined>;
[7, 8].map((id) => issueOf(id));
serveModels(tracker, { issue: screens.issue }).settled() satisfies Promise<void>;
serveModels(tracker, { issue: screens.issue }).dispose();

// @ts-expect-error a wrong family
tracker.family('issues');
// @ts-expect-error a wrong key
issueOf('7');
// @ts-expect-error no key
issueOf();
// @ts-expect-error a wrong seed
issueOf(7, { seed: { title: 7 } });
// @ts-expect-error a wrong method
void issueOf(7).call.close();
// @ts-expect-error a function in a state does not cross
void issueOf(7).getState().rename;
// @ts-expect-error nor does one in a row
void issueOf(7).getState().comments[0]?.remove;
// @ts-expect-error with no initial state and no seed, there may be none yet
void tracker.family('issue')(7).getState().title;
// @ts-expect-error issue is a family: write family('issue')
tracker.model('issue');
// @ts-expect-error orders is no family: write model('orders')
tracker.family('orders');
// @ts-expect-error a wrong view-model
serveModels(tracker, { orders: {} });

// A view-model may refer to the object that it stands in.
declare const api: { publish(title: string): Promise<number> };
const site = {
  feed: family((tag: string) => ({ tag: () => tag })),
  editor: {
    async publish(title: string) {
      const id = await api.publish(title);
      site.feed.reload();
      site.feed.reload('tea');
      return id;
    },
  },
  session: {
    signOut() {
      site.feed.reload();
      // @ts-expect-error A change of user resets the host.
      site.feed.reset();
    },
  },
};
connectModels<typeof site>('site', () => new Worker(''))
  .model('editor')
  .call.publish('') satisfies Promise<number>;

// @ts-expect-error a wrong key
site.feed.reload(7);
