// Connecting, and the state of the connection.

import { connect, hasWebSerial, type Source, type SourceOptions, type SourceState } from "ssvep-wasm/browser";
import { find } from "../ui/dom.js";
import { button, explain, input, refuse, select, setText, type Tone } from "./dom.js";
import { dismiss, notify } from "./notices.js";
import type { Store } from "./state.js";

const states: Record<SourceState, [string, Tone | undefined]> = {
  streaming: ["Streaming", "good"],
  stalled: ["No samples are arriving", "warn"],
  reconnecting: ["Reconnecting…", "warn"],
  ended: ["The stream has ended", "bad"],
  failed: ["Connection lost", "bad"],
  closed: ["Not connected", undefined],
};

/** The server of `npm start` announces its amplifier in a header, so a static host is never probed. */
function serverAmplifier(): string | undefined {
  const [page] = performance.getEntriesByType("navigation") as Partial<PerformanceNavigationTiming>[];
  const announced = page?.serverTiming?.some(({ name }) => name === "amplifier");
  return announced ? `${location.origin.replace(/^http/, "ws")}/amplifier` : undefined;
}

function serialOptions(): SourceOptions {
  const device = select("serial-device").value as "cyton" | "cyton-daisy" | "unicorn" | "text";
  if (device !== "text") return { kind: "serial", device };
  return {
    kind: "serial",
    device,
    sampleRate: input("text-rate").valueAsNumber,
    channels: input("text-channels").valueAsNumber,
    scale: input("text-scale").valueAsNumber,
    baudRate: input("text-baud").valueAsNumber,
  };
}

/** Spares typing the address again after a reload. */
function rememberFields(): void {
  for (const field of find("sources").querySelectorAll<HTMLInputElement | HTMLSelectElement>(
    "input, select",
  )) {
    const key = `ssvep-wasm:${field.id}`;
    try {
      field.value = localStorage.getItem(key) ?? field.value;
    } catch {
      return; // Blocked storage has its own notice.
    }
    field.addEventListener("change", () => {
      localStorage.setItem(key, field.value);
    });
  }
}

function showSerialFields(): void {
  const fields = find("text-fields", HTMLFieldSetElement);
  fields.hidden = fields.disabled = select("serial-device").value !== "text";
}

export function setUpSources(store: Store): void {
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
    source.on("state", (state) => {
      store.update();
      if (state !== "failed" && state !== "ended") return;
      const reason = source.error ? explain(source.error) : "The sender has finished.";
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
      const source = await connect(options, { signal });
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

  const amplifier = serverAmplifier();
  button("use-server").hidden = !amplifier;
  button("use-server").onclick = () => open({ kind: "websocket", url: amplifier ?? "" });
  button("use-simulator").onclick = () => open({ kind: "simulator" });
  button("disconnect").onclick = disconnect;
  find("socket-form").onsubmit = (event) => {
    event.preventDefault();
    void open({ kind: "websocket", url: input("socket-url").value.trim() });
  };
  find("serial-form").onsubmit = (event) => {
    event.preventDefault();
    void open(serialOptions());
  };
  select("serial-device").onchange = showSerialFields;
  rememberFields();
  showSerialFields();
  if (!hasWebSerial()) {
    find("serial-fields").hidden = true;
    const advice = "Use Chrome or Edge over https or localhost, or run the bridge and connect by WebSocket.";
    setText(find("serial-hint"), `This browser offers no Web Serial here. ${advice}`);
  }

  store.watch(
    ({ source }) => [source, source?.state],
    ({ source }) => {
      setText(find("connection"), ...states[source?.state ?? "closed"]);
      find("simulated").hidden = !source?.info.simulated;
      button("disconnect").hidden = !source;
      button("use-simulator").classList.toggle("primary", !source);
    },
  );
}
