// A recording, sent as an amplifier would send it.

import { SsvepError } from "../../../error.js";
import { chunksOf } from "../../../recording/chunks.js";
import { SIMULATED } from "../../../recording/session-log.js";
import { pace } from "./pace.js";
import type { SenderMessage, Transport } from "../protocol.js";
import type { ReplaySourceOptions } from "../types.js";

export function replay(
  { recording, speed = 1 }: ReplaySourceOptions,
  emit: (message: SenderMessage) => void,
): Transport {
  const { sampleRate, channels, data, events = [] } = { ...recording };
  if (!ArrayBuffer.isView(data) || !Array.isArray(channels) || data.length % channels.length !== 0)
    throw new SsvepError("invalid-option", "recording needs channel names, and data as [channels, samples]", {
      option: "recording",
    });
  const width = channels.length;
  const length = data.length / width;
  const rows = [...channels.keys()];
  const unsent = events.toSorted((a, b) => b.sample - a.sample);

  const stop = pace({ rate: sampleRate, speed }, (firstSample, count) => {
    const end = Math.min(firstSample + count, length);
    for (const chunk of chunksOf(recording, rows, [firstSample, end])) {
      // On the real clock, another speed would pass for an amplifier that is off its rate.
      const last = chunk.firstSample + chunk.data.length / width - 1;
      emit({ type: "samples", ...chunk, arrivalTime: speed === 1 ? undefined : (1000 * last) / sampleRate });
    }
    for (let event = unsent.at(-1); event && event.sample < end; event = unsent.at(-1)) {
      emit({ type: "event", sample: event.sample, label: event.label });
      unsent.pop();
    }
    if (end === length) emit({ type: "end" });
  });
  const names = recording.channels.slice();
  emit({
    type: "header",
    name: "Replay",
    content: "samples",
    sampleRate,
    channels: names,
    auxiliary: [],
    simulated: events.some(({ label }) => label === SIMULATED),
  });
  return { send: () => undefined, close: stop };
}
