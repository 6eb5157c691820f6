// Connecting, and the state of the connection.

import { connect, type Source, type SourceOptions, type SourceState } from "ssvep-wasm/browser";
import { button, find, setText, type Tone } from "../../ui/dom.js";
import { watchLink } from "../../ui/link-troubles.js";
import { t, translatable } from "../language/translate.js";
import { dismiss, notify } from "../notices.js";
import { explain, refuse } from "../phrases.js";
import type { Store } from "../state.js";

/** Milliseconds between attempts to reach a source that nobody is there to connect. */
const RETRY = 3000;

const states: Record<SourceState, [string, Tone?]> = {
  streaming: [translatable("Streaming"), "good"],
  stalled: [translatable("No samples are arriving"), "warn"],
  reconnecting: [translatable("Connection lost. Reconnecting…"), "warn"],
  ended: [translatable("The stream has ended"), "bad"],
  failed: [translatable("Connection lost"), "bad"],
  closed: [translatable("Not connected")],
};

export class Sources {
  /** Those of the latest attempt to connect. */
  options: SourceOptions | undefined;
  readonly #store: Store;
  #attempt = new AbortController();

  constructor(store: Store) {
    this.#store = store;
    button("disconnect").addEventListener("click", () => void this.#disconnect());
    store.show(
      ({ source }) => [source, source?.state],
      ({ source }) => {
        this.#showState(source?.state ?? "closed");
        find("simulated").hidden = !source?.info.simulated;
        button("disconnect").hidden = !source;
        button("use-simulator").classList.toggle("primary", !source);
      },
    );
  }

  /** Connects to a source in place of the present one, and tells whether that worked. */
  open(options: SourceOptions): Promise<boolean> {
    dismiss("source");
    return this.#connect(options, this.#begin(options));
  }

  /** Like `open`, but tries until it works, another source is chosen, or `signal` aborts. */
  async insist(options: SourceOptions, until: AbortSignal): Promise<boolean> {
    const signal = this.#begin(options);
    while (!signal.aborted && !until.aborted) {
      if (await this.#connect(options, signal)) return true;
      await new Promise((resolve) => setTimeout(resolve, RETRY));
    }
    return false;
  }

  #begin(options: SourceOptions): AbortSignal {
    this.options = options;
    this.#attempt.abort();
    return (this.#attempt = new AbortController()).signal;
  }

  async #connect(options: SourceOptions, signal: AbortSignal): Promise<boolean> {
    try {
      await this.#disconnect();
      setText(find("connection"), t("Connecting…"), "warn");
      const source = await connect(options.kind === "serial" ? { ...options, reconnect: true } : options, {
        signal,
      });
      if (source.info.content !== "samples") {
        await source.close();
        refuse(
          t(
            "This sender cuts epochs itself, but the speller needs continuous samples. Open it in the Monitor.",
          ),
        );
      }
      dismiss("source");
      this.#follow(source, options);
      this.#store.update({ source });
      find("signal").querySelector<HTMLElement>(".primary")?.focus();
      return true;
    } catch (thrown) {
      if (signal.aborted) return false;
      this.#showState("closed");
      this.#offerAgain(explain(thrown), options);
      return false;
    }
  }

  async #disconnect(): Promise<void> {
    const { source } = this.#store.state;
    this.#store.update({ source: undefined });
    dismiss("timing");
    await source?.close();
  }

  #follow(source: Source, options: SourceOptions): void {
    source.on("warning", (warning) => {
      notify("source", explain(warning));
    });
    watchLink(source, (troubles) => {
      if (troubles.length > 0) notify("timing", troubles.map(([text, ms = 0]) => t(text, { ms })).join(" "));
      else dismiss("timing");
    });
    let isOffering = false;
    source.on("state", (state) => {
      this.#store.update();
      if (state === "streaming" && isOffering) dismiss("source");
      // A browser may forget its permission for a device that was lost, and must then ask again.
      const mayNeedHands = state === "reconnecting" && ["serial", "bluetooth"].includes(options.kind);
      isOffering = mayNeedHands || state === "failed" || state === "ended";
      if (!isOffering) return;
      const ending =
        options.kind === "replay" ? t("The recording has ended.") : t("The sender has finished.");
      const reason = source.error ? explain(source.error) : ending;
      this.#offerAgain(`${reason} ${t("Your calibration and text are kept.")}`, options);
    });
  }

  /** The button is a click, in which the browser may ask for the device anew. */
  #offerAgain(text: string, options: SourceOptions): void {
    const asking = options.kind === "serial" ? { ...options, port: undefined } : options;
    notify("source", text, { label: t("Connect again"), run: () => void this.open(asking) });
  }

  #showState(state: SourceState): void {
    const [text, tone] = states[state];
    setText(find("connection"), t(text), tone);
  }
}
