import { isObject } from '../../../common/checks/shapes.js';
import { demand } from '../../../common/errors/error.js';
import { type Served, serve } from '../calls/view-model.js';
import { ServedFamily } from '../families/served-family.js';

/** What `exposeModels` was given, checked and by name. */
export interface Catalog {
  models: Map<string, Served>;
  families: Map<string, ServedFamily>;
}

export function catalogOf(given: unknown): Catalog {
  demand(isObject(given), 'The models', 'an object of view-models, by name');
  const catalog: Catalog = { models: new Map(), families: new Map() };
  for (const [name, model] of Object.entries(given)) {
    if (model instanceof ServedFamily) catalog.families.set(name, model);
    else catalog.models.set(name, serve(name, model));
  }
  return catalog;
}
