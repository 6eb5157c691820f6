// The Record switch, and the recordings that this browser holds.

import { deleteSession, listSessions, type Recorder } from "ssvep-wasm/browser";
import type { Profile } from "../../profiles/index.js";
import { button, download, element, find, input, setText } from "../../ui/dom.js";
import { t } from "../language/translate.js";
import { dateOf, explain } from "../phrases.js";
import { freshProfile, leaveUnsaved } from "../profile/keeping.js";
import { dismiss, notify } from "../notices.js";
import type { Store } from "../state.js";
import type { Sources } from "./sources.js";

/** Milliseconds between updates of the size. */
const REFRESH = 1000;

function sizeOf(bytes: number): string {
  return bytes < 1e5 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

/**
 * A recording does not answer the flicker, so what the decoder learns from it must reach no stored profile.
 * Gives the function that puts a throwaway in use, until another source is connected.
 */
function lendProfiles(store: Store, sources: Sources): () => void {
  let lent: { own: Profile; id: string } | undefined;
  store.watch(
    ({ source }) => [source],
    ({ profile }) => {
      if (!lent || sources.options?.kind === "replay") return;
      const { own, id } = lent;
      lent = undefined;
      dismiss("recording");
      if (profile.id === id) store.update({ profile: own });
    },
  );
  return () => {
    const { profile } = store.state;
    const throwaway = leaveUnsaved({ ...freshProfile(profile), name: t("Playback") });
    lent = { own: lent?.id === profile.id ? lent.own : profile, id: throwaway.id };
    store.update({ profile: throwaway, step: "connect" });
  };
}

export function setUpRecording(store: Store, sources: Sources): void {
  const useThrowaway = lendProfiles(store, sources);
  const toggle = input("record");
  const dialog = find("recordings", HTMLDialogElement);
  let recorder: Recorder | undefined;
  /** The finished recordings. */
  let files: File[] = [];
  let changing = Promise.resolve();

  function showSizes(): void {
    const live = recorder?.active ? recorder.bytes : undefined;
    const total = files.reduce((sum, { size }) => sum + size, live ?? 0);
    const stored = t("{count} recording, {size} in all.|{count} recordings, {size} in all.", {
      count: files.length + Number(live !== undefined),
      size: sizeOf(total),
    });
    const advice =
      live === undefined ? "" : ` ${t("Turn Record off to download or delete the one under way.")}`;
    setText(button("open-recordings"), total > 0 ? `${t("Recordings")} · ${sizeOf(total)}` : t("Recordings"));
    setText(find("recordings-total"), total > 0 ? stored + advice : t("Nothing is stored."));
    find("recording-badge").hidden = live === undefined;
  }

  async function list(): Promise<void> {
    files = (await listSessions()).filter(({ name }) => !recorder?.active || name !== recorder.name);
    find("recording-list").replaceChildren(...files.map(rowOf));
    showSizes();
  }

  /** A listener that runs `action`, lists the recordings afresh, and shows what failed. */
  const attempt = (action?: () => Promise<void>) => async (): Promise<void> => {
    setText(find("recording-problem"), "");
    try {
      await action?.();
      await list();
    } catch (thrown) {
      setText(find("recording-problem"), explain(thrown));
    }
    if (dialog.open && !dialog.contains(document.activeElement)) button("close-recordings").focus();
  };

  function rowOf(file: File): HTMLElement {
    const date = dateOf(file.lastModified);
    const title = element("span", { title: file.name }, date, element("small", {}, sizeOf(file.size)));
    const play = element("button", {}, t("Play"));
    play.onclick = attempt(async () => {
      const { replayOf } = await import("./playback.js");
      const options = await replayOf(file);
      dialog.close();
      toggle.checked = false;
      const connected = sources.open(options);
      useThrowaway();
      await connected;
      notify(
        "recording",
        t("A recording does not answer the flicker, so it plays in a profile that is not kept."),
      );
    });
    const save = element("button", {}, t("Download"));
    save.onclick = () => {
      download(file.name, file);
    };
    const remove = element("button", {}, t("Delete"));
    remove.onclick = attempt(async () => {
      if (confirm(t("Delete the recording of {date} for good?", { date }))) await deleteSession(file.name);
    });
    return element(
      "li",
      { className: "row" },
      title,
      element("div", { className: "row" }, play, save, remove),
    );
  }

  function noteProfile(): void {
    const { layout, settings, typing } = store.state.profile;
    recorder?.note("text", typing.text);
    recorder?.note("keys", layout);
    recorder?.note("settings", settings);
  }

  /** Brings the recording in line with the switch and the source. */
  async function settle(): Promise<void> {
    const source = toggle.checked ? store.state.source : undefined;
    if (recorder && recorder === source?.recorder) return;
    await recorder?.stop();
    try {
      recorder = await source?.record();
      noteProfile();
    } catch (thrown) {
      // A source that was closed meanwhile is followed by another call.
      if (source?.state !== "closed") giveUp(thrown);
    }
    await attempt()();
  }

  function giveUp(reason: unknown): void {
    [recorder, toggle.checked] = [undefined, false];
    notify("recording", `${t("Record is off.")} ${explain(reason)}`, { label: t("Recordings"), run: open });
  }

  function open(): void {
    dialog.showModal();
    void attempt()();
  }

  const change = (): void => {
    changing = changing.then(settle);
  };
  // Firefox restores a form after a reload, but the next visitor may be someone else.
  toggle.checked = false;
  toggle.onchange = change;
  button("open-recordings").onclick = open;
  store.watch(({ source }) => [source], change);
  store.watch(({ profile }) => [profile.layout, profile.settings], noteProfile);
  store.show(() => [], showSizes);
  store.watch(
    ({ profile }) => [profile.typing.text],
    ({ profile }) => recorder?.note("text", profile.typing.text),
  );
  setInterval(() => {
    if (recorder?.error) {
      giveUp(recorder.error);
      change();
    } else if (recorder) showSizes();
  }, REFRESH);
}
