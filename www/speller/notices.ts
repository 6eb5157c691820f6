// Messages at the top of the page, of which a topic has at most one, and the line under the keys.

import { element, find, setText, type Tone } from "../ui/dom.js";
import { explain } from "./phrases.js";

type Topic = "error" | "source" | "storage" | "misfit" | "profile" | "recording";

const shown = new Map<Topic, { text: string; element: HTMLElement }>();

export function notify(topic: Topic, text: string, action?: { label: string; run: () => void }): void {
  if (shown.get(topic)?.text === text) return;
  dismiss(topic);
  const notice = element("div", { className: "notice row" }, element("span", {}, text));
  if (action) notice.append(element("button", { className: "primary", onclick: action.run }, action.label));
  const onclick = (): void => {
    dismiss(topic);
  };
  notice.append(element("button", { onclick }, "Dismiss"));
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

export function report(thrown: unknown): void {
  notify("error", explain(thrown));
}
