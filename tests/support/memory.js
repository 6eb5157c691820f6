// What a page of Chromium and its workers hold, by the DevTools protocol.

/** Playwright opens no session on a worker, so its commands go through the browser's. */
async function attach(devtools, targetId) {
  const { sessionId } = await devtools.send("Target.attachToTarget", { targetId });
  let lastId = 0;
  const send = (method, params) =>
    new Promise((resolve, reject) => {
      // A tab that has crashed never answers.
      setTimeout(reject, 120_000, new Error(`${method} got no answer`)).unref();
      const id = ++lastId;
      const hear = (event) => {
        const reply = JSON.parse(event.message);
        if (event.sessionId !== sessionId || reply.id !== id) return;
        devtools.off("Target.receivedMessageFromTarget", hear);
        if (reply.error) reject(new Error(reply.error.message));
        else resolve(reply.result);
      };
      devtools.on("Target.receivedMessageFromTarget", hear);
      const message = JSON.stringify({ id, method, params });
      devtools.send("Target.sendMessageToTarget", { sessionId, message }).catch(reject);
    });
  return { send, detach: () => devtools.send("Target.detachFromTarget", { sessionId }) };
}

async function measure({ send }) {
  const prototype = await send("Runtime.evaluate", { expression: "WebAssembly.Memory.prototype" });
  // This also collects the garbage.
  const { objects } = await send("Runtime.queryObjects", { prototypeObjectId: prototype.result.objectId });
  const { result } = await send("Runtime.callFunctionOn", {
    objectId: objects.objectId,
    functionDeclaration:
      "function () { return this.reduce((sum, { buffer }) => sum + buffer.byteLength, 0); }",
  });
  const { usedSize, backingStorageSize, embedderHeapUsedSize } = await send("Runtime.getHeapUsage");
  return { heap: (usedSize + backingStorageSize + embedderHeapUsedSize) / 1e6, wasm: result.value / 1e6 };
}

/** Megabytes of `heap` (objects, array buffers and the DOM) and of `wasm`, for the `page` and each worker. */
export async function memoryOf(page) {
  const own = await page.context().newCDPSession(page);
  const { targetInfo } = await own.send("Target.getTargetInfo");
  await own.detach();
  const devtools = await page.context().browser().newBrowserCDPSession();
  const { targetInfos } = await devtools.send("Target.getTargets");
  const parts = {};
  for (const { targetId, type, title, browserContextId } of targetInfos) {
    if (browserContextId !== targetInfo.browserContextId || !["page", "worker"].includes(type)) continue;
    const session = await attach(devtools, targetId);
    parts[/\w+-worker/.exec(title)?.[0] ?? type] = await measure(session);
    await session.detach();
  }
  await devtools.detach();
  return parts;
}
