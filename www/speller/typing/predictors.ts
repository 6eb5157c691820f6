// The predictor that a profile asks for. A language's words are fetched at their first use.

import lexicons from "virtual:lexicons";
import { preferencesOf, type Profile } from "../../profiles/index.js";
import { languageOf } from "../language/languages.js";
import { t } from "../language/translate.js";
import { notify } from "../notices.js";
import { writesWords } from "../text/offer.js";
import { type Lexicon, Predictor } from "../text/prediction.js";

let latest: { url: string; predictor: Predictor } | undefined;

export async function predictorFor({ layout, settings }: Profile): Promise<Predictor | undefined> {
  const { prediction } = preferencesOf(settings);
  if (prediction === "off" || !writesWords(layout)) return undefined;
  const url = lexicons[languageOf(settings).code];
  if (prediction === "own" || url === undefined) return new Predictor();
  try {
    if (latest?.url !== url)
      latest = { url, predictor: new Predictor((await (await fetch(url)).json()) as Lexicon) };
    return latest.predictor;
  } catch {
    notify("error", t("The list of words could not be fetched, so only your own are suggested."));
    return new Predictor();
  }
}
