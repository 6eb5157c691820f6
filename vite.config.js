import { join } from "node:path";
import { defineConfig } from "vite";
import { lexiconPlugin } from "./scripts/lib/lexicon.js";
import { root } from "./scripts/lib/shell.js";
import { filesIn } from "./scripts/lib/stamp.js";

const pages = filesIn("www").filter((file) => file.endsWith(".html"));

export default defineConfig({
  root: "www",
  // Relative links let the site work from any folder of any static host.
  base: "./",
  plugins: [lexiconPlugin()],
  worker: { format: "es" },
  build: {
    outDir: "../site",
    emptyOutDir: true,
    target: "es2023",
    rolldownOptions: { input: pages.map((page) => join(root, page)), checks: { bundlerTimings: false } },
  },
});
