// Profiles in IndexedDB. The arrays are records of their own, so that saving after a trial is quick.

import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import type { CalibrationTrial, Lesson, Profile, ProfileHead } from "./profile.js";

const DATABASE = "ssvep-wasm-profiles";
/** Version 2 added the lessons. */
const VERSION = 2;
const STORES = ["heads", "trials", "lessons", "rests", "models"] as const;

export interface ProfileSummary extends ProfileHead {
  trialCount: number;
}

interface Schema extends DBSchema {
  heads: { key: string; value: ProfileSummary };
  trials: { key: [id: string, index: number]; value: CalibrationTrial };
  lessons: { key: [id: string, time: number]; value: Lesson };
  rests: { key: string; value: Float32Array };
  models: { key: string; value: Uint8Array };
}

const recordsOf = (id: string, first = 0): IDBKeyRange => IDBKeyRange.bound([id, first], [id, Infinity]);

/** Any call rejects where the browser blocks storage, and `save` also where it is full. */
export class ProfileStore {
  #opening: Promise<IDBPDatabase<Schema>> | undefined;
  /** The profile as this tab last read or wrote it. */
  #known: Profile | undefined;
  #saving: Promise<unknown> = Promise.resolve();

  /** The latest first. */
  async list(): Promise<ProfileSummary[]> {
    await this.#saving;
    const heads = await (await this.#open()).getAll("heads");
    return heads.sort((a, b) => b.updated - a.updated);
  }

  async load(id: string): Promise<Profile | undefined> {
    await this.#saving;
    const transaction = (await this.#open()).transaction(STORES);
    const [head, trials, lessons, rest, model] = await Promise.all([
      transaction.objectStore("heads").get(id),
      transaction.objectStore("trials").getAll(recordsOf(id)),
      transaction.objectStore("lessons").getAll(recordsOf(id)),
      transaction.objectStore("rests").get(id),
      transaction.objectStore("models").get(id),
    ]);
    if (!head) return undefined;
    const { name, updated, layout, settings, montage, conditions, typing } = head;
    const arrays = { trials, lessons, rest, model };
    return (this.#known = { id, name, updated, layout, settings, montage, conditions, typing, ...arrays });
  }

  /** Stores all of a profile or nothing. It refuses to overwrite what another tab has stored meanwhile. */
  save(profile: Profile): Promise<void> {
    const saved = this.#saving.then(() => this.#write(profile));
    this.#saving = saved.catch(() => undefined);
    return saved;
  }

  async delete(id: string): Promise<void> {
    await this.#saving;
    const transaction = (await this.#open()).transaction(STORES, "readwrite");
    const deletions = STORES.map((name) =>
      transaction.objectStore(name).delete(name === "trials" || name === "lessons" ? recordsOf(id) : id),
    );
    await Promise.all([...deletions, transaction.done]);
  }

  async #write(profile: Profile): Promise<void> {
    const { trials, lessons, rest, model, ...head } = profile;
    const { id } = head;
    const transaction = (await this.#open()).transaction(STORES, "readwrite");
    // A failed request aborts the transaction, so `done` alone need be heard.
    const request = (made: Promise<unknown>): void => void made.catch(() => undefined);
    request(transaction.done);

    const stored = await transaction.objectStore("heads").get(id);
    const known = stored && this.#known?.id === id ? this.#known : undefined;
    if (known && known.updated !== stored?.updated) throw new Error("another tab has changed it");
    const firstNew = trials.findIndex((trial, index) => trial !== known?.trials[index]);
    const kept = firstNew < 0 ? trials.length : firstNew;

    try {
      const trialStore = transaction.objectStore("trials");
      request(trialStore.delete(recordsOf(id, kept)));
      for (const [index, trial] of trials.slice(kept).entries())
        request(trialStore.put(trial, [id, kept + index]));
      const lessonStore = transaction.objectStore("lessons");
      if (!known) request(lessonStore.delete(recordsOf(id)));
      for (const lesson of known?.lessons ?? [])
        if (!lessons.includes(lesson)) request(lessonStore.delete([id, lesson.time]));
      for (const lesson of lessons)
        if (!known?.lessons.includes(lesson)) request(lessonStore.put(lesson, [id, lesson.time]));
      const [rests, models] = [transaction.objectStore("rests"), transaction.objectStore("models")];
      if (!known || rest !== known.rest) request(rest ? rests.put(rest, id) : rests.delete(id));
      if (!known || model !== known.model) request(model ? models.put(model, id) : models.delete(id));
      request(transaction.objectStore("heads").put({ ...head, trialCount: trials.length }, id));
    } catch (error) {
      transaction.abort();
      throw error;
    }
    await transaction.done;
    this.#known = profile;
  }

  async #open(): Promise<IDBPDatabase<Schema>> {
    const forget = (): void => {
      this.#opening = undefined;
    };
    this.#opening ??= openDB<Schema>(DATABASE, VERSION, {
      upgrade(database) {
        for (const name of STORES)
          if (!database.objectStoreNames.contains(name)) database.createObjectStore(name);
      },
      // A later release, in another tab, waits to upgrade the database.
      blocking(_current, _wanted, event) {
        (event.target as IDBDatabase).close();
        forget();
      },
      terminated: forget,
    });
    this.#opening.catch(forget);
    return this.#opening;
  }
}
