// Messages at the top of the page, of which a topic has at most one, the line under the keys, and the
// words that stand over the text for a moment.

import { element, find, makeButton, setText, type Tone } from "../ui/dom.js";
import { t } from "./language/translate.js";
import { explain } from "./phrases.js";

type Topic =
  | "error"
  | "source"
  | "timing"
  | "storage"
  | "misfit"
  | "profile"
  | "recording"
  | "speech"
  | "sound"
  | "screen"
  | "clipboard"
  | "response"
  | "learning";

/** In milliseconds. What the person says stays long enough for a listener to come and read it. */
const ANNOUNCEMENT = { quiet: 2500, loud: 10_000 };

const shown = new Map<Topic, { text: string; element: HTMLElement }>();

export function notify(topic: Topic, text: string, action?: { label: string; run: () => void }): void {
  if (shown.get(topic)?.text === text) return;
  dismiss(topic);
  const notice = element("div", { className: "notice row" }, element("span", {}, text));
  if (action) notice.append(makeButton(action.label, action.run, "primary"));
  notice.append(
    makeButton(t("Dismiss"), () => {
      dismiss(topic);
    }),
  );
  shown.set(topic, { text, element: notice });
  find("notices").append(notice);
}

export function dismiss(topic: Topic): void {
  shown.get(topic)?.element.remove();
  shown.delete(topic);
}

export function showStatus(text: string, tone?: Tone): void {
  setText(find("status"), text, tone);
}

let fading: ReturnType<typeof setTimeout> | undefined;

/** Shows `text` over the typed text for a while. An empty one takes that away. */
export function announce(text: string, kind: keyof typeof ANNOUNCEMENT = "quiet"): void {
  const banner = find("announcement");
  setText(banner, text);
  banner.className = kind;
  clearTimeout(fading);
  fading = setTimeout(() => {
    setText(banner, "");
  }, ANNOUNCEMENT[kind]);
}

export function report(thrown: unknown): void {
  notify("error", explain(thrown));
}
