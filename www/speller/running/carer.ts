// While the keys run, they and the text fill the screen. A carer can bring the rest back, and use it.

import { button, find } from "../../ui/dom.js";
import type { Store } from "../state.js";
import { keepScreenAwake } from "./wake-lock.js";

/** Milliseconds after which a dialog that nobody touches gives the keys back. Gaze cannot close it. */
const ABANDONED = 120_000;
/** Milliseconds between checks that the keys are in view. */
const OUT_OF_SIGHT = 30_000;

export function setUpScreen(store: Store): void {
  const toggle = button("carer");
  const badges = find("badges");
  const home = badges.parentElement;
  let wantsInstruments = false;
  const render = (): void => {
    const { running } = store.state;
    const isFull = running && !wantsInstruments;
    document.body.classList.toggle("full", isFull);
    toggle.hidden = !running;
    toggle.ariaExpanded = String(wantsInstruments);
    // That the EEG is simulated, or is being recorded, must never be out of sight.
    (isFull ? find("footer") : home)?.append(badges);
  };
  toggle.onclick = () => {
    wantsInstruments = !wantsInstruments;
    render();
  };
  store.watch(({ running }) => [running], render);

  // A device that falls asleep falls silent, so a call holds the screen even once the keys have stopped.
  let answered = new AbortController();
  store.watch(
    ({ calling }) => [calling],
    ({ calling }) => {
      answered.abort();
      if (calling) keepScreenAwake((answered = new AbortController()).signal);
    },
  );

  // On a small screen the instruments push keys out of sight, and gaze cannot scroll back.
  let wasTouched = false;
  for (const name of ["pointerdown", "keydown", "wheel"]) addEventListener(name, () => (wasTouched = true));
  setInterval(() => {
    const { top, bottom } = find("stage").getBoundingClientRect();
    if (wantsInstruments && store.state.running && !wasTouched && (top < 0 || bottom > innerHeight + 1))
      toggle.click();
    wasTouched = false;
  }, OUT_OF_SIGHT);
}

/**
 * Stops the keys while a dialog is open or their layout or language changes, and starts them again after.
 * Call it before the runner is made, which stops for good at some of these changes.
 */
export function yieldToCarer(store: Store, keys: { stop(): Promise<void>; start(): Promise<void> }): void {
  const dialogs = [...document.querySelectorAll("dialog")];
  let stopped: Promise<void> | undefined;
  let awake = new AbortController();
  let abandonment: ReturnType<typeof setTimeout> | undefined;

  function wait(): void {
    clearTimeout(abandonment);
    if (!stopped) return;
    abandonment = setTimeout(() => {
      for (const dialog of dialogs) dialog.close();
    }, ABANDONED);
  }
  async function goOn(): Promise<void> {
    await stopped;
    if (!stopped || dialogs.some(({ open }) => open)) return;
    stopped = undefined;
    awake.abort();
    wait();
    await keys.start();
  }
  function interrupt(): void {
    if (store.state.running) {
      stopped = keys.stop();
      keepScreenAwake((awake = new AbortController()).signal);
    }
    wait();
    void goOn();
  }

  const observer = new MutationObserver(() => {
    if (dialogs.some(({ open }) => open)) interrupt();
    else void goOn();
  });
  for (const dialog of dialogs) observer.observe(dialog, { attributeFilter: ["open"] });
  for (const name of ["pointerdown", "keydown"]) addEventListener(name, wait);
  store.show(({ profile }) => [profile.layout], interrupt);
}
