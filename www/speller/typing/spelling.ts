// The third step: decisions become text.

import type { DecoderWorker, TrialLoop } from "ssvep-wasm/browser";
import { type Conditions, finishedBlocks, isTrained, type Profile } from "../../profiles/index.js";
import { changeSince } from "../profile/conditions.js";
import { copyPhrase } from "./copy-spelling.js";
import { showAdaptation, showDecision } from "./decision.js";
import { t } from "../language/translate.js";
import { learnsInUse } from "../decoding/fitting.js";
import { typeFreely } from "./free-typing.js";
import type { Keyboard } from "../keys/keyboard.js";
import { Learner } from "../decoding/learner.js";
import { showStatus } from "../notices.js";
import { Writer } from "./writer.js";
import { Session } from "./session.js";
import type { Store } from "../state.js";
import type { Task } from "../task.js";
import { adaptDecoder, startDecoder } from "../decoding/warm-up.js";

function describeDecoder(profile: Profile): string {
  const blocks = finishedBlocks(profile);
  if (blocks > 0) return t("Calibrated on {count} block|Calibrated on {count} blocks", { count: blocks });
  return isTrained(profile) && learnsInUse(profile) ? "Learning as you type" : "Not calibrated";
}

const describeChange = (change: string, hasAdapted: boolean): string =>
  hasAdapted ? `Adapted to another ${change}.` : `Calibrated for another ${change}.`;

export class Spelling implements Task {
  readonly startLabel = "Start";
  readonly stopLabel = "Stop";
  readonly #store: Store;
  readonly #decoder: DecoderWorker;
  readonly #keyboard: Keyboard;

  constructor(store: Store, decoder: DecoderWorker, keyboard: Keyboard) {
    this.#store = store;
    this.#decoder = decoder;
    this.#keyboard = keyboard;
    store.watch(
      ({ profile }) => [profile.id, profile.layout],
      () => {
        showDecision(undefined);
        showAdaptation("", 0);
      },
    );
  }

  get hint(): string {
    return `${describeDecoder(this.#store.state.profile)}. ${this.#instructions}`;
  }

  get #instructions(): string {
    const { source, mode } = this.#store.state;
    const key = mode === "copy" ? "the outlined key" : "a key";
    return source?.info.simulated
      ? `Point at ${key} or tap it, and the simulated person looks at it. Esc stops.`
      : `Look at ${key} to type it, and away to rest. Esc stops.`;
  }

  async run(loop: TrialLoop, conditions: Conditions): Promise<void> {
    const [store, keyboard] = [this.#store, this.#keyboard];
    const { mode, profile, skipsCues } = store.state;
    const stopped = (): boolean => loop.signal.aborted;
    const writer = mode === "free" ? await Writer.open(store) : undefined;
    const cues = learnsInUse(profile) && !skipsCues;
    if (cues && !stopped()) await startDecoder(store, loop);
    if (stopped()) return;

    keyboard.cue(undefined);
    showStatus("Preparing the decoder…");
    const learner = await Learner.open(store, this.#decoder);
    try {
      await learner.current();
      const change = changeSince(profile.conditions, conditions);
      if (change && cues && !stopped()) await adaptDecoder(store, loop, learner, conditions, change);
      if (stopped()) return;
      keyboard.cue(undefined);
      const adaptation = change ? describeChange(change, cues) : "";
      const hint = (): string => (adaptation ? `${adaptation} ${this.#instructions}` : this.hint);
      const session = new Session({ store, keyboard, loop, learner, hint, adaptation });
      await (writer ? typeFreely(session, writer) : copyPhrase(session));
    } finally {
      await learner.close();
    }
  }
}
