/** Keeps the screen on until `signal` aborts. Someone who types by gaze touches nothing that would. */
export function keepScreenAwake(signal: AbortSignal): void {
  // Pages served over plain HTTP have no such call.
  if (!("wakeLock" in navigator)) return;
  async function hold(): Promise<void> {
    const lock = await navigator.wakeLock.request("screen");
    if (signal.aborted) await lock.release();
    else signal.addEventListener("abort", () => void lock.release());
  }
  // The browser refuses while the tab is hidden or the battery is low, and lets go when the tab is hidden.
  const tryToHold = (): void => void hold().catch(() => undefined);
  document.addEventListener("visibilitychange", tryToHold, { signal });
  tryToHold();
}
