export { storeOfMobx } from './store-of-mobx.js';
