// Epochs that are waiting for their samples.

import { SsvepError } from "../../error.js";
import type { StreamEpoch } from "../../live/stream.js";

const MOST_WAITING = 4096;

interface Order {
  /** Repeated until it gives an epoch or throws. */
  attempt: () => StreamEpoch | undefined;
  resolve: (epoch: StreamEpoch) => void;
  reject: (reason: unknown) => void;
}

export class Cutter {
  readonly #orders = new Map<number | symbol, Order>();

  add(order: Order, id: number | symbol = Symbol()): void {
    if (this.#orders.size === MOST_WAITING)
      order.reject(
        new SsvepError("limit-exceeded", `${MOST_WAITING} epochs are waiting; check their onsets`, {
          most: MOST_WAITING,
          unit: "epochs",
        }),
      );
    else if (!settle(order)) this.#orders.set(id, order);
  }

  retry(): void {
    for (const [id, order] of this.#orders) if (settle(order)) this.#orders.delete(id);
  }

  cancel(id: number): void {
    this.#orders.get(id)?.reject(new SsvepError("closed", "the epoch was cancelled"));
    this.#orders.delete(id);
  }

  rejectAll(reason: SsvepError): void {
    for (const order of this.#orders.values()) order.reject(reason);
    this.#orders.clear();
  }
}

function settle({ attempt, resolve, reject }: Order): boolean {
  try {
    const epoch = attempt();
    if (epoch) resolve(epoch);
    return epoch !== undefined;
  } catch (thrown) {
    reject(thrown);
    return true;
  }
}
