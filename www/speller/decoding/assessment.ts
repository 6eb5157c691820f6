// How good a calibration is, and whether another block is worth its time.

import type { DecoderWorker } from "ssvep-wasm/browser";
import { methods } from "ssvep-wasm/decode";
import { calibrationOf, finishedBlocks, optionsOf, type Profile } from "../../profiles/index.js";
import { t } from "../language/translate.js";
import { percent } from "../phrases.js";

const ENOUGH = 0.95;
/** A block that gained less accuracy than this is unlikely to be followed by a better one. */
const WORTHWHILE = 0.02;
/** Fewer held-out trials than this cannot vouch for an accuracy. */
const FEWEST_TRIALS = 20;

export interface Assessment {
  accuracy: number;
  itr: number;
  basis: string;
  advice: string;
}

interface Evidence {
  accuracy: number;
  /** With one block less, if that could be measured. */
  before: number | undefined;
  keys: number;
  trials: number;
}

function advise({ accuracy, before, keys, trials }: Evidence): string {
  const chance = 1 / keys;
  if (trials < FEWEST_TRIALS) return t("These are too few trials to tell. Another block is worth it.");
  if (accuracy >= ENOUGH) return t("That is enough. Another block would add little accuracy.");
  if (accuracy < chance + 2 * Math.sqrt((chance * (1 - chance)) / trials))
    return t("That is no better than guessing. Check the electrodes and the channels before another block.");
  if (before === undefined) return t("Another block is worth it: the first few gain the most.");
  if (accuracy - before >= WORTHWHILE)
    return t("Another block is worth it: the last took you up from {before}.", { before: percent(before) });
  return t(
    "Another block is unlikely to help. Try better electrode contact, or longer trials in a new profile.",
  );
}

export async function assess(decoder: DecoderWorker, profile: Profile): Promise<Assessment | undefined> {
  const [options, trials] = [optionsOf(profile), calibrationOf(profile)];
  if (!options || !trials) return undefined;
  const { settings, layout, montage } = profile;
  const blocks = finishedBlocks(profile);
  const needed = Math.max(1, methods().find(({ name }) => name === settings.method)?.trialsPerTarget ?? 1);
  const crossValidated = blocks - 1 >= needed;

  const gazeShift = settings.pause + settings.latency;
  const { accuracy, pooledItr, sweep } = await decoder.evaluate(
    crossValidated ? options : { ...options, method: "cca" },
    trials,
    { gazeShift, calibrationBlocks: blocks - 2 >= needed ? [blocks - 2] : undefined },
  );
  const seconds = Number((settings.window + gazeShift).toFixed(2));
  const how = crossValidated
    ? t("Cross-validated over {blocks} blocks, at {seconds} s a key.", { blocks, seconds })
    : t("Too few blocks to cross-validate, so this is without calibration, at {seconds} s a key.", {
        seconds,
      });
  return {
    accuracy,
    itr: pooledItr,
    basis: montage?.simulated ? `${how} ${t("This is simulated EEG.")}` : how,
    advice: advise({
      accuracy,
      before: sweep[0]?.accuracy,
      keys: layout.keys.length,
      trials: trials.shape[0],
    }),
  };
}
