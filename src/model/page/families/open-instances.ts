/** The open instances of one host. Each opening has a new number, so that no late message reaches the wrong one. */
export class OpenInstances<Instance> {
  readonly #byNumber = new Map<number, Instance>();
  #lastNumber = 0;

  /** Returns the instance's number. */
  add(instance: Instance): number {
    this.#byNumber.set(++this.#lastNumber, instance);
    return this.#lastNumber;
  }

  delete(number: number): void {
    this.#byNumber.delete(number);
  }

  /** Returns nothing for an instance that has ended. */
  find(number: number): Instance | undefined {
    return this.#byNumber.get(number);
  }

  all(): Instance[] {
    return [...this.#byNumber.values()];
  }
}
