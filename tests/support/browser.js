import { chromium } from "playwright-core";
import { chromiumFlags, findChromium } from "../../scripts/lib/toolchain.js";

export const launchBrowser = () => chromium.launch({ executablePath: findChromium(), args: chromiumFlags });
