// A control's profile, and keeping it under a name.

import { designTargets } from "../../decoding/targets.js";
import { describeMontage, montageOf } from "../loop/conditions.js";
import type { Flickers } from "../loop/fitting.js";
import { ProfileStore } from "../loop/profile-store.js";
import type { GazeProfile, GazeSettings, ProfileKeeper } from "../loop/profile.js";
import type { Source } from "../source/source.js";
import { measureRefreshRate } from "../stimulus/stimulus.js";
import { MOST_TARGETS } from "./targets.js";

const DATABASE = "ssvep-wasm-gaze-control";

const SETTINGS: GazeSettings = {
  method: "auto",
  latency: 0.14,
  window: 1,
  notch: 0,
  confidence: 0.95,
  idle: true,
  pause: 1,
};

interface ControlProfile extends GazeProfile {
  /** The pool from which targets get their flickers. It never changes, so what is learned serves them all. */
  flickers: Flickers;
}

/** One name holds a profile for each set of electrodes, so that trying the simulator spoils no real one. */
const idOf = (name: string | undefined, source: Source): string =>
  `${name ?? ""}: ${describeMontage(montageOf(source))}`;

export class Keeper implements ProfileKeeper {
  readonly #name: string | undefined;
  readonly #store: ProfileStore<ControlProfile> | undefined;
  readonly #onFailure: () => void;
  #profile: ControlProfile | undefined;

  /** With no `name`, the profile lasts as long as the keeper. */
  constructor(name: string | undefined, onFailure: () => void) {
    this.#name = name;
    this.#store = name === undefined ? undefined : new ProfileStore(DATABASE);
    this.#onFailure = onFailure;
  }

  get profile(): ControlProfile {
    if (!this.#profile) throw new Error("no profile is open");
    return this.#profile;
  }

  /** Finds or makes the profile for this source. */
  async open(source: Source, pauseAfter: number): Promise<void> {
    const id = idOf(this.#name, source);
    if (this.#profile?.id === id) return;
    const kept = await this.#store?.load(id).catch(this.#onFailure);
    const profile = kept ?? (await newProfile(id, source));
    this.#profile = { ...profile, settings: { ...profile.settings, pauseAfter } };
  }

  revise(change: Partial<GazeProfile>): void {
    const profile = (this.#profile = { ...this.profile, ...change, updated: Date.now() });
    const store = this.#store;
    // One that is stored without its model would be slow to start.
    if (!store || !profile.model) return;
    // Another tab's profile of this name is as good as this one, so the latest wins.
    const overwrite = (): Promise<void> => store.load(profile.id).then(() => store.save(profile));
    store.save(profile).catch(overwrite).catch(this.#onFailure);
  }

  async close(): Promise<void> {
    await this.#store?.close();
  }
}

async function newProfile(id: string, source: Source): Promise<ControlProfile> {
  const { sampleRate } = source.info;
  const { frequencies, phases } = designTargets(MOST_TARGETS, {
    refreshRate: await measureRefreshRate(),
    sampleRate,
  });
  return {
    id,
    updated: Date.now(),
    flickers: { frequencies: [...frequencies], phases: [...phases] },
    settings: SETTINGS,
    montage: undefined,
    trials: [],
    lessons: [],
    rest: undefined,
    model: undefined,
  };
}
