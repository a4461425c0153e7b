import { exposeModels, family } from 'krelay/model/worker';
import { createStore } from 'zustand/vanilla';

exposeModels({
  note: family((id, { relay }) => {
    const store = createStore(() => ({ text: `Note ${id}`, size: 'large' }));
    function write(text) {
      store.setState({ text });
      relay.proxy({ name: 'toast' }).show();
    }
    return { store, write, resize: (size) => store.setState({ size }) };
  }),
});
