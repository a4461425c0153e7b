/** What one render of a component read. */
export interface Render {
  /** Renders and questions take rising numbers, so that one can tell which came first. */
  readonly number: number;
  readonly selected: unknown;
  /** What the component would select now. */
  read(): unknown;
}

interface Question {
  readonly number: number;
  readonly selected: unknown;
  answer(): void;
}

const THROWS = Symbol();

/** Follows what React has committed of one `useModel`, so that commands can wait for it. */
export class Commits {
  /** False until the first commit, and while `<Activity>` or Suspense hides the component. */
  isShown = false;
  #lastNumber = 0;
  #committed: Render | undefined;
  #questions: Question[] = [];

  takeNumber(): number {
    return ++this.#lastNumber;
  }

  noteCommit(render: Render): void {
    this.#committed = render;
    this.check();
  }

  /** Returns a promise if the page does not show the current state yet. */
  readonly whenRendered = (): Promise<void> | undefined => {
    const selected = this.#selectNow();
    // Inside `act`, React renders only when the test is done waiting.
    const isActing = (globalThis as { IS_REACT_ACT_ENVIRONMENT?: boolean }).IS_REACT_ACT_ENVIRONMENT;
    if (isActing || Object.is(selected, this.#committed?.selected)) return undefined;
    return new Promise((answer) => this.#questions.push({ number: this.takeNumber(), selected, answer }));
  };

  /** Call it after each commit and each new state. A state that changes back needs no commit. */
  check(): void {
    if (!this.#questions.length) return;
    const { number, selected } = this.#committed!;
    const isCurrent = Object.is(selected, this.#selectNow());
    this.#answerWhere(
      (question) => isCurrent || question.number < number || Object.is(question.selected, selected),
    );
  }

  /** The component is no longer shown. */
  leave(): void {
    this.isShown = false;
    this.#answerWhere(() => true);
  }

  #answerWhere(isAnswered: (question: Question) => boolean): void {
    for (const question of this.#questions.filter(isAnswered)) question.answer();
    this.#questions = this.#questions.filter((question) => !isAnswered(question));
  }

  #selectNow(): unknown {
    try {
      return this.#committed?.read();
    } catch {
      // The component is about to go, as a row whose item was removed.
      return THROWS;
    }
  }
}
