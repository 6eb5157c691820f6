// Driving the speller as a user does.

import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { after } from "node:test";
import axe from "axe-core";
import sirv from "sirv";
import { root } from "../../scripts/lib/shell.js";
import { installDisplay } from "./display.js";

export const FIXTURE = join(root, "tests/fixtures/profile-v1.ssvep.json");

/** The built site on a plain file server, under a sub-path. Gives its address. It is gone while `host.isDown`. */
export async function hostStatically(host = { folder: join(root, "site") }) {
  const prefix = "/some/folder";
  const files = sirv(host.folder, { dev: true });
  const server = createServer((request, response) => {
    if (host.isDown) return void request.destroy();
    if (!request.url.startsWith(`${prefix}/`)) return void response.writeHead(404).end();
    request.url = request.url.slice(prefix.length);
    files(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}${prefix}/`;
}

/** The speller is inert until it has loaded, and axe and `fill` do not wait for that by themselves. */
const untilLoaded = (page) => page.locator("main[inert]").waitFor({ state: "detached" });

/**
 * A page with storage of its own, closed when `t` ends. The test fails on any uncaught error, and on
 * any request that fails or leaves `url`'s folder.
 */
export async function openPage(t, browser, url, { realFrames = false, prepare, device } = {}) {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 720 },
    serviceWorkers: "block",
    permissions: ["screen-wake-lock"],
    ...device,
  });
  const faults = [];
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  context.setDefaultTimeout(60_000);
  context.on("weberror", (error) => faults.push(error.error().stack));
  context.on("response", (response) => response.status() >= 400 && faults.push(response.url()));
  context.on("request", (request) => request.url().startsWith(url) || faults.push(request.url()));
  if (!realFrames) await context.addInitScript(installDisplay);
  if (prepare) await context.addInitScript(prepare);
  const page = await context.newPage();
  await page.goto(url);
  await untilLoaded(page);
  return page;
}

export const button = (page, name) => page.getByRole("button", { name, exact: true });
export const click = (page, name) => button(page, name).click();
export const key = (page, label) => button(page.locator("#keyboard"), label);

/** Waits until the element's text matches, and gives that text. */
export async function shown(page, selector, pattern, options) {
  const element = page.locator(selector).filter({ hasText: pattern });
  await element.waitFor({ state: "attached", ...options });
  return page.locator(selector).textContent();
}

/** Runs in the page: the greys of the keys' light, unless nothing flickers. */
function flickeringGreys() {
  const canvas = document.querySelector("ssvep-flicker")?.shadowRoot.querySelector(":popover-open");
  if (!canvas) return false;
  const context = canvas.getContext("2d");
  return [...document.querySelectorAll(".key:not([hidden])")].map((key) => {
    const { x, y, width, height } = key.getBoundingClientRect();
    const { data } = context.getImageData(x, y, width, height);
    return data[data.findIndex((value, at) => at % 4 === 3 && value === 255) - 1];
  });
}

export const isFlickering = async (page) => Boolean(await page.evaluate(flickeringGreys));
export const untilFlickering = async (page) => (await page.waitForFunction(flickeringGreys)).jsonValue();

export async function connectTo(page, address) {
  await untilLoaded(page);
  if (address) await page.getByLabel("WebSocket address").fill(address);
  await (address ? page.getByLabel("WebSocket address").press("Enter") : click(page, "Start the simulator"));
  await shown(page, "#connection", "Streaming");
}

export async function changeSettings(page, values) {
  await click(page, "Settings");
  for (const [id, value] of Object.entries(values)) {
    const field = page.locator(`#${id}`);
    await (typeof value === "boolean" ? field.setChecked(value) : field.fill(String(value)));
  }
  await click(page, "Save");
}

export const asFile = (text) => ({
  name: "profile.json",
  mimeType: "application/json",
  buffer: Buffer.from(text),
});

export async function downloadFrom(control) {
  const [download] = await Promise.all([control.page().waitForEvent("download"), control.click()]);
  return readFileSync(await download.path());
}

export async function importProfile(page, file) {
  await page.locator("#open-profiles").click();
  await page.locator("#profile-file").setInputFiles(file);
}

const SCREENS = [
  [390, 844],
  [844, 390],
  [820, 1180],
  [1180, 820],
  [1920, 1080],
  [1280, 720],
];

/** Runs in the page: what does not fit the screen or its key. */
async function misfits() {
  const root = document.documentElement;
  // An observer's first report comes after those of the observers that the page has made.
  await new Promise((resolve) => new ResizeObserver(resolve).observe(root));
  const found = [root, ...document.querySelectorAll("dialog[open]")].flatMap((box) =>
    box.scrollWidth > box.clientWidth ? `${box.id || "the page"} is too wide` : [],
  );
  // A small or upright screen scrolls down to the instruments, but the person's screen never scrolls.
  const isFull = document.body.classList.contains("full");
  const mayScroll = !isFull && (innerHeight > innerWidth || innerHeight < 512);
  if (root.scrollHeight > innerHeight && !mayScroll) found.push("the page is too tall");

  for (const key of document.querySelectorAll("#keyboard .key")) {
    const [box, text] = [key.getBoundingClientRect(), new Range()];
    if (box.width === 0) continue;
    text.selectNodeContents(key.firstChild);
    const lines = [...text.getClientRects()];
    const sticksOut = ({ left, right, top, bottom }) =>
      left < box.left || right > box.right || top < box.top - 1 || bottom > box.bottom + 1;
    if (lines.some(sticksOut)) found.push(`"${key.textContent}" is clipped`);
    if (lines.length > key.textContent.split(/[ -]/).length) found.push(`"${key.textContent}" is split`);
    if (isFull && (box.width < 44 || box.height < 44 || box.bottom > innerHeight))
      found.push(`"${key.textContent}" is too small or too low`);
  }
  return found;
}

/** Runs axe, and checks that the page fits each screen. With SSVEP_SCREENSHOTS set to a folder, it also saves pictures. */
export async function inspect(page, name) {
  await untilLoaded(page);
  if (await page.evaluate(() => !globalThis.axe)) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => globalThis.axe.run());
  const found = violations.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.target).join(", ")}`);
  assert.deepEqual(found, [], name);

  const folder = process.env.SSVEP_SCREENSHOTS;
  const before = page.viewportSize();
  for (const [width, height] of SCREENS) {
    await page.setViewportSize({ width, height });
    assert.deepEqual(await page.evaluate(misfits), [], `${name} at ${width}x${height}`);
    if (!folder) continue;
    mkdirSync(folder, { recursive: true });
    await page.screenshot({ path: join(folder, `${name}-${width}.png`) });
  }
  await page.setViewportSize(before);
}
