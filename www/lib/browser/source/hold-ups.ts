// In milliseconds.
/** The quickest frame is remembered for between one and two of these. */
const STRETCH = 10_000;
/** Less is left to the stream's clock, because the two computers' clocks may drift apart that much. */
const NEGLIGIBLE = 5;

/**
 * How long the network or a busy page held up each stamped frame, going by the quickest of late. A
 * hold-up that lasted for seconds would otherwise pass for a pause of the device.
 */
export class HoldUps {
  /** The least differences between arriving and being sent, each of which is on its own clock. */
  #least = Infinity;
  #earlierLeast = Infinity;
  #since = -Infinity;

  of(sent: number, arrival: number): number {
    if (arrival - this.#since > STRETCH)
      [this.#earlierLeast, this.#least, this.#since] = [this.#least, Infinity, arrival];
    const transit = arrival - sent;
    this.#least = Math.min(this.#least, transit);
    return Math.max(0, transit - Math.min(this.#least, this.#earlierLeast) - NEGLIGIBLE);
  }
}
