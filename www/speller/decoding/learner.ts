// The profile's selector, kept in step with its lessons. A selector cannot unlearn, so when a lesson is
// withdrawn it goes back to a copy that was saved before it.

import type { DecoderWorker, WorkerSelector } from "ssvep-wasm/browser";
import type { Epoch } from "ssvep-wasm/decode";
import { epochOf, type Lesson, type Profile } from "../../profiles/index.js";
import { fitsAlike, fitTo, learnsInUse } from "./fitting.js";
import type { Store } from "../state.js";

/** Lessons that a profile keeps for fitting again. Its model also holds what older ones taught. */
const MOST_LESSONS = 200;
/** Deleting further back than this many selections means fitting again. */
const MOST_CHECKPOINTS = 24;

interface Checkpoint {
  lessons: readonly Lesson[];
  model: Uint8Array;
}

/** The epochs as the source gave them, by which a recording of the session recognises them. */
const originals = new WeakMap<Lesson, Epoch>();

/** A lesson to follow the profile's others. */
export function lessonOf({ lessons }: Profile, label: number, epoch: Epoch): Lesson {
  const time = Math.max(Date.now(), (lessons.at(-1)?.time ?? 0) + 1);
  const lesson = { time, label, data: Float32Array.from(epoch.data) };
  originals.set(lesson, epoch);
  return lesson;
}

export class Learner {
  readonly #store: Store;
  readonly #decoder: DecoderWorker;
  readonly #fittedTo: Profile;
  #selector: WorkerSelector;
  /** Oldest first. The selector is in the state of the last. */
  #checkpoints: Checkpoint[];
  #work: Promise<void> = Promise.resolve();

  /** Loads the profile's model, or fits one if it has none that serves. */
  static async open(store: Store, decoder: DecoderWorker): Promise<Learner> {
    const { profile } = store.state;
    const { model, lessons } = profile;
    const loaded = model && (await decoder.loadSelector(model).catch(() => undefined));
    if (loaded && (loaded.learns || !learnsInUse(profile)))
      return new Learner(store, decoder, profile, loaded, { lessons, model });
    loaded?.free();
    const fitted = await fitTo(decoder, profile);
    return new Learner(store, decoder, profile, fitted, { lessons: [], model: await fitted.save() });
  }

  private constructor(
    store: Store,
    decoder: DecoderWorker,
    profile: Profile,
    selector: WorkerSelector,
    state: Checkpoint,
  ) {
    this.#store = store;
    this.#decoder = decoder;
    this.#fittedTo = profile;
    this.#selector = this.#follow(selector);
    this.#checkpoints = [state];
  }

  /** When the selector looks, which learning does not change. */
  get schedule(): Pick<WorkerSelector, "latency" | "windows"> {
    return { latency: this.#selector.latency, windows: this.#selector.windows };
  }

  /** The selector, once it has learned the profile's lessons and no others. It stays valid until the next call. */
  async current(): Promise<WorkerSelector> {
    await (this.#work = this.#work.then(() => this.#catchUp()));
    return this.#selector;
  }

  /** Stores what is still to be learned, and frees the selector. */
  async close(): Promise<void> {
    try {
      await this.current();
    } finally {
      this.#selector.free();
    }
  }

  /** Lets a recording of the session hear what the selector is asked and told. */
  #follow(selector: WorkerSelector): WorkerSelector {
    return this.#store.state.source?.follow(selector) ?? selector;
  }

  async #catchUp(): Promise<void> {
    const { profile } = this.#store.state;
    // Once stopped, the user may have changed what the model depends on.
    if (!fitsAlike(profile, this.#fittedTo)) return;
    const { lessons } = profile;
    let { lessons: learned, model } = await this.#rollBack(profile);
    for (const lesson of this.#selector.learns ? lessons.slice(learned.length) : []) {
      const epoch = originals.get(lesson) ?? epochOf(profile, lesson.data);
      originals.delete(lesson);
      // A lesson that is refused, as a flat one is, must not lock the user out of their profile.
      await this.#selector.learn(epoch, { label: lesson.label }).catch(() => undefined);
      learned = [...learned, lesson];
      if (lessons.length - learned.length >= MOST_CHECKPOINTS) continue;
      model = await this.#selector.save();
      this.#checkpoints = [...this.#checkpoints, { lessons: learned, model }].slice(-MOST_CHECKPOINTS);
    }

    const now = this.#store.state.profile;
    if (now.model === model || now.lessons !== lessons || !fitsAlike(now, profile)) return;
    const surplus = Math.max(lessons.length - MOST_LESSONS, 0);
    for (const checkpoint of this.#checkpoints) checkpoint.lessons = checkpoint.lessons.slice(surplus);
    this.#store.revise({ model, lessons: lessons.slice(surplus) });
  }

  /** Puts the selector in the latest state that holds no withdrawn lesson, and gives that state. */
  async #rollBack(profile: Profile): Promise<Checkpoint> {
    const latest = this.#checkpoints.at(-1);
    this.#checkpoints = this.#checkpoints.filter(({ lessons }) =>
      lessons.every((lesson, index) => lesson === profile.lessons[index]),
    );
    const sound = this.#checkpoints.at(-1);
    if (sound && sound === latest) return sound;

    const selector = await (sound ? this.#decoder.loadSelector(sound.model) : fitTo(this.#decoder, profile));
    this.#selector.free();
    this.#selector = this.#follow(selector);
    if (sound) return sound;
    const untaught = { lessons: [], model: await selector.save() };
    this.#checkpoints = [untaught];
    return untaught;
  }
}
