// The third step: decisions become text.

import type { GazeLoop, Novelty } from "ssvep-wasm/browser";
import { methods } from "ssvep-wasm/decode";
import { finishedBlocks, isTrained, type Profile } from "../../profiles/index.js";
import type { Keyboard } from "../keys/keyboard.js";
import { locale, t, translatable } from "../language/translate.js";
import type { Store } from "../state.js";
import type { Guide, Task } from "../task.js";
import { copyPhrase } from "./copy-spelling.js";
import { showAdaptation, showDecision } from "./decision.js";
import { typeFreely } from "./free-typing.js";
import { Session } from "./session.js";
import { Writer } from "./writer.js";

const noveltyNames: Record<Novelty, string> = {
  day: translatable("day"),
  display: translatable("display"),
  connection: translatable("connection"),
};

const learnsInUse = ({ settings }: Profile): boolean =>
  methods().some(({ name, learnsInUse }) => learnsInUse && name === settings.method);

function describeDecoder(profile: Profile): string {
  const blocks = finishedBlocks(profile);
  if (blocks > 0) return t("Calibrated on {count} block|Calibrated on {count} blocks", { count: blocks });
  return isTrained(profile) && learnsInUse(profile) ? t("Learning as you type") : t("Not calibrated");
}

function describeNovelties(novelties: readonly Novelty[], hasAdapted: boolean): string {
  if (novelties.length === 0) return "";
  const change = new Intl.ListFormat(locale()).format(novelties.map((name) => t(noveltyNames[name])));
  return hasAdapted
    ? t("Adapted to another {change}.", { change })
    : t("Calibrated for another {change}.", { change });
}

export class Spelling implements Task {
  readonly startLabel = translatable("Start");
  readonly stopLabel = translatable("Stop");
  readonly #store: Store;
  readonly #keyboard: Keyboard;

  constructor(store: Store, keyboard: Keyboard) {
    this.#store = store;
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
    if (source?.info.simulated)
      return mode === "copy"
        ? t("Point at the outlined key or tap it, and the simulated person looks at it. Esc stops.")
        : t("Point at a key or tap it, and the simulated person looks at it. Esc stops.");
    return mode === "copy"
      ? t("Look at the outlined key to type it, and away to rest. Esc stops.")
      : t("Look at a key to type it, and away to rest. Esc stops.");
  }

  async run(loop: GazeLoop, guide: Guide): Promise<void> {
    const [store, keyboard] = [this.#store, this.#keyboard];
    const { mode, profile, skipsCues } = store.state;
    // The words are fetched while the keys are cued.
    const [writer] = await Promise.all([
      mode === "free" ? Writer.open(store) : undefined,
      loop.prepare({ cues: skipsCues ? [] : undefined }),
    ]);
    if (loop.signal.aborted) return;

    const adaptation = describeNovelties(loop.novelties, learnsInUse(profile) && !skipsCues);
    const hint = (): string => (adaptation ? `${adaptation} ${this.#instructions}` : this.hint);
    const session = new Session({ store, keyboard, loop, guide, hint, adaptation });
    await (writer ? typeFreely(session, writer) : copyPhrase(session));
  }
}
