import { explain } from "./messages.js";

/** The answer to the latest question. Asking a new one cancels the one before. */
export class Latest<Answer> {
  /** The answer, or why there is none. `undefined` while it is being worked out. */
  answer: Answer | string | undefined;
  readonly #onAnswer: () => void;
  #question: string | undefined;
  #asking = new AbortController();

  constructor(onAnswer: () => void) {
    this.#onAnswer = onAnswer;
  }

  get isWorking(): boolean {
    return this.#question !== undefined && this.answer === undefined;
  }

  /** Does nothing if the question is the same as the last, when written as JSON. */
  ask(question: unknown, work: (signal: AbortSignal) => Promise<Answer>): void {
    if (JSON.stringify(question) === this.#question) return;
    this.forget();
    this.#question = JSON.stringify(question);
    const { signal } = this.#asking;
    void work(signal)
      .catch(explain)
      .then((answer) => {
        if (signal.aborted) return;
        this.answer = answer;
        this.#onAnswer();
      });
  }

  forget(): void {
    this.#asking.abort();
    [this.#asking, this.#question, this.answer] = [new AbortController(), undefined, undefined];
  }
}
