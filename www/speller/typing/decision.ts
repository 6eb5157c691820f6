// What was chosen last, and how surely.

import type { Decision } from "ssvep-wasm/decode";
import { element, find, setText } from "../../ui/dom.js";
import { t } from "../language/translate.js";
import { percent } from "../phrases.js";

export function showDecision(decision: Decision | undefined, names: readonly string[] = []): void {
  const chart = find("scores");
  chart.hidden = !decision;
  const show = (key: string | undefined, confidence: string, detail: string): void => {
    setText(find("decision-key"), key ?? "–", key === undefined ? undefined : "good");
    setText(find("decision-confidence"), confidence);
    setText(find("decision-detail"), detail);
  };
  if (!decision) {
    show(undefined, t("None yet"), "");
    return;
  }

  const { state, label, confidence, scores, window } = decision;
  const detail = t("from {seconds} s of EEG", { seconds: Number(window.toFixed(2)) });
  // Rounding down never claims certainty.
  const sure = t("{share} sure", { share: percent(Math.min(Math.floor(100 * confidence), 99) / 100) });
  if (state === "selected") show(names[label], sure, detail);
  else show(undefined, t("No key stood out"), t("so nothing was typed"));

  const [low, high] = [Math.min(...scores), Math.max(...scores)];
  const bars = Array.from(scores, (score, index) => {
    const bar = element("span", { title: `${names[index] ?? ""}: ${score.toFixed(2)}` });
    bar.style.height = `${(100 * (score - low)) / (high - low || 1)}%`;
    if (state === "selected" && index === label) bar.dataset.tone = "good";
    return bar;
  });
  chart.ariaLabel = t("Each key's score; the highest is that of {key}", { key: names[label] ?? "" });
  chart.replaceChildren(...bars);
}

/** In milliseconds. A smaller shift of the response is not worth a mention. */
const NOTABLE_SHIFT = 8;

/** Shows this news of the decoder, and how far the response has moved since calibration, in seconds. */
export function showAdaptation(news: string, onsetShift: number): void {
  const shift = Math.round(1000 * Math.abs(onsetShift));
  const moved =
    onsetShift > 0
      ? t("The response comes {shift} ms later than at calibration.", { shift })
      : t("The response comes {shift} ms sooner than at calibration.", { shift });
  const text = [news, shift >= NOTABLE_SHIFT ? moved : ""].join(" ").trim();
  setText(find("adaptation"), text);
  find("adaptation").hidden = text === "";
}
