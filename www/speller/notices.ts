// Messages at the top of the page. A topic has at most one.

import { create, explain, find } from "./dom.js";

type Topic = "error" | "source" | "storage" | "misfit" | "profile";

const shown = new Map<Topic, { text: string; element: HTMLElement }>();

export function notify(topic: Topic, text: string, action?: { label: string; run: () => void }): void {
  if (shown.get(topic)?.text === text) return;
  dismiss(topic);
  const element = create("div", { className: "notice row" }, create("span", {}, text));
  if (action) element.append(create("button", { className: "primary", onclick: action.run }, action.label));
  const onclick = (): void => {
    dismiss(topic);
  };
  element.append(create("button", { onclick }, "Dismiss"));
  shown.set(topic, { text, element });
  find("notices").append(element);
}

export function dismiss(topic: Topic): void {
  shown.get(topic)?.element.remove();
  shown.delete(topic);
}

export function report(thrown: unknown): void {
  notify("error", explain(thrown));
}
