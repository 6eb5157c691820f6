// Chromium forgets an unpaired device that is disconnected and that it last saw 180 s ago. Being
// connected does not count as being seen, so on macOS any link that drops after three minutes is
// forgotten at once. Only a scan brings the device back.

import type { BluetoothDeviceLike } from "../source/types.js";
import { sleep } from "../source/waiting.js";

/** Milliseconds. Some systems never report an advertisement, and the user must then be told. */
const LONGEST_SEARCH = 180_000;

/** The error has the same name as that of any failed connection, so only its text tells. */
export function isForgotten(thrown: unknown): boolean {
  return thrown instanceof Error && /no longer in range/i.test(thrown.message);
}

/** Whether `peripheral` was seen again. Many browsers cannot watch for it. */
export async function awaitAdvertisement(
  peripheral: BluetoothDeviceLike,
  closed: AbortSignal,
): Promise<boolean> {
  const search = new AbortController();
  const { signal } = search;
  try {
    return await new Promise<boolean>((resolve) => {
      const seen = (): void => {
        resolve(true);
      };
      const giveUp = (): void => {
        resolve(false);
      };
      peripheral.addEventListener("advertisementreceived", seen, { signal });
      if (peripheral.watchAdvertisements) peripheral.watchAdvertisements({ signal }).catch(giveUp);
      else giveUp();
      sleep(LONGEST_SEARCH, closed).then(giveUp, giveUp);
    });
  } finally {
    search.abort();
  }
}
