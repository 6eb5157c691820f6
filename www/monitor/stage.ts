// The dark screen with one square, on which both tests run once the person has agreed.

import type { Look } from "ssvep-wasm/browser";
import { find } from "../ui/dom.js";
import { messageOf, write } from "./status.js";

const stage = find("stage", HTMLDialogElement);
const consent = find("consent", HTMLDialogElement);

/** The most that the person has agreed to see. */
export interface Agreement {
  looks: Look[];
  contrast: number;
}

const AGREEMENTS: Record<string, Agreement> = {
  full: { looks: ["gentle", "strong"], contrast: 1 },
  low: { looks: ["gentle", "strong"], contrast: 0.4 },
  gentle: { looks: ["gentle"], contrast: 1 },
};

export const square = find("square");
export const isStageOpen = (): boolean => stage.open;

/** What the person agrees to, if anything. Someone else may sit here next, so it asks each time. */
function askConsent(hasLooks: boolean): Promise<Agreement | undefined> {
  for (const part of consent.querySelectorAll<HTMLElement>(".looks")) part.hidden = !hasLooks;
  const suggested = hasLooks && matchMedia("(prefers-reduced-motion: reduce)").matches ? "gentle" : "full";
  for (const choice of consent.querySelectorAll("button"))
    choice.classList.toggle("primary", choice.value === suggested);
  consent.returnValue = "";
  consent.showModal();
  return new Promise((resolve) => {
    consent.onclose = () => {
      resolve(AGREEMENTS[consent.returnValue]);
    };
  });
}

interface Test {
  /** Takes the test's failure, or word that it was stopped. */
  verdict: HTMLElement;
  /** Whether it can also run with milder flicker. */
  hasLooks: boolean;
  run(stopped: AbortSignal, agreement: Agreement): Promise<void>;
}

/** Escape, the Stop button and `disconnected` all abort the signal that the test gets. */
async function runOnStage(test: Test, disconnected: AbortSignal): Promise<void> {
  if (stage.open || consent.open) return;
  const agreement = await askConsent(test.hasLooks);
  if (!agreement || disconnected.aborted) return;

  const closed = new AbortController();
  const stopped = AbortSignal.any([closed.signal, disconnected]);
  stage.onclose = () => {
    closed.abort();
  };
  write("stage-progress", "Starting…");
  write("stage-trouble", "");
  stage.showModal();
  try {
    await test.run(stopped, agreement);
  } catch (thrown) {
    const byUser = thrown instanceof DOMException && thrown.name === "AbortError";
    write(test.verdict, byUser ? "Stopped before the end." : `Stopped: ${messageOf(thrown)}`, "warn");
  } finally {
    stage.close();
    test.verdict.parentElement?.scrollIntoView({ block: "nearest" });
  }
}

/** Enables a test's button for as long as the source lasts. */
export function offer(button: HTMLButtonElement, test: Test, disconnected: AbortSignal): void {
  write(test.verdict, "");
  button.disabled = false;
  button.onclick = () => runOnStage(test, disconnected);
  disconnected.addEventListener("abort", () => (button.disabled = true));
}
