// The choice of a source, carried from one page to the next in the same tab.

import type { BluetoothDeviceLike, SourceOptions } from "ssvep-wasm/browser";

const KEY = "ssvep-wasm:carried-source";

/** Call it as the user leaves. */
export function carry(options: SourceOptions): void {
  try {
    sessionStorage.setItem(KEY, JSON.stringify({ ...options, port: undefined, peripheral: undefined }));
  } catch {
    // Storage is blocked, so they will choose again.
  }
}

/** Gives the choice once, so that a reload does not connect unasked. */
export function takeCarried(): SourceOptions | undefined {
  try {
    const carried = sessionStorage.getItem(KEY);
    sessionStorage.removeItem(KEY);
    return carried ? (JSON.parse(carried) as SourceOptions) : undefined;
  } catch {
    return undefined;
  }
}

async function theOnly<Device>(granted: Promise<Device[]> | undefined): Promise<Device | undefined> {
  const devices = await granted?.catch(() => undefined);
  return devices?.length === 1 ? devices[0] : undefined;
}

/** Options that connect without a click; `undefined` if the browser cannot say which device was meant. */
export async function withGrantedDevice(options: SourceOptions): Promise<SourceOptions | undefined> {
  if (options.kind === "serial") {
    const port = await theOnly(navigator.serial.getPorts());
    return port && { ...options, port };
  }
  if (options.kind !== "bluetooth") return options;
  const { bluetooth } = navigator as { bluetooth?: { getDevices?(): Promise<BluetoothDeviceLike[]> } };
  const peripheral = await theOnly(bluetooth?.getDevices?.());
  return peripheral && { ...options, peripheral };
}
