// Where the speller's profiles are kept.

import { ProfileStore, type ProfileSummary as Summary } from "ssvep-wasm/browser";
import type { Profile } from "./profile.js";

export type ProfileSummary = Summary<Profile>;

export const openProfiles = (): ProfileStore<Profile> => new ProfileStore("ssvep-wasm-profiles");
