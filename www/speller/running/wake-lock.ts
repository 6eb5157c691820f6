import { t } from "../language/translate.js";
import { dismiss, notify } from "../notices.js";

/** Milliseconds until the browser is asked again. It may relent, as once the battery is charging. */
const RETRY = 30_000;

/** Keeps the screen on until `signal` aborts. Someone who types by gaze touches nothing that would. */
export function keepScreenAwake(signal: AbortSignal): void {
  let lock: WakeLockSentinel | undefined;
  let hasWarned = false;

  async function hold(): Promise<void> {
    // The browser lets go when the tab is hidden, and refuses until it is back.
    if (document.hidden || (lock && !lock.released)) return;
    try {
      // Pages served over plain HTTP have no such call.
      lock = await navigator.wakeLock.request("screen");
      dismiss("screen");
      if (signal.aborted) await lock.release();
    } catch {
      if (signal.aborted || hasWarned) return;
      hasWarned = true;
      notify("screen", t("The screen cannot be kept awake. Turn off sleep in the device's settings."));
    }
  }
  const tryToHold = (): void => void hold();
  const retries = setInterval(tryToHold, RETRY);
  document.addEventListener("visibilitychange", tryToHold, { signal });
  signal.addEventListener("abort", () => {
    clearInterval(retries);
    void lock?.release();
  });
  tryToHold();
}
