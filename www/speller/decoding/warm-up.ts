// The few cued keys before typing: they start a new profile's decoder, or adapt an old one's.

import type { TrialLoop } from "ssvep-wasm/browser";
import { type Conditions, finishedBlocks } from "../../profiles/index.js";
import { keysLeft, recordTrials, shuffled, spread } from "./cueing.js";
import { type Learner, lessonOf } from "./learner.js";
import { showStatus } from "../notices.js";
import type { Store } from "../state.js";

/** About 20 s at the default settings. */
const FIRST_KEYS = 9;
const ADAPTING_KEYS = 5;

/** Records the first trials of a profile that has neither a finished block nor a lesson. */
export async function startDecoder(store: Store, loop: TrialLoop): Promise<void> {
  if (finishedBlocks(store.state.profile) > 0 || store.state.profile.lessons.length > 0) return;
  const left = (): number => FIRST_KEYS - store.state.profile.trials.length;
  const prompt = (): void => {
    if (left() > 0)
      showStatus(
        `First, look at each outlined key until the flicker ends: ${left()} to go. Then you can type.`,
      );
  };
  while (left() > 0 && !loop.signal.aborted) {
    const { profile } = store.state;
    prompt();
    await recordTrials(store, loop, spread(keysLeft(profile), left(), profile.layout), prompt);
  }
}

/** Teaches the decoder a few cued keys in these conditions, of which `change` names what is new. */
export async function adaptDecoder(
  store: Store,
  loop: TrialLoop,
  learner: Learner,
  conditions: Conditions,
  change: string,
): Promise<void> {
  const { layout, settings } = store.state.profile;
  const labels = shuffled(spread([...layout.keys.keys()], ADAPTING_KEYS, layout));
  for (const [done, cued] of labels.entries()) {
    showStatus(`Adapting to another ${change}. Look at each outlined key: ${labels.length - done} to go.`);
    for await (const { label, epoch } of loop.record([cued], settings.latency + settings.window)) {
      const { profile } = store.state;
      store.revise({ lessons: [...profile.lessons, lessonOf(profile, label, epoch)], model: undefined });
    }
    await learner.current();
    if (loop.signal.aborted) return;
  }
  store.revise({ conditions });
}
