import { after } from "node:test";
import { launchBrowser } from "./browser.js";
import { servePackage } from "./server.js";

/**
 * A page in Chromium whose globals are the exports of `ssvep-wasm/browser` and of serial-port.js, and:
 * - `refusalOf(promise)`, which gives the `{ code, message }` that it rejects with
 * - `reached(source, state)`, which waits for that state
 * - `until(condition)`, which polls an async function
 */
export async function openLibraryPage() {
  const server = await servePackage(["tests/support/serial-port.js"]);
  const browser = await launchBrowser();
  after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(server.url);
  await page.evaluate(async () => {
    const until = async (condition) => {
      while (!(await condition())) await new Promise((resolve) => setTimeout(resolve, 10));
    };
    Object.assign(
      globalThis,
      await import("ssvep-wasm/browser"),
      await import("/tests/support/serial-port.js"),
      {
        until,
        reached: (source, state) => until(() => source.state === state),
        refusalOf: (promise) =>
          promise.then(
            () => ({ code: "none" }),
            ({ code, message }) => ({ code, message }),
          ),
      },
    );
  });
  return { page, server };
}

/** Options for `test`, so that a source that hangs fails the test. */
export const patient = { timeout: 120_000 };
