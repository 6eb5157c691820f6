// Profiles in IndexedDB. The arrays are records of their own, so that saving after a trial is quick.

import { SsvepError } from "../../error.js";
import type { GazeProfile } from "./profile.js";

/** Version 2 added the lessons. */
const VERSION = 2;
const STORES = ["heads", "trials", "lessons", "rests", "models"] as const;

/** A profile without its EEG and its model. */
export type ProfileSummary<Profile extends GazeProfile> = Omit<
  Profile,
  "trials" | "lessons" | "rest" | "model"
> & { trialCount: number };

type Stores = Record<(typeof STORES)[number], IDBObjectStore>;

/** The key of a trial is its profile's id and its index, and that of a lesson the id and its time. */
const recordsOf = (id: string, first = 0): IDBKeyRange => IDBKeyRange.bound([id, first], [id, Infinity]);

function resultOf<T>(request: IDBRequest): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => {
      resolve(request.result as T);
    };
    request.onerror = () => {
      reject(request.error ?? new SsvepError("storage-failed", "the browser gave no reason"));
    };
  });
}

/** Keeps profiles in this browser. Any call rejects where storage is blocked, and `save` also where it is full. */
export class ProfileStore<Profile extends GazeProfile> {
  readonly #database: string;
  #opening: Promise<IDBDatabase> | undefined;
  /** The profile as this tab last read or wrote it. */
  #known: Profile | undefined;
  #turns: Promise<unknown> = Promise.resolve();

  /** `database` names an IndexedDB database that holds nothing else. */
  constructor(database: string) {
    this.#database = database;
  }

  /** The latest first. */
  list(): Promise<ProfileSummary<Profile>[]> {
    return this.#transact("readonly", async ({ heads }) => {
      const all = await resultOf<ProfileSummary<Profile>[]>(heads.getAll());
      return all.sort((a, b) => b.updated - a.updated);
    });
  }

  load(id: string): Promise<Profile | undefined> {
    return this.#transact("readonly", async (stores) => {
      const [head, trials, lessons, rest, model] = await Promise.all([
        resultOf<{ trialCount?: number } | undefined>(stores.heads.get(id)),
        resultOf(stores.trials.getAll(recordsOf(id))),
        resultOf(stores.lessons.getAll(recordsOf(id))),
        resultOf(stores.rests.get(id)),
        resultOf(stores.models.get(id)),
      ]);
      if (!head) return undefined;
      delete head.trialCount;
      return (this.#known = { ...head, trials, lessons, rest, model } as unknown as Profile);
    });
  }

  /** Stores all of a profile or nothing. It refuses to overwrite what another tab has stored meanwhile. */
  async save(profile: Profile): Promise<void> {
    await this.#transact(
      "readwrite",
      (stores) => this.#write(stores, profile),
      () => (this.#known = profile),
    );
  }

  delete(id: string): Promise<void> {
    return this.#transact("readwrite", (stores) => {
      for (const name of STORES)
        stores[name].delete(["trials", "lessons"].includes(name) ? recordsOf(id) : id);
    });
  }

  /** Finishes what was asked for, and lets go of the database. A later call opens it again. */
  async close(): Promise<void> {
    await this.#turns;
    const opening = this.#opening;
    this.#opening = undefined;
    (await opening)?.close();
  }

  async #write(stores: Stores, profile: Profile): Promise<void> {
    const { trials, lessons, rest, model, ...head } = profile;
    const { id } = profile;
    const stored = await resultOf<{ updated: number } | undefined>(stores.heads.get(id));
    const known = stored && this.#known?.id === id ? this.#known : undefined;
    if (known && known.updated !== stored?.updated)
      throw new SsvepError("storage-failed", "another tab has changed it");

    const firstNew = trials.findIndex((trial, index) => trial !== known?.trials[index]);
    const kept = firstNew < 0 ? trials.length : firstNew;
    stores.trials.delete(recordsOf(id, kept));
    for (const [index, trial] of trials.slice(kept).entries()) stores.trials.put(trial, [id, kept + index]);
    if (!known) stores.lessons.delete(recordsOf(id));
    for (const lesson of known?.lessons ?? [])
      if (!lessons.includes(lesson)) stores.lessons.delete([id, lesson.time]);
    for (const lesson of lessons)
      if (!known?.lessons.includes(lesson)) stores.lessons.put(lesson, [id, lesson.time]);
    for (const [store, array, before] of [
      [stores.rests, rest, known?.rest],
      [stores.models, model, known?.model],
    ] as const) {
      if (!array) store.delete(id);
      else if (array !== before) store.put(array, id);
    }
    stores.heads.put({ ...head, trialCount: trials.length }, id);
  }

  /** Does `work` in one transaction, after all that was asked for before. */
  #transact<T>(
    mode: IDBTransactionMode,
    work: (stores: Stores) => T | Promise<T>,
    onCommit?: () => void,
  ): Promise<T> {
    const done = this.#turns.then(async () => {
      const transaction = (await this.#open()).transaction(STORES, mode);
      const failure = new Promise<DOMException | undefined>((resolve) => {
        transaction.oncomplete = () => {
          resolve(undefined);
        };
        transaction.onabort = () => {
          resolve(transaction.error ?? new DOMException("the transaction was aborted", "AbortError"));
        };
      });
      const stores = Object.fromEntries(STORES.map((name) => [name, transaction.objectStore(name)]));
      let result;
      try {
        result = await work(stores as Stores);
      } catch (thrown) {
        transaction.abort();
        throw thrown;
      }
      const error = await failure;
      if (error) throw error;
      onCommit?.();
      return result;
    });
    this.#turns = done.catch(() => undefined);
    return done;
  }

  async #open(): Promise<IDBDatabase> {
    if (this.#opening) return this.#opening;
    const forget = (): void => {
      this.#opening = undefined;
    };
    const request = indexedDB.open(this.#database, VERSION);
    request.onupgradeneeded = () => {
      for (const name of STORES)
        if (!request.result.objectStoreNames.contains(name)) request.result.createObjectStore(name);
    };
    (this.#opening = resultOf<IDBDatabase>(request)).catch(forget);
    const database = await this.#opening;
    database.onclose = forget;
    // A later release, in another tab, waits to upgrade the database.
    database.onversionchange = () => {
      database.close();
      forget();
    };
    return database;
  }
}
