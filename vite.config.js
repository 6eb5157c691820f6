import { readFileSync } from "node:fs";
import { join } from "node:path";
import { defineConfig } from "vite";
import { VitePWA } from "vite-plugin-pwa";
import { lexiconPlugin } from "./scripts/lib/lexicon.js";
import { root } from "./scripts/lib/shell.js";
import { filesIn } from "./scripts/lib/stamp.js";

const pages = filesIn("www").filter((file) => file.endsWith(".html"));

/** @type {import("vite").Plugin} */
const refuseOldBrowsers = {
  name: "refuse-old-browsers",
  transformIndexHtml() {
    const children = readFileSync(join(root, "www/ui/old-browser.js"), "utf8").replace(/^\/\/.*\n/gm, "");
    return [{ tag: "script", children, injectTo: "body-prepend" }];
  },
};

/** The service worker. www/speller/offline.ts registers it, and decides when an update may take over. */
const offline = VitePWA({
  injectRegister: false,
  manifest: false,
  workbox: {
    globPatterns: ["*.{html,txt,svg,png,webmanifest}", "assets/*"],
    maximumFileSizeToCacheInBytes: 8 << 20,
    navigateFallback: null,
    inlineWorkboxRuntime: true,
    clientsClaim: true,
    // The site's other pages are always the server's, and work offline once they have been opened.
    runtimeCaching: [{ urlPattern: ({ sameOrigin }) => sameOrigin, handler: "NetworkFirst" }],
  },
});

export default defineConfig({
  root: "www",
  // Relative links let the site work from any folder of any static host.
  base: "./",
  plugins: [lexiconPlugin(), refuseOldBrowsers, offline],
  worker: { format: "es" },
  build: {
    outDir: "../site",
    emptyOutDir: true,
    target: "es2023",
    rolldownOptions: { input: pages.map((page) => join(root, page)), checks: { bundlerTimings: false } },
  },
});
