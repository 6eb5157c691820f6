// Numbers, dates and errors as the speller words them.

import { SsvepError } from "ssvep-wasm/decode";
import { locale, t, translatable } from "./language/translate.js";

/** The library words its errors in English. In another language, these come first. */
const gists: Partial<Record<string, string>> = {
  "connection-failed": translatable("The connection failed."),
  disconnected: translatable("The connection was lost."),
  "device-forgotten": translatable("The browser has forgotten the headset. Choose it again."),
  "wrong-rate": translatable("The samples do not arrive at the rate that was given."),
  "protocol-error": translatable("What the device sends cannot be read."),
  "unreadable-device": translatable("What the device sends cannot be read."),
  "display-too-slow": translatable(
    "The display is too slow for these keys. Turn off Low Power Mode or any battery saver.",
  ),
  "storage-failed": translatable("The browser could not store it."),
  "unknown-format": translatable("This is not a file of the right kind."),
  "damaged-file": translatable("The file is damaged."),
  "newer-format": translatable("The file comes from a later release."),
};

/** An error that the page has worded itself, in the language in use. */
class Refusal extends Error {}

export const percent = (fraction: number): string => fraction.toLocaleString(locale(), { style: "percent" });

export const dateOf = (time: number): string =>
  new Date(time).toLocaleString(locale(), { dateStyle: "medium", timeStyle: "short" });

/** An error's message as a sentence. */
export function explain(thrown: unknown): string {
  const message = thrown instanceof Error ? thrown.message || thrown.name : String(thrown);
  const sentence = message.charAt(0).toUpperCase() + message.slice(1).replace(/\.?$/, ".");
  if (thrown instanceof Refusal || locale() === "en") return sentence;
  const gist = thrown instanceof SsvepError ? gists[thrown.code] : undefined;
  return `${t(gist ?? translatable("Something went wrong."))} (${sentence})`;
}

export function refuse(message: string): never {
  throw new Refusal(message);
}
