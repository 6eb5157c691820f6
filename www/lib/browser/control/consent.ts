import type { Look } from "../stimulus/overlay.js";
import { make, OWN } from "./dom.js";
import type { GazeWords } from "./words.js";

/** Warns of seizures, and resolves to the look that was agreed to, if any. `signal` withdraws the question. */
export function askConsent(proposed: Look, words: GazeWords, signal: AbortSignal): Promise<Look | undefined> {
  const isWary = matchMedia("(prefers-reduced-motion: reduce)").matches;
  const advised = isWary ? "gentle" : proposed;
  const answer = (value: Look, label: string): HTMLElement =>
    make("button", { value, className: value === advised ? "ssvep-advised" : "" }, label);
  const warnings = [
    make("strong", {}, words.consentWarning),
    ...(isWary ? [make("strong", {}, words.consentReducedMotion)] : []),
    words.consentStop,
    words.consentGentle,
    words.consentStrong,
  ];
  const dialog = make(
    "dialog",
    { className: OWN },
    make("h2", { id: "ssvep-consent-title" }, words.consentTitle),
    make("div", { id: "ssvep-consent-text" }, ...warnings.map((warning) => make("p", {}, warning))),
    make(
      "form",
      { method: "dialog" },
      // A key that is pressed unawares must not agree.
      make("button", { autofocus: true }, words.cancel),
      answer("gentle", words.agreeGentle),
      answer("strong", words.agreeStrong),
    ),
  );
  dialog.setAttribute("aria-labelledby", "ssvep-consent-title");
  dialog.setAttribute("aria-describedby", "ssvep-consent-text");

  return new Promise((resolve) => {
    const finish = (): void => {
      // Closing gives the focus back.
      dialog.close();
      dialog.remove();
      resolve((["gentle", "strong"] as const).find((look) => look === dialog.returnValue));
    };
    dialog.onclose = finish;
    signal.addEventListener("abort", finish);
    document.body.append(dialog);
    dialog.showModal();
    // On a small screen the focused button would scroll the warning out of sight.
    dialog.scrollTop = 0;
  });
}
