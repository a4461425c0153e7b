export { useFeature } from './use-feature.js';
export { useSetting } from './use-setting.js';
