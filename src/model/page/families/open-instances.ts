import { Groups } from '../../common/groups.js';

/** The open instances of one host. Each opening has a new number, so that no late message reaches the wrong instance. */
export class OpenInstances<Instance extends { readonly label: string }> {
  /** The instances that wait for their factory. */
  readonly opening = new Set<Instance>();
  readonly #byLabel = new Groups<Instance>();
  readonly #byNumber = new Map<number, Instance>();
  #lastNumber = 0;

  /** Returns the instance's number. */
  add(instance: Instance): number {
    this.#byLabel.add(instance.label, instance);
    this.#byNumber.set(++this.#lastNumber, instance);
    return this.#lastNumber;
  }

  delete(number: number): void {
    const instance = this.#byNumber.get(number);
    if (instance) this.#byLabel.delete(instance.label, instance);
    this.#byNumber.delete(number);
  }

  /** Returns nothing for an instance that has ended. */
  find(number: number): Instance | undefined {
    return this.#byNumber.get(number);
  }

  withLabel(label: string): Instance[] {
    return this.#byLabel.get(label);
  }

  all(): Instance[] {
    return [...this.#byNumber.values()];
  }
}
