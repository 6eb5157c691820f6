// The predictor that a profile asks for. The English words are fetched at their first use.

import lexiconUrl from "virtual:lexicon";
import { preferencesOf, type Profile } from "../../profiles/index.js";
import { explain } from "../phrases.js";
import { notify } from "../notices.js";
import { writesWords } from "../text/offer.js";
import { type Lexicon, Predictor } from "../text/prediction.js";

let english: Predictor | undefined;

export async function predictorFor({ layout, settings }: Profile): Promise<Predictor | undefined> {
  const { prediction } = preferencesOf(settings);
  if (prediction === "off" || !writesWords(layout)) return undefined;
  if (prediction === "own") return new Predictor();
  try {
    return (english ??= new Predictor((await (await fetch(lexiconUrl)).json()) as Lexicon));
  } catch (thrown) {
    notify(
      "error",
      `The English words could not be fetched, so only yours are suggested. ${explain(thrown)}`,
    );
    return new Predictor();
  }
}
