import { chromium } from "playwright-core";
import { chromiumFlags, findFirefox, findLightChromium } from "../../scripts/lib/toolchain.js";

/** The installed Firefox, by WebDriver BiDi. Playwright drives only its own build, so this is Puppeteer. */
export async function launchFirefox() {
  const { launch } = await import("puppeteer-core");
  return launch({
    browser: "firefox",
    executablePath: findFirefox(),
    defaultViewport: { width: 1280, height: 720 },
    // It then makes no connections of its own.
    extraPrefsFirefox: { "network.dns.disabled": true },
  });
}

/** Runs in the page: a simulator that is given no seed would draw one, and gets this one instead. */
function seedSimulators() {
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (message, ...rest) {
    for (const argument of message?.argumentList ?? [])
      if (argument.value?.kind === "simulator")
        argument.value = { ...argument.value, seed: argument.value.seed ?? 1 };
    postMessage.call(this, message, ...rest);
  };
}

async function launchChromium() {
  const browser = await chromium.launch({ executablePath: findLightChromium(), args: chromiumFlags });
  const newContext = browser.newContext.bind(browser);
  browser.newContext = async (options) => {
    const context = await newContext(options);
    await context.addInitScript(seedSimulators);
    return context;
  };
  return browser;
}

/** Chromium, or Firefox in that stage, whose tests keep to the calls that the two drivers share. */
export const launchBrowser = process.env.SSVEP_BROWSER === "firefox" ? launchFirefox : launchChromium;

/** What a page or its worker first passes to `console.log`. An uncaught error rejects. */
export async function firstLogOf(browser, url) {
  const page = await browser.newPage();
  try {
    const logged = new Promise((resolve, reject) => {
      page.on("console", (message) => message.type() === "log" && resolve(message.text()));
      page.on("pageerror", reject);
    });
    const [text] = await Promise.all([logged, page.goto(url)]);
    return text;
  } finally {
    await page.close();
  }
}
