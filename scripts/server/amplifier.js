// The simulated amplifier behind a WebSocket. Each client gets one of its own.

import { encodeFrame } from "../../dist/lib/browser/source/protocol.js";
import { simulateAmplifier } from "../../dist/lib/browser/source/senders/simulated-amplifier.js";

/** A client with this many bytes unsent cannot keep up. */
const MOST_BACKLOG = 4 << 20;
/** Every client's samples are made on the one thread. */
const HIGHEST_RATE = 2000;
const NUMBERS = ["noise", "response", "person", "seed", "sampleRate", "speed"];

/**
 * @param {URLSearchParams} query
 * @returns {Parameters<typeof simulateAmplifier>[0]}
 */
function optionsIn(query) {
  const options = [...query].map(([name, text]) => {
    if (name === "content") return [name, text];
    if (name === "eyesClosed") {
      if (!/^(0|1|false|true)$/.test(text)) throw new Error(`eyesClosed is "${text}"; give 1 or 0`);
      return [name, text === "1" || text === "true"];
    }
    if (!NUMBERS.includes(name))
      throw new Error(`there is no option "${name}"; choose from content, eyesClosed, ${NUMBERS.join(", ")}`);
    if (text === "" || !Number.isFinite(Number(text))) throw new Error(`${name} is "${text}"; give a number`);
    if (name === "sampleRate" && Number(text) > HIGHEST_RATE)
      throw new Error(`sampleRate is ${text}; this server simulates at most ${HIGHEST_RATE} Hz`);
    return [name, Number(text)];
  });
  return Object.fromEntries(options);
}

/** @param {unknown} thrown */
const messageOf = (thrown) => (thrown instanceof Error ? thrown.message : String(thrown));

/**
 * @param {import("ws").WebSocket} socket
 * @param {URLSearchParams} query the simulator's options
 */
export function attachAmplifier(socket, query) {
  /** @param {import("../../dist/lib/browser/source/protocol.js").SenderMessage} message */
  const emit = (message) => {
    if (socket.bufferedAmount > MOST_BACKLOG) socket.terminate();
    else socket.send(encodeFrame(message));
  };
  // The socket closes itself after an error, such as an oversized message.
  socket.on("error", () => undefined);

  try {
    const amplifier = simulateAmplifier(optionsIn(query), emit);
    socket.on("close", () => amplifier.close());
    socket.on("message", (frame) => {
      try {
        amplifier.send(JSON.parse(String(frame)));
      } catch (thrown) {
        emit({ type: "warning", message: messageOf(thrown) });
      }
    });
  } catch (thrown) {
    emit({ type: "error", message: messageOf(thrown) });
    socket.close();
  }
}
