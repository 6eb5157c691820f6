// The speller's profiles, for any page of the site.

export { isProfile, PROFILE_EXTENSION, readProfile, writeProfile } from "./file.js";
export * from "./profile.js";
export { ProfileStore, type ProfileSummary } from "./store.js";
