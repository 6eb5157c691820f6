// The Record switch, and the recordings that this browser holds.

import { deleteSession, listSessions, type Recorder, type SourceOptions } from "ssvep-wasm/browser";
import { button, download, element, find, input, setText } from "../../ui/dom.js";
import { counted, explain } from "../phrases.js";
import { freshProfile } from "../profile/keeping.js";
import { notify } from "../notices.js";
import type { Store } from "../state.js";

/** Milliseconds between updates of the size. */
const REFRESH = 1000;

function sizeOf(bytes: number): string {
  return bytes < 1e5 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function setUpRecording(store: Store, connectTo: (options: SourceOptions) => Promise<void>): void {
  const toggle = input("record");
  const dialog = find("recordings", HTMLDialogElement);
  let recorder: Recorder | undefined;
  /** The finished recordings. */
  let files: File[] = [];
  let changing = Promise.resolve();

  function showSizes(): void {
    const live = recorder?.active ? recorder.bytes : undefined;
    const total = files.reduce((sum, { size }) => sum + size, live ?? 0);
    const stored = `${counted(files.length + Number(live !== undefined), "recording")}, ${sizeOf(total)} in all.`;
    const advice = live === undefined ? "" : " Turn Record off to download or delete the one under way.";
    setText(button("open-recordings"), total > 0 ? `Recordings · ${sizeOf(total)}` : "Recordings");
    setText(find("recordings-total"), total > 0 ? stored + advice : "Nothing is stored.");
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
    const date = new Date(file.lastModified).toLocaleString(undefined, {
      dateStyle: "medium",
      timeStyle: "short",
    });
    const title = element("span", { title: file.name }, date, element("small", {}, sizeOf(file.size)));
    const play = element("button", {}, "Play");
    play.onclick = attempt(async () => {
      const { replayOf } = await import("./playback.js");
      const options = await replayOf(file);
      dialog.close();
      toggle.checked = false;
      // A recording does not answer the flicker, so what the decoder learns from it must harm no profile.
      store.update({ profile: freshProfile(store.state.profile), step: "connect" });
      await connectTo(options);
      notify("recording", "A recording does not answer the flicker, so it plays in a new profile.");
    });
    const save = element("button", {}, "Download");
    save.onclick = () => {
      download(file.name, file);
    };
    const remove = element("button", {}, "Delete");
    remove.onclick = attempt(async () => {
      if (confirm(`Delete the recording of ${date} for good?`)) await deleteSession(file.name);
    });
    return element(
      "li",
      { className: "row" },
      title,
      element("div", { className: "row" }, play, save, remove),
    );
  }

  function noteProfile(): void {
    const { layout, settings } = store.state.profile;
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
    notify("recording", `Record is off. ${explain(reason)}`, { label: "Recordings", run: open });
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
  setInterval(() => {
    if (recorder?.error) {
      giveUp(recorder.error);
      change();
    } else if (recorder) showSizes();
  }, REFRESH);
}
