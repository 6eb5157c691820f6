// Every change to the profile is stored at once.

import {
  isTrained,
  type Layout,
  newId,
  type Profile,
  PROFILE_EXTENSION,
  openProfiles,
  type Settings,
  writeProfile,
} from "../../profiles/index.js";
import { download } from "../../ui/dom.js";
import { languageOf, preferredLanguage } from "../language/languages.js";
import { t } from "../language/translate.js";
import { explain } from "../phrases.js";
import { builtInLayouts } from "../keys/layouts.js";
import { dismiss, notify } from "../notices.js";
import type { Store } from "../state.js";
import { samplePhrase } from "../text/copying.js";

export const DEFAULT_SETTINGS: Settings = {
  method: "auto",
  latency: 0.14,
  window: 1,
  notch: 0,
  confidence: 0.95,
  idle: true,
  contrast: 1,
  pause: 1,
  look: "gentle",
};

export const storage = openProfiles();

/** Names in use, so that a new profile gets another. */
const names = new Set<string>();

/** The profiles that are never stored, by their `id`. */
const throwaways = new Set<string>();

export function leaveUnsaved(profile: Profile): Profile {
  throwaways.add(profile.id);
  return profile;
}

/** `name`, with a number if another profile has it. */
export async function distinctName(name: string): Promise<string> {
  // Without storage there is no other profile to mistake it for.
  const taken = (await storage.list().catch(() => [])).map((summary) => summary.name);
  let distinct = name;
  for (let number = 2; taken.includes(distinct); number++) distinct = `${name} (${number})`;
  return distinct;
}

/** It takes over the layout and the settings, but has the gentle look: it may be for somebody else. */
export function freshProfile({
  settings = { ...DEFAULT_SETTINGS, language: preferredLanguage().code },
  layout = builtInLayouts(languageOf(settings))[0],
}: { layout?: Layout; settings?: Settings } = {}): Profile {
  const nameOf = (number: number): string => t("Profile {number}", { number });
  let number = 1;
  while (names.has(nameOf(number))) number++;
  return {
    id: newId(),
    name: nameOf(number),
    updated: Date.now(),
    layout,
    settings: { ...settings, blocks: undefined, look: DEFAULT_SETTINGS.look },
    montage: undefined,
    typing: { text: "", phrase: samplePhrase(layout), copied: [] },
    trials: [],
    lessons: [],
    rest: undefined,
    model: undefined,
  };
}

/** The profile last used, or a new one. */
export async function latestProfile(): Promise<Profile> {
  try {
    const summaries = await storage.list();
    for (const { name } of summaries) names.add(name);
    return (summaries[0] && (await storage.load(summaries[0].id))) ?? freshProfile();
  } catch {
    // The first save fails too, and says so.
    return freshProfile();
  }
}

export function fileName({ name }: Profile, extension: string): string {
  return (name.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "") || "profile") + extension;
}

export function exportProfile(profile: Profile): void {
  download(fileName(profile, PROFILE_EXTENSION), writeProfile(profile));
}

export function keepSaving(store: Store): void {
  /** A calibration that could not be stored stays here for export, even once another profile is in use. */
  const unsaved = new Map<string, Profile>();
  const exportUnsaved = (): void => {
    const { profile } = store.state;
    for (const each of new Map(unsaved).set(profile.id, profile).values()) exportProfile(each);
  };

  async function save(profile: Profile): Promise<void> {
    if (throwaways.has(profile.id)) return;
    names.add(profile.name);
    try {
      await storage.save(profile);
      unsaved.delete(profile.id);
      if (unsaved.size === 0) dismiss("storage");
    } catch (thrown) {
      if (isTrained(profile)) unsaved.set(profile.id, profile);
      const full = thrown instanceof DOMException && thrown.name === "QuotaExceededError";
      const reason = full ? t("The browser's storage is full.") : explain(thrown);
      const text = t(
        "The profile is not being saved. {reason} You can go on, but export it before you leave.",
        { reason },
      );
      notify("storage", text, { label: t("Export"), run: exportUnsaved });
    }
  }

  store.watch(
    ({ profile }) => [profile],
    ({ profile }) => void save(profile),
  );
  addEventListener("beforeunload", (event) => {
    if (unsaved.size > 0) event.preventDefault();
  });
}
