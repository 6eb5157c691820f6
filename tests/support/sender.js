import { once } from "node:events";
import { createServer } from "node:http";
import { WebSocketServer } from "ws";

/** A WebSocket sender on a free port, which calls `serve(socket)` for each client until the test ends. */
export async function startSender(context, serve) {
  // A hook that fails skips the later ones, and a server left listening must not then hang the run.
  const listener = createServer().listen(0, "127.0.0.1").unref();
  const server = new WebSocketServer({ server: listener });
  server.on("connection", serve);
  context.after(() => {
    for (const socket of server.clients) socket.terminate();
    listener.close();
  });
  await once(server, "listening");
  return `ws://127.0.0.1:${server.address().port}`;
}

export const header = (fields) =>
  JSON.stringify({ type: "header", version: 1, sampleRate: 250, channels: ["O1", "O2"], ...fields });

/** A binary frame, written from the protocol's description and not with the package's encoder. */
export function binaryFrame(kind, number, values) {
  const frame = Buffer.alloc(12 + 4 * values.length);
  frame.writeUInt32LE(kind, 0);
  frame.writeDoubleLE(number, 4);
  values.forEach((value, at) => frame.writeFloatLE(value, 12 + 4 * at));
  return frame;
}
