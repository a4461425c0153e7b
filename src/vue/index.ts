export { storeOfVue } from './store-of-vue.js';
export { useFeature } from './use-feature.js';
export { useField, useModel } from './use-model.js';
export { useSetting } from './use-setting.js';
