// Every change to the profile is stored at once.

import {
  isTrained,
  type Layout,
  newId,
  type Profile,
  PROFILE_EXTENSION,
  ProfileStore,
  type Settings,
  writeProfile,
} from "../../profiles/index.js";
import { download } from "../../ui/dom.js";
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
};

export const storage = new ProfileStore();

/** Names in use, so that a new profile gets another. */
const names = new Set<string>();

/** `name`, with a number if another profile has it. */
export async function distinctName(name: string): Promise<string> {
  // Without storage there is no other profile to mistake it for.
  const taken = (await storage.list().catch(() => [])).map((summary) => summary.name);
  let distinct = name;
  for (let number = 2; taken.includes(distinct); number++) distinct = `${name} (${number})`;
  return distinct;
}

/** Asks the browser not to evict the profiles when it is short of space. It may decline. */
export function requestPersistence(): void {
  // Pages served over plain HTTP have no such call.
  if ("storage" in navigator) navigator.storage.persist().catch(() => undefined);
}

export function freshProfile({
  layout = builtInLayouts()[0],
  settings = DEFAULT_SETTINGS,
}: { layout?: Layout; settings?: Settings } = {}): Profile {
  let number = 1;
  while (names.has(`Profile ${number}`)) number++;
  return {
    id: newId(),
    name: `Profile ${number}`,
    updated: Date.now(),
    layout,
    settings: { ...settings, blocks: undefined },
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
    names.add(profile.name);
    try {
      await storage.save(profile);
      unsaved.delete(profile.id);
      if (unsaved.size === 0) dismiss("storage");
    } catch (thrown) {
      if (isTrained(profile)) unsaved.set(profile.id, profile);
      const full = thrown instanceof DOMException && thrown.name === "QuotaExceededError";
      const reason = full ? "The browser's storage is full." : explain(thrown);
      const text = `The profile is not being saved. ${reason} You can go on, but export it before you leave.`;
      notify("storage", text, { label: "Export", run: exportUnsaved });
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
