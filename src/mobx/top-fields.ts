import { isComputedProp, isObservableObject, isObservableProp, reaction } from 'mobx';

/** Each change of one of these fields reads them all, so their number has to be bounded. */
const MAX_FIELDS = 100;

type Field = [owner: object, name: string];

/** The observable fields that are nearest to the top of a store, outside its collections. */
function findTopFields(source: object): Field[] {
  const fields: Field[] = [];
  const owners = new Set(isObservableObject(source) ? [source] : []);
  // The set grows during the loop.
  for (const owner of owners) {
    for (const name in owner) {
      if (!isObservableProp(owner, name) || isComputedProp(owner, name)) continue;
      if (fields.push([owner, name]) === MAX_FIELDS) return fields;
      const value: unknown = Reflect.get(owner, name);
      if (isObservableObject(value)) owners.add(value as object);
    }
  }
  return fields;
}

/** Calls `onChange` at each change of a top field, such as a count of progress, until the returned function is called. */
export function followTopFields(source: object, onChange: () => void): () => void {
  const fields = findTopFields(source);
  return reaction(() => fields.map(([owner, name]) => Reflect.get(owner, name) as unknown), onChange);
}
