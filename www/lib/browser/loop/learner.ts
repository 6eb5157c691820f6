// A profile's selector, kept in step with its lessons while trials go on. A selector cannot unlearn, so
// when a lesson is withdrawn a second one starts from a copy saved before it, and takes over when ready.

import type { Epoch } from "../../decoding/arrays.js";
import type { DecoderWorker, WorkerSelector } from "../decoder/decoder.js";
import { epochOf, fitsAlike, fitTo, type Flickers, learnsInUse } from "./fitting.js";
import type { GazeProfile, Lesson, ProfileKeeper } from "./profile.js";

/** Lessons that a profile keeps for fitting again. Its model also holds what older ones taught. */
const MOST_LESSONS = 200;
/** Withdrawing a lesson that is further back than this means fitting again. */
const MOST_CHECKPOINTS = 24;

export interface LearnerParts {
  keeper: ProfileKeeper;
  decoder: DecoderWorker;
  flickers: Flickers;
  /** Lets a recording of the session hear what a selector is asked and told. */
  follow: (selector: WorkerSelector) => WorkerSelector;
  onError: (error: unknown) => void;
}

interface Checkpoint {
  lessons: readonly Lesson[];
  model: Uint8Array;
}

/** The epochs as the source gave them, by which a recording of the session recognises them. */
const originals = new WeakMap<Lesson, Epoch>();

/** A lesson to follow the profile's others. */
export function lessonOf({ lessons }: GazeProfile, label: number, epoch: Epoch): Lesson {
  const time = Math.max(Date.now(), (lessons.at(-1)?.time ?? 0) + 1);
  const lesson = { time, label, data: Float32Array.from(epoch.data) };
  originals.set(lesson, epoch);
  return lesson;
}

export class Learner {
  readonly #parts: LearnerParts;
  readonly #fittedTo: GazeProfile;
  #selector: WorkerSelector;
  /** Oldest first. */
  #checkpoints: Checkpoint[];
  /** The state that the selector is in, unless it is between two. */
  #state: Checkpoint | undefined;
  #maxWindow: number | undefined;
  #work: Promise<void> = Promise.resolve();

  /** Loads the profile's model, or fits one if it has none that serves. Lessons follow in the background. */
  static async open(parts: LearnerParts): Promise<Learner> {
    const { decoder, keeper, flickers } = parts;
    const { profile } = keeper;
    const { model, lessons } = profile;
    // A model that does not load can be fitted again.
    const loaded = model && (await decoder.loadSelector(model).catch(() => undefined));
    if (loaded && (loaded.learns || !learnsInUse(profile)))
      return new Learner(parts, profile, loaded, { lessons, model });
    loaded?.free();
    const fitted = await fitTo(decoder, profile, flickers);
    return new Learner(parts, profile, fitted, { lessons: [], model: await fitted.save() });
  }

  private constructor(
    parts: LearnerParts,
    profile: GazeProfile,
    selector: WorkerSelector,
    state: Checkpoint,
  ) {
    this.#parts = parts;
    this.#fittedTo = profile;
    this.#selector = parts.follow(selector);
    this.#checkpoints = [(this.#state = state)];
    void this.catchUp();
  }

  /** The best selector that is ready. Ask again for each call, because another may take its place. */
  get selector(): WorkerSelector {
    return this.#selector;
  }

  /** Learns the profile's lessons and no others, and gives it the model. A failure goes to `onError`. */
  catchUp(): Promise<void> {
    return (this.#work = this.#work.then(() => this.#catchUp()).catch(this.#parts.onError));
  }

  /** Sets the last window of this selector and of its successors. Call it between trials. */
  async lookFor(seconds: number): Promise<void> {
    this.#maxWindow = seconds;
    await this.#setWindowOf(this.#selector);
  }

  /** Finishes learning, and frees the selector. */
  async close(): Promise<void> {
    await this.catchUp();
    this.#selector.free();
  }

  async #setWindowOf(selector: WorkerSelector): Promise<void> {
    // Another window may be asked for while this one is being set.
    for (let set = selector.windows.at(-1); this.#maxWindow !== undefined && set !== this.#maxWindow;)
      await selector.setMaxWindow((set = this.#maxWindow));
  }

  async #catchUp(): Promise<void> {
    const { keeper } = this.#parts;
    const { profile } = keeper;
    // Once stopped, the user may have changed what the model depends on.
    if (!fitsAlike(profile, this.#fittedTo)) return;
    const { lessons } = profile;
    this.#checkpoints = this.#checkpoints.filter((checkpoint) =>
      checkpoint.lessons.every((lesson, index) => lesson === lessons[index]),
    );
    const sound = this.#checkpoints.at(-1);
    if (sound && sound === this.#state) await this.#teach(this.#selector, profile, sound);
    else await this.#replaceSelector(profile, sound);

    const [now, model] = [keeper.profile, this.#state?.model];
    if (now.model === model || now.lessons !== lessons || !fitsAlike(now, profile)) return;
    const surplus = Math.max(lessons.length - MOST_LESSONS, 0);
    for (const checkpoint of this.#checkpoints) checkpoint.lessons = checkpoint.lessons.slice(surplus);
    keeper.revise({ model, lessons: lessons.slice(surplus) });
  }

  async #replaceSelector(profile: GazeProfile, sound: Checkpoint | undefined): Promise<void> {
    const { decoder, flickers, follow } = this.#parts;
    this.#state = undefined;
    let spare = await (sound ? decoder.loadSelector(sound.model) : fitTo(decoder, profile, flickers));
    try {
      if (!sound) this.#checkpoints = [(sound = { lessons: [], model: await spare.save() })];
      await this.#setWindowOf(spare);
      await this.#teach(spare, profile, sound);
      await this.#setWindowOf(spare);
      [this.#selector, spare] = [follow(spare), this.#selector];
    } finally {
      spare.free();
    }
  }

  /** Takes a selector from the state `from` to one that has learned all of the profile's lessons. */
  async #teach(selector: WorkerSelector, profile: GazeProfile, from: Checkpoint): Promise<void> {
    const { lessons } = profile;
    this.#state = undefined;
    for (const [index, lesson] of selector.learns ? lessons.entries() : []) {
      if (index < from.lessons.length) continue;
      const epoch = originals.get(lesson) ?? epochOf(profile, lesson.data);
      originals.delete(lesson);
      // A lesson that is refused, as a flat one is, must not lock the user out of their profile.
      await selector.learn(epoch, { label: lesson.label }).catch(this.#parts.onError);
      if (lessons.length - index > MOST_CHECKPOINTS) continue;
      const checkpoint = { lessons: lessons.slice(0, index + 1), model: await selector.save() };
      this.#checkpoints = [...this.#checkpoints, checkpoint].slice(-MOST_CHECKPOINTS);
    }
    this.#state = this.#checkpoints.at(-1);
  }
}
