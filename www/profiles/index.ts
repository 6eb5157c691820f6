// The speller's profiles, for any page of the site.

export { isProfile, PROFILE_EXTENSION, readProfile, writeProfile } from "./file.js";
export * from "./profile.js";
export { openProfiles, type ProfileSummary } from "./store.js";
