import { family } from 'krelay/model/worker';
import { createStore, Lab, openNote } from './lab-model.js';

/** The models that the contract cases run on, in a worker or in `serveModels`. */
export function createLabModels(relay) {
  const lab = new Lab(relay);
  const models = {
    lab,
    plain: { add: (a, b) => a + b },
    /** It opens with its key for its values, once the Lab's gate has. */
    gated: family(async (values) => {
      await lab.context.notes.gate;
      const store = createStore({ values });
      const read = () => store.getState().values;
      return { store, read, save: (name, value) => store.set({ values: { ...read(), [name]: value } }) };
    }),
    note: family((key, context) => openNote(lab, key, context)),
  };
  lab.context.models = models;
  return models;
}
