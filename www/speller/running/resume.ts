// Going on without hands: after a reload with one press, and after a sender's failure with none.

import type { SourceOptions } from "ssvep-wasm/browser";
import { LOOKS } from "../../profiles/index.js";
import { button, find, setText } from "../../ui/dom.js";
import { t } from "../language/translate.js";
import { percent } from "../phrases.js";
import { agreeTo, flickerOf, gentlerOf, permittedFlicker } from "../safety/consent.js";
import type { Sources } from "../signal/sources.js";
import type { Flicker, Store } from "../state.js";
import { keepScreenAwake } from "./wake-lock.js";

const KEY = "ssvep-wasm:last-typing";
/** Milliseconds for which a sender that has failed is left alone. */
const RECOVERY = 5000;

/** How the keys last ran. */
interface Visit {
  profile: string;
  source: SourceOptions;
  flicker: Flicker;
}

function remember(visit: Visit | undefined): void {
  try {
    if (visit) localStorage.setItem(KEY, JSON.stringify(visit));
    else localStorage.removeItem(KEY);
  } catch {
    // Where storage is blocked no profile is kept either, and the page says so.
  }
}

function recall(): Visit | undefined {
  try {
    const visit = JSON.parse(localStorage.getItem(KEY) ?? "") as Visit;
    return LOOKS.includes(visit.flicker.look) && visit.flicker.contrast >= 0 && "kind" in visit.source
      ? visit
      : undefined;
  } catch {
    return undefined;
  }
}

/** The options with which a source connects outside a click, if it can. */
async function withoutGesture(options: SourceOptions): Promise<SourceOptions | undefined> {
  if (options.kind === "simulator" || options.kind === "websocket") return options;
  if (options.kind !== "serial" || !("serial" in navigator)) return undefined;
  const [port, another] = await navigator.serial.getPorts();
  return port && !another ? { ...options, port } : undefined;
}

/** Shows the text and the warning. Any press but that of Escape or "Not now" agrees to `flicker`. */
function askToResume(store: Store, flicker: Flicker): Promise<boolean> {
  const dialog = find("resume", HTMLDialogElement);
  const look = flicker.look === "gentle" ? t("Gentle") : t("Strong");
  setText(
    find("resume-look"),
    t("Look: {look}. Contrast: {contrast}.", { look, contrast: percent(flicker.contrast) }),
  );
  setText(find("resume-text"), store.state.profile.typing.text);
  let hasAgreed = false;
  const agree = (): void => {
    hasAgreed = true;
    agreeTo(store, flicker);
    dialog.close();
  };
  dialog.onclick = ({ target }) => {
    if (target === button("not-now")) dialog.close();
    else agree();
  };
  dialog.onkeydown = (event) => {
    // A shortcut is meant for the browser, and a key that is still down from before is no answer.
    const isShortcut =
      event.ctrlKey || event.metaKey || event.altKey || ["F5", "F11", "F12"].includes(event.key);
    if (event.key === "Escape" || isShortcut || event.repeat) return;
    event.preventDefault();
    agree();
  };
  dialog.showModal();
  find("resume-text").scrollTop = find("resume-text").scrollHeight;
  return new Promise((resolve) => {
    dialog.onclose = () => {
      resolve(hasAgreed);
    };
  });
}

async function offerLastVisit(store: Store, sources: Sources, type: () => Promise<void>): Promise<void> {
  const visit = recall();
  const { id, montage, settings } = store.state.profile;
  const options = visit?.profile === id && montage ? await withoutGesture(visit.source) : undefined;
  // The monitor may have handed a source over.
  if (!visit || !options || sources.options) return;
  store.update({ step: "spell" });
  const declined = new AbortController();
  const connected = sources.insist(options, declined.signal);
  if (!(await askToResume(store, gentlerOf(visit.flicker, flickerOf(settings))))) {
    declined.abort();
    store.update({ step: "connect" });
  } else if (await connected) await type();
}

/** `type` starts free typing. Call this before the runner is made, which stops when its source fails. */
export function setUpResuming(store: Store, sources: Sources, type: () => Promise<void>): void {
  store.watch(
    ({ running, agreed, profile }) => [running, agreed, profile.settings],
    (state) => {
      const { running, step, profile } = state;
      const source = sources.options;
      if (!running || step !== "spell" || !source || source.kind === "replay") return;
      remember({ profile: profile.id, source, flicker: permittedFlicker(state) });
    },
  );
  button("disconnect").addEventListener("click", () => {
    remember(undefined);
  });

  async function recover(options: SourceOptions): Promise<void> {
    const touched = new AbortController();
    const { signal } = touched;
    const giveWay = (): void => {
      touched.abort();
    };
    for (const name of ["pointerdown", "keydown"]) addEventListener(name, giveWay, { signal });
    keepScreenAwake(signal);
    await new Promise((resolve) => setTimeout(resolve, RECOVERY));
    const isBack = !signal.aborted && (await sources.insist(options, signal));
    const isWanted = isBack && !touched.signal.aborted;
    giveWay();
    if (isWanted) await type();
  }
  store.watch(
    ({ source }) => [source?.state],
    ({ source, running, step, mode }) => {
      const isOver = source?.state === "failed" || source?.state === "ended";
      if (isOver && running && step === "spell" && mode === "free" && sources.options?.kind === "websocket")
        void recover(sources.options);
    },
  );
  void offerLastVisit(store, sources, type);
}
