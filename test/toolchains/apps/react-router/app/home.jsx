import { useModel } from 'krelay/react';
import { counter } from './counter.js';

export default function Home() {
  const count = useModel(counter, (state) => state.count);
  return <button onClick={() => counter.call.add()}>Count {count}</button>;
}
