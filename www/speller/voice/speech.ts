// Saying a text aloud, and saying so when that fails.

import type { Settings } from "../../profiles/index.js";
import { languageOf } from "../language/languages.js";
import { t } from "../language/translate.js";
import { dismiss, notify } from "../notices.js";

/** Milliseconds after which speech that has not begun was dropped. WebKit drops it with no event. */
const START_TIMEOUT = 4000;

const canSpeak = "speechSynthesis" in globalThis;

/** Those of a language, with the ones on this machine first. The others send the text away. */
export function voicesFor(code: string): SpeechSynthesisVoice[] {
  const merit = (voice: SpeechSynthesisVoice): number =>
    2 * Number(voice.localService) + Number(voice.default);
  const voices = canSpeak ? speechSynthesis.getVoices() : [];
  return voices
    .filter(({ lang }) => lang.split(/[-_]/)[0] === code.split("-")[0])
    .sort((a, b) => merit(b) - merit(a));
}

function fail(reason: string): void {
  notify("speech", `${t("Nothing was spoken.")} ${reason}`);
  for (const name of ["click", "keydown"]) addEventListener(name, unlockSpeech, { once: true });
}

/** It is kept here because Chrome sends no events for an utterance that has been collected. */
let speaking: SpeechSynthesisUtterance | undefined;

export function speak(text: string, settings: Settings): void {
  if (!canSpeak) {
    fail(t("This browser cannot speak."));
    return;
  }
  const { code } = languageOf(settings);
  const voices = voicesFor(code);
  // Voices spell out words in capitals.
  const utterance = (speaking = new SpeechSynthesisUtterance(text.toLowerCase()));
  utterance.lang = code;
  utterance.voice = voices.find(({ voiceURI }) => voiceURI === settings.voice) ?? voices[0] ?? null;

  const blocked = t("Touch the screen or press a key once, and try again.");
  const timer = setTimeout(() => {
    if (speaking === utterance) fail(blocked);
  }, START_TIMEOUT);
  utterance.onstart = utterance.onend = () => {
    clearTimeout(timer);
    dismiss("speech");
  };
  utterance.onerror = ({ error }) => {
    clearTimeout(timer);
    if (error === "interrupted" || error === "canceled") return;
    fail(
      error === "not-allowed"
        ? blocked
        : t("Check that a voice is installed, or choose another in the settings."),
    );
  };
  speechSynthesis.cancel();
  speechSynthesis.speak(utterance);
}

export const isSpeaking = (): boolean => canSpeak && speechSynthesis.speaking;

/** Call it in a click or a key press. WebKit speaks only once it has been asked to in one. */
export function unlockSpeech(): void {
  if (canSpeak && !isSpeaking()) speechSynthesis.speak(new SpeechSynthesisUtterance(""));
}

// Browsers list their voices some time after they are first asked.
if (canSpeak) speechSynthesis.getVoices();
