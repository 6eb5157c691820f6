// The dark screen with one square, on which both tests run once the person has agreed.

import { find } from "../ui/dom.js";
import { messageOf, write } from "./status.js";

const stage = find("stage", HTMLDialogElement);
const consent = find("consent", HTMLDialogElement);
const CONTRASTS: Record<string, number> = { full: 1, gentle: 0.4 };

export const square = find("square");
export const isStageOpen = (): boolean => stage.open;

/** The contrast that the person agrees to, if any. Someone else may sit here next, so it asks each time. */
function askConsent(offerGentle: boolean): Promise<number | undefined> {
  find("gentle").hidden = !offerGentle;
  consent.returnValue = "";
  consent.showModal();
  return new Promise((resolve) => {
    consent.onclose = () => {
      resolve(CONTRASTS[consent.returnValue]);
    };
  });
}

interface Test {
  /** Takes the test's failure, or word that it was stopped. */
  verdict: HTMLElement;
  hasContrast: boolean;
  run(stopped: AbortSignal, contrast: number): Promise<void>;
}

/** Escape, the Stop button and `disconnected` all abort the signal that the test gets. */
async function runOnStage(test: Test, disconnected: AbortSignal): Promise<void> {
  if (stage.open || consent.open) return;
  const contrast = await askConsent(test.hasContrast);
  if (contrast === undefined || disconnected.aborted) return;

  const closed = new AbortController();
  const stopped = AbortSignal.any([closed.signal, disconnected]);
  stage.onclose = () => {
    closed.abort();
  };
  write("stage-progress", "Starting…");
  write("stage-trouble", "");
  stage.showModal();
  try {
    await test.run(stopped, contrast);
  } catch (thrown) {
    const byUser = thrown instanceof DOMException && thrown.name === "AbortError";
    write(test.verdict, byUser ? "Stopped before the end." : `Stopped: ${messageOf(thrown)}`, "warn");
  } finally {
    stage.close();
    test.verdict.scrollIntoView({ block: "nearest" });
  }
}

/** Enables a test's button for as long as the source lasts. */
export function offer(button: HTMLButtonElement, test: Test, disconnected: AbortSignal): void {
  write(test.verdict, "");
  button.disabled = false;
  button.onclick = () => runOnStage(test, disconnected);
  disconnected.addEventListener("abort", () => (button.disabled = true));
}
