// Serves the pages, and a simulated amplifier at /amplifier. The package must have been built.

import { once } from "node:events";
import { createServer, STATUS_CODES } from "node:http";
import { fileURLToPath } from "node:url";
import sirv from "sirv";
import { WebSocketServer } from "ws";
import { init } from "../../dist/lib/decode.js";
import { attachAmplifier } from "./amplifier.js";

const MOST_CLIENTS = 16;
const MOST_CONNECTIONS = 256;
/** Bytes. Clients send only markers and settings. */
const LARGEST_MESSAGE = 4096;
const LOOPBACK_ORIGIN = /^https?:\/\/(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/;

/**
 * @typedef {object} ServerOptions
 * @property {number} [port] 0, the default, takes any free one
 * @property {string} [host]
 * @property {string[]} [origins] pages that may connect, besides those from this machine
 * @property {string} [folder] the files to serve
 * @property {Record<string, string>} [simulator] the amplifier's options where its address gives none
 *
 * @typedef {object} Server
 * @property {string} url of the pages, with a final slash
 * @property {string} amplifierUrl
 * @property {() => number} clients how many are connected to the amplifier
 * @property {() => void} dropSockets cuts them all off, as a failing network would
 * @property {() => Promise<void>} close
 */

/**
 * As a browser would send it: no path, no default port, and in lower case.
 * @param {string} address
 */
function originOf(address) {
  if (!URL.canParse(address)) return address;
  const { origin } = new URL(address);
  return origin === "null" ? address : origin;
}

/**
 * @param {ServerOptions} [options]
 * @returns {Promise<Server>}
 */
export async function startServer(options = {}) {
  const { port = 0, host = "127.0.0.1" } = options;
  const origins = (options.origins ?? []).map(originOf);
  const defaults = Object.entries(options.simulator ?? {});
  await init();
  // sirv lists the folder once, and serves nothing that is not on the list.
  const http = createServer(
    sirv(options.folder ?? fileURLToPath(new URL("../../site", import.meta.url)), {
      etag: true,
      maxAge: 0,
      // The one header that a page can read of its own response. It tells the speller of the amplifier.
      setHeaders: (response) => response.setHeader("Server-Timing", "amplifier"),
    }),
  );
  http.maxConnections = MOST_CONNECTIONS;
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LARGEST_MESSAGE });

  /**
   * Any site can make a browser try a local socket. Programs send no origin.
   * @param {string | undefined} origin
   */
  const admits = (origin) => origin === undefined || LOOPBACK_ORIGIN.test(origin) || origins.includes(origin);

  http.on("upgrade", (request, connection, head) => {
    const [path, query] = (request.url ?? "").split("?");
    /** @param {number} status */
    const refuse = (status) => {
      connection.on("error", () => undefined);
      connection.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n`, () =>
        connection.destroy(),
      );
    };
    if (!admits(request.headers.origin)) refuse(403);
    else if (path !== "/amplifier") refuse(404);
    else if (sockets.clients.size >= MOST_CLIENTS) refuse(503);
    else
      sockets.handleUpgrade(request, connection, head, (socket) =>
        attachAmplifier(socket, new URLSearchParams([...defaults, ...new URLSearchParams(query)])),
      );
  });
  await once(http.listen(port, host), "listening");

  const bound = /** @type {import("node:net").AddressInfo} */ (http.address());
  const authority = `${host.includes(":") ? `[${host}]` : host}:${bound.port}`;
  const dropSockets = () => sockets.clients.forEach((socket) => socket.terminate());
  return {
    url: `http://${authority}/`,
    amplifierUrl: `ws://${authority}/amplifier`,
    clients: () => sockets.clients.size,
    dropSockets,
    async close() {
      const closed = once(http.close(), "close");
      dropSockets();
      http.closeAllConnections();
      await closed;
    },
  };
}
