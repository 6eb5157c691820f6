// Connecting, and the state of the connection.

import { connect, type Source, type SourceOptions, type SourceState } from "ssvep-wasm/browser";
import { button, find, setText, type Tone } from "../../ui/dom.js";
import { sourceChooser } from "../../ui/source-chooser.js";
import { explain, refuse } from "../phrases.js";
import { dismiss, notify } from "../notices.js";
import type { Store } from "../state.js";

const states: Record<SourceState, [string, Tone | undefined]> = {
  streaming: ["Streaming", "good"],
  stalled: ["No samples are arriving", "warn"],
  reconnecting: ["Connection lost. Reconnecting…", "warn"],
  ended: ["The stream has ended", "bad"],
  failed: ["Connection lost", "bad"],
  closed: ["Not connected", undefined],
};

/** Gives the function that connects to a source, in place of the present one. */
export function setUpSources(store: Store): (options: SourceOptions) => Promise<void> {
  let attempt = new AbortController();

  async function disconnect(): Promise<void> {
    const { source } = store.state;
    store.update({ source: undefined });
    await source?.close();
  }

  function follow(source: Source, options: SourceOptions): void {
    source.on("warning", (warning) => {
      notify("source", explain(warning));
    });
    let isOffering = false;
    source.on("state", (state) => {
      store.update();
      if (state === "streaming" && isOffering) dismiss("source");
      // A browser may forget its permission for a port that was unplugged, and must then ask again.
      const mayNeedHands = state === "reconnecting" && options.kind === "serial";
      isOffering = mayNeedHands || state === "failed" || state === "ended";
      if (!isOffering) return;
      const ending = options.kind === "replay" ? "The recording has ended." : "The sender has finished.";
      const reason = source.error ? explain(source.error) : ending;
      notify("source", `${reason} Your calibration and text are kept.`, {
        label: "Connect again",
        run: () => void open(options),
      });
    });
  }

  async function open(options: SourceOptions): Promise<void> {
    attempt.abort();
    const { signal } = (attempt = new AbortController());
    dismiss("source");
    try {
      await disconnect();
      setText(find("connection"), "Connecting…", "warn");
      const source = await connect(options.kind === "serial" ? { ...options, reconnect: true } : options, {
        signal,
      });
      if (source.info.content !== "samples") {
        await source.close();
        refuse(
          "this sender cuts epochs itself, but the speller needs continuous samples; open it in the Monitor",
        );
      }
      follow(source, options);
      store.update({ source });
      find("signal").querySelector<HTMLElement>(".primary")?.focus();
    } catch (thrown) {
      if (signal.aborted) return;
      setText(find("connection"), ...states.closed);
      notify("source", explain(thrown));
    }
  }

  const simulatorHint = "No amplifier? A simulated person looks at whichever key you point at.";
  find("sources").prepend(...sourceChooser((options) => void open(options), simulatorHint));
  button("disconnect").onclick = disconnect;

  store.watch(
    ({ source }) => [source, source?.state],
    ({ source }) => {
      setText(find("connection"), ...states[source?.state ?? "closed"]);
      find("simulated").hidden = !source?.info.simulated;
      button("disconnect").hidden = !source;
      button("use-simulator").classList.toggle("primary", !source);
    },
  );
  return open;
}
