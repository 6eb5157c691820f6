// A simulated person behind an amplifier. It runs in a source's worker, and in the server of `npm start`.

import { SsvepError } from "../../../error.js";
import { samplesIn } from "../../../decoding/model.js";
import { benchmarkTargets, Simulator } from "../../../decoding/simulation.js";
import { pace } from "./pace.js";
import type { PageMessage, SenderMessage, Transport } from "../protocol.js";
import type { SimulatorSourceOptions } from "../types.js";

type Emit = (message: SenderMessage) => void;

const CHANNELS = ["PO7", "PO5", "PO3", "O1", "Oz", "O2", "PO4", "PO6", "PO8"];
// Seconds in a trial of the epochs.
const FLICKER = 1.2;
const PAUSE = 0.5;

export function simulateAmplifier(options: Omit<SimulatorSourceOptions, "kind">, emit: Emit): Transport {
  const { sampleRate = 250, content = "samples", speed, noise, response, person, eyesClosed } = options;
  if (!["samples", "epochs"].includes(content))
    throw new SsvepError("invalid-option", `content is "${content}"; choose from samples, epochs`, {
      option: "content",
      text: content,
      choices: ["samples", "epochs"],
    });
  if (content === "samples" && speed !== undefined)
    throw new SsvepError(
      "invalid-option",
      'samples come in real time; leave out speed, or use content "epochs"',
      { option: "speed" },
    );

  const seed = options.seed ?? Math.floor(Math.random() * 2 ** 32);
  const simulator = new Simulator({
    sampleRate,
    channels: CHANNELS.length,
    seed,
    person,
    noise,
    response,
    eyesClosed,
  });
  let samplesRead = 0;
  const read = (samples: number): Float64Array => {
    samplesRead += samples;
    return simulator.read(samples);
  };

  const targets = content === "epochs" ? benchmarkTargets() : undefined;
  const trials = shuffledBlocks(targets?.frequencies ?? [], seed);
  const sendTrial = (): void => {
    const [label, frequency] = trials.next().value;
    const onset = samplesRead / sampleRate;
    simulator.lookAt({ frequency, phase: targets?.phases[label], onset });
    simulator.lookAway(onset + FLICKER);
    emit({ type: "epoch", label, data: byChannel(read(samplesIn(FLICKER, sampleRate))) });
    read(samplesIn(PAUSE, sampleRate));
  };

  const stop = targets
    ? pace({ rate: 1 / (FLICKER + PAUSE), speed: speed ?? 30 }, sendTrial)
    : pace({ rate: sampleRate, speed: 1 }, (firstSample, count) => {
        emit({ type: "samples", firstSample, data: read(count) });
      });
  const name = "Simulated amplifier";
  emit({
    type: "header",
    name,
    content,
    sampleRate,
    channels: CHANNELS,
    auxiliary: [],
    simulated: true,
    ...targets,
  });

  return {
    send(message: PageMessage) {
      if (message.type === "settings") {
        if (message.noise !== undefined) simulator.setNoise(message.noise);
        if (message.eyesClosed !== undefined) simulator.setEyesClosed(message.eyesClosed);
      }
      if (message.type !== "marker" || message.gaze === undefined || targets) return;
      // The marker names its sample, so it does not matter when it arrives.
      const onset = (message.sample ?? samplesRead) / sampleRate;
      if (message.gaze) simulator.lookAt({ ...message.gaze, onset });
      else simulator.lookAway(onset);
    },
    close() {
      stop();
      simulator.free();
    },
  };
}

/** Every target once, in an order that depends on `seed`, and so on for ever. */
function* shuffledBlocks(
  frequencies: number[],
  seed: number,
): Generator<[label: number, frequency: number], never> {
  for (let state = seed; ;) {
    const left = [...frequencies.entries()];
    while (left.length > 0) {
      state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
      yield* left.splice(Math.floor((state / 2 ** 32) * left.length), 1);
    }
  }
}

function byChannel(interleaved: Float64Array): Float64Array {
  const samples = interleaved.length / CHANNELS.length;
  return interleaved.map(
    (_, at) => interleaved[(at % samples) * CHANNELS.length + Math.floor(at / samples)] ?? NaN,
  );
}
