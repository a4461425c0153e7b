/* global AudioWorkletProcessor, registerProcessor */
import { KRelay } from 'krelay/worker';

class Meter extends AudioWorkletProcessor {
  constructor() {
    super();
    KRelay.connect(this.port);
    const toast = KRelay.proxy({ name: 'toast' });
    try {
      toast.show(new WeakMap());
    } catch ({ message }) {
      toast.show(new Date(5), new Float32Array([0.5]), message);
    }
  }

  process() {
    return true;
  }
}

registerProcessor('meter', Meter);
