// What was chosen last, and how surely.

import type { Decision } from "ssvep-wasm/decode";
import { element, find, setText } from "../../ui/dom.js";

export function showDecision(decision: Decision | undefined, names: readonly string[] = []): void {
  const chart = find("scores");
  chart.hidden = !decision;
  const show = (key: string | undefined, confidence: string, detail: string): void => {
    setText(find("decision-key"), key ?? "–", key === undefined ? undefined : "good");
    setText(find("decision-confidence"), confidence);
    setText(find("decision-detail"), detail);
  };
  if (!decision) {
    show(undefined, "None yet", "");
    return;
  }

  const { state, label, confidence, scores, window } = decision;
  const detail = `from ${Number(window.toFixed(2))} s of EEG`;
  // Rounding down never claims certainty.
  const sure = `${Math.min(Math.floor(100 * confidence), 99)}% sure`;
  if (state === "selected") show(names[label], sure, detail);
  else show(undefined, "No key stood out", "so nothing was typed");

  const [low, high] = [Math.min(...scores), Math.max(...scores)];
  const bars = Array.from(scores, (score, index) => {
    const bar = element("span", { title: `${names[index] ?? ""}: ${score.toFixed(2)}` });
    bar.style.height = `${(100 * (score - low)) / (high - low || 1)}%`;
    if (state === "selected" && index === label) bar.dataset.tone = "good";
    return bar;
  });
  chart.ariaLabel = `Each key's score; the highest is that of ${names[label] ?? ""}`;
  chart.replaceChildren(...bars);
}

/** In milliseconds. A smaller shift of the response is not worth a mention. */
const NOTABLE_SHIFT = 8;

/** Shows this news of the decoder, and how far the response has moved since calibration, in seconds. */
export function showAdaptation(news: string, onsetShift: number): void {
  const shift = Math.round(1000 * Math.abs(onsetShift));
  const moved = `The response comes ${shift} ms ${onsetShift > 0 ? "later" : "sooner"} than at calibration.`;
  const text = [news, shift >= NOTABLE_SHIFT ? moved : ""].join(" ").trim();
  setText(find("adaptation"), text);
  find("adaptation").hidden = text === "";
}
