// The made-up person of viewer.js behind each kind of link to the speller. In the page, each link has
// `faults`: functions that break it, after which it comes back by itself.
/* global cyton, cytonPacket, headset, StandInHeadset, StandInPort, unicornFrame, viewerEeg */

import { binaryFrame, header, startSender } from "./sender.js";
import { click, connectTo, shown } from "./speller.js";
import { shareVirtualTime } from "./virtual-worker.js";

/** Runs in the page. */
function wearHeadset(model) {
  globalThis.headset = new StandInHeadset(model, { signal: viewerEeg });
  const forAWhile = (change, milliseconds) => {
    Object.assign(headset, change);
    setTimeout(() => Object.assign(headset, { muted: false, inReach: true }), milliseconds);
  };
  globalThis.faults = [
    () => headset.drop(),
    () => forAWhile({ muted: true }, 150),
    () => headset.restart(),
    () => (headset.drop(), forAWhile({ inReach: false }, 8000)),
    () => forAWhile({ muted: true }, 7000),
  ];
}

export async function connectHeadset(page, model) {
  await page.evaluate(wearHeadset, model);
  await page
    .getByLabel("Headset", { exact: true })
    .selectOption(model.startsWith("ganglion") ? "ganglion" : "muse");
  await click(page, "Choose a headset");
  await shown(page, "#connection", "Streaming");
}

/** Runs in the page: plugs in a serial device that sends 250 packets a second. */
function plugIn(device) {
  const encode = {
    unicorn: unicornFrame,
    text: (_, microvolts) => `${microvolts[0].toFixed(2)}\r\n`,
  }[device];
  const board = { on: true, muted: false };
  let port, timer;

  function stream() {
    const start = performance.now();
    let sent = 0;
    clearInterval(timer);
    timer = setInterval(() => {
      for (let time; (time = start + 4 * sent) <= performance.now(); sent++) {
        const microvolts = Array.from({ length: 8 }, (_, channel) => viewerEeg(time, channel));
        if (port.isOpen && !board.muted) port.send((encode ?? cytonPacket)(sent, microvolts));
      }
    }, 16);
  }
  function obey(command) {
    if (!encode) cyton({ start: stream, daisy: device === "cyton-daisy", on: board.on })(command, port);
    else if (command[0] === "\x61") stream();
  }
  const forAWhile = (change, milliseconds) => {
    Object.assign(board, change);
    setTimeout(() => Object.assign(board, { on: true, muted: false }), milliseconds);
  };
  const unplugFor = (milliseconds) => {
    clearInterval(timer);
    port.unplug();
    setTimeout(() => (port = new StandInPort(obey)).announce("connect"), milliseconds);
  };

  port = new StandInPort(obey);
  navigator.serial.requestPort = async () => port;
  if (device === "text") stream();
  globalThis.faults = [
    () => unplugFor(500),
    () => (port.failRead("BufferOverrunError"), forAWhile({ muted: true }, 150)),
    () => (clearInterval(timer), forAWhile({ on: false }, 7000)),
    () => unplugFor(8000),
    () => forAWhile({ muted: true }, 1500),
  ];
}

export async function connectSerial(page, device) {
  await page.evaluate(plugIn, device);
  await page.getByLabel("Device", { exact: true }).selectOption(device);
  await click(page, "Choose a port");
  await shown(page, "#connection", "Streaming");
}

/** Runs in the page, where the person is: gives the sender their EEG at 250 Hz, and its faults. */
function feedSender() {
  const start = performance.now();
  let [taken, mutedUntil, fault] = [0, 0];
  globalThis.orderForSender = () => {
    const order = { taken, fault, values: [] };
    fault = undefined;
    for (let time; (time = start + 4 * taken) <= performance.now(); taken++)
      order.values.push(...[0, 1, 2, 3].map((channel) => viewerEeg(time, channel)));
    return performance.now() < mutedUntil ? { ...order, values: [] } : order;
  };
  globalThis.faults = [
    () => (fault = "drop"),
    () => (mutedUntil = performance.now() + 150),
    () => (fault = "renumber"),
    () => (fault = "restart"),
    () => (mutedUntil = performance.now() + 7000),
  ];
}

/** A sender on a real socket. While it restarts it hangs up on the page four times, which takes 8 s. */
export async function connectSocket(page, t) {
  let [refusals, origin] = [0];
  const url = await startSender(t, (socket) => {
    if (refusals-- > 0) return socket.terminate();
    socket.send(header({ channels: ["O1", "Oz", "O2", "POz"] }));
    socket.on("message", (message) => {
      const { type, taken, fault, values } = JSON.parse(message);
      if (type !== "tick") return;
      if (fault === "restart") refusals = 4;
      if (fault === "restart" || fault === "renumber") origin = undefined;
      if (fault === "restart" || fault === "drop") return socket.terminate();
      if (values.length > 0) socket.send(binaryFrame(1, taken - (origin ??= taken), values));
      socket.send(JSON.stringify({ type }));
    });
  });
  await page.evaluate(feedSender);
  await shareVirtualTime(page);
  await connectTo(page, url);
}
