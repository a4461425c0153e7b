'use client';
// The hooks import React whole, as its server build lacks their names and a named import would fail there.
export { useFeature } from './use-feature.js';
export { useField, useModel } from './use-model.js';
export { useSetting } from './use-setting.js';
