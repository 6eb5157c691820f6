// One Bluetooth connection. Its characteristics die with it, so each reconnection makes another.

import type { Gatt } from "./headsets.js";
import type { BluetoothCharacteristicLike, BluetoothDeviceLike } from "../source/types.js";
import { sleep, unlessAborted } from "../source/waiting.js";

/** Milliseconds that an operation gets. Browsers can leave one pending for ever. */
const DEADLINE = 10_000;

export class GattConnection implements Gatt {
  readonly #peripheral: BluetoothDeviceLike;
  readonly #receive: (characteristic: string, bytes: Uint8Array) => void;
  readonly #ended = new AbortController();
  #characteristics: BluetoothCharacteristicLike[] = [];
  #queue: Promise<unknown> = Promise.resolve();

  constructor(peripheral: BluetoothDeviceLike, receive: (characteristic: string, bytes: Uint8Array) => void) {
    this.#peripheral = peripheral;
    this.#receive = receive;
  }

  /** Aborts, with the cause, when the connection ends. */
  get signal(): AbortSignal {
    return this.#ended.signal;
  }

  /** `isAbandoned` says whether to close a link that opens only after this connection has ended. */
  async open(serviceUuid: number, isAbandoned: () => boolean): Promise<void> {
    const { gatt } = this.#peripheral;
    if (!gatt) throw new Error("the browser gives no access to it");
    await this.#run(async () => {
      await gatt.connect();
      if (isAbandoned()) gatt.disconnect();
    });
    const dropped = (): void => {
      this.end("the link dropped");
    };
    this.#peripheral.addEventListener("gattserverdisconnected", dropped, { signal: this.signal });
    const service = await this.#run(() => gatt.getPrimaryService(serviceUuid));
    this.#characteristics = await this.#run(() => service.getCharacteristics());
  }

  has(uuid: string): boolean {
    return this.#characteristics.some((characteristic) => characteristic.uuid === uuid);
  }

  async subscribe(uuid: string): Promise<void> {
    const characteristic = this.#find(uuid);
    const relay = (): void => {
      const { value } = characteristic;
      // The next notification may reuse the buffer.
      if (value)
        this.#receive(uuid, new Uint8Array(value.buffer, value.byteOffset, value.byteLength).slice());
    };
    characteristic.addEventListener("characteristicvaluechanged", relay, { signal: this.signal });
    await this.#run(() => characteristic.startNotifications());
  }

  write(uuid: string, bytes: Uint8Array<ArrayBuffer>): Promise<void> {
    return this.#run(() => this.#find(uuid).writeValueWithoutResponse(bytes));
  }

  pause(milliseconds: number): Promise<void> {
    return sleep(milliseconds, this.signal);
  }

  end(cause: string): void {
    if (this.signal.aborted) return;
    this.#ended.abort(new Error(cause));
    this.#peripheral.gatt?.disconnect();
  }

  #find(uuid: string): BluetoothCharacteristicLike {
    const found = this.#characteristics.find((characteristic) => characteristic.uuid === uuid);
    if (!found) throw new Error(`it has no characteristic ${uuid}`);
    return found;
  }

  /** Browsers refuse an operation while another is under way. */
  #run<T>(operation: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(() => {
      this.signal.throwIfAborted();
      const timer = setTimeout(() => {
        this.end("it did not answer");
      }, DEADLINE);
      return unlessAborted(operation(), this.signal).finally(() => {
        clearTimeout(timer);
      });
    });
    this.#queue = result.catch(() => undefined);
    return result;
  }
}
