import { exposeModels } from 'krelay/model/worker';
import { library } from './library.js';

const rows = Array.from({ length: 25 }, (_, index) => `Row ${index}`);
exposeModels({ list: { store: library.redux.configureStore({ reducer: () => rows }) } });
