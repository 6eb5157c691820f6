// The cards that offer every kind of source, for the speller and the monitor.

import { hasWebBluetooth, hasWebSerial, type SourceOptions } from "ssvep-wasm/browser";
import { takeCarried, withGrantedDevice } from "./carried-source.js";
import { type Child, element } from "./dom.js";

type Open = (options: SourceOptions) => void;

const serialDevices = [
  { device: "cyton", name: "OpenBCI Cyton" },
  { device: "cyton-daisy", name: "OpenBCI Cyton+Daisy" },
  { device: "unicorn", name: "g.tec Unicorn" },
  { device: "text", name: "Text lines (Arduino)" },
] as const;

const headsets = [
  { device: "muse", name: "Muse" },
  { device: "ganglion", name: "OpenBCI Ganglion" },
] as const;

/** The server of `npm start` announces its amplifier in a header, so a static host is never probed. */
export function serverAmplifier(): string | undefined {
  const [page] = performance.getEntriesByType("navigation") as Partial<PerformanceNavigationTiming>[];
  const announced = page?.serverTiming?.some(({ name }) => name === "amplifier");
  return announced ? `${location.origin.replace(/^http/, "ws")}/amplifier` : undefined;
}

/** Spares typing the address again after a reload. */
function remembered<Field extends HTMLInputElement | HTMLSelectElement>(field: Field): Field {
  const key = `ssvep-wasm:${field.id}`;
  try {
    field.value = localStorage.getItem(key) ?? field.value;
  } catch {
    return field; // Storage is blocked.
  }
  field.addEventListener("change", () => {
    localStorage.setItem(key, field.value);
  });
  return field;
}

const row = (...children: Child[]): HTMLElement => element("div", { className: "row" }, ...children);

function card(title: string, hint: string, submit: () => void, ...controls: Child[]): HTMLElement {
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    submit();
  };
  const heading = [element("h2", {}, title), element("p", { className: "muted" }, hint)];
  return element("form", { className: "card source", onsubmit }, ...heading, ...controls);
}

function simulatorCard(open: Open, hint: string): HTMLElement {
  const url = serverAmplifier();
  const start = element("button", { id: "use-simulator", className: "primary" }, "Start the simulator");
  const overSocket = element("button", { id: "use-server", type: "button", hidden: !url }, "Over WebSocket");
  overSocket.onclick = () => {
    if (url) open({ kind: "websocket", url });
  };
  const submit = (): void => {
    open({ kind: "simulator" });
  };
  return card("Simulator", hint, submit, row(start, overSocket));
}

function socketCard(open: Open): HTMLElement {
  const address = remembered(
    element("input", {
      id: "socket-url",
      ariaLabel: "WebSocket address",
      value: "ws://localhost:8765",
      autocapitalize: "off",
      spellcheck: false,
      required: true,
    }),
  );
  const submit = (): void => {
    open({ kind: "websocket", url: address.value.trim() });
  };
  const hint = "Lab Streaming Layer or BrainFlow through the bridge, or your own sender.";
  return card("WebSocket", hint, submit, row(address, element("button", {}, "Connect")));
}

function serialCard(open: Open): HTMLElement {
  const number = (id: string, value: string, limits: Partial<HTMLInputElement>): HTMLInputElement =>
    remembered(element("input", { id, type: "number", value, required: true, ...limits }));
  const rate = number("text-rate", "250", { min: "1", step: "any" });
  const channels = number("text-channels", "1", { min: "1" });
  const scale = number("text-scale", "1", { step: "any" });
  const baud = number("text-baud", "115200", { min: "1" });
  const labels = Object.entries({ "Rate, Hz": rate, Channels: channels, "µV a count": scale, Baud: baud });
  const textFields = element(
    "fieldset",
    { id: "text-fields", className: "row" },
    ...labels.map(([name, field]) => element("label", {}, `${name} `, field)),
  );

  const options = serialDevices.map(({ device, name }) => new Option(name, device));
  const choice = remembered(element("select", { id: "serial-device", ariaLabel: "Device" }, ...options));
  const showTextFields = (): void => {
    textFields.hidden = textFields.disabled = choice.value !== "text";
  };
  choice.addEventListener("change", showTextFields);
  showTextFields();

  const submit = (): void => {
    const { device } = serialDevices[choice.selectedIndex] ?? serialDevices[0];
    if (device !== "text") open({ kind: "serial", device });
    else
      open({
        kind: "serial",
        device,
        sampleRate: rate.valueAsNumber,
        channels: channels.valueAsNumber,
        scale: scale.valueAsNumber,
        baudRate: baud.valueAsNumber,
      });
  };
  const hint = hasWebSerial()
    ? "On a USB dongle or a Bluetooth serial port."
    : "This browser offers no Web Serial here. Use Chrome or Edge over https or localhost, or run the bridge and connect by WebSocket.";
  const controls = hasWebSerial() ? [row(choice, element("button", {}, "Choose a port")), textFields] : [];
  return card("Serial device", hint, submit, ...controls);
}

function bluetoothCard(open: Open): HTMLElement {
  const options = headsets.map(({ device, name }) => new Option(name, device));
  const choice = remembered(element("select", { id: "headset", ariaLabel: "Headset" }, ...options));
  const submit = (): void => {
    const { device } = headsets[choice.selectedIndex] ?? headsets[0];
    open({ kind: "bluetooth", device });
  };
  const hint = hasWebBluetooth()
    ? "Forehead electrodes see little SSVEP. On a Muse, plug one into AUX and put it on Oz."
    : "This browser offers no Web Bluetooth here. For a Muse or a Ganglion, use Chrome or Edge, or the bridge.";
  const controls = hasWebBluetooth() ? [row(choice, element("button", {}, "Choose a headset"))] : [];
  return card("Bluetooth headset", hint, submit, ...controls);
}

/** Connects to the source that the last page had, or leads to its button if the browser must ask again. */
async function resume(open: Open, cards: Record<"serial" | "bluetooth", HTMLElement>): Promise<void> {
  const options = takeCarried();
  if (!options) return;
  const granted = await withGrantedDevice(options);
  if (granted) open(granted);
  else if (options.kind === "serial" || options.kind === "bluetooth") {
    const button = cards[options.kind].querySelector("button");
    button?.classList.add("primary");
    button?.focus();
  }
}

/** `open` is called within the user's click, which a browser's own chooser needs. */
export function sourceChooser(open: Open, simulatorHint: string): HTMLElement[] {
  const [serial, bluetooth] = [serialCard(open), bluetoothCard(open)];
  setTimeout(() => void resume(open, { serial, bluetooth }));
  return [simulatorCard(open, simulatorHint), socketCard(open), serial, bluetooth];
}
