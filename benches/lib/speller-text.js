// The speller's text and prediction, bundled so that Node can run the page's own code.

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { root } from "../../scripts/lib/shell.js";

const modules = [
  "keys/layouts",
  "keys/pages",
  "language/translate",
  "text/actions",
  "text/copying",
  "text/editing",
  "text/offer",
  "text/prediction",
];
const outfile = join(root, "target/speller-text.js");
await build({
  stdin: {
    contents: modules.map((name) => `export * from "./${name}.js";`).join("\n"),
    resolveDir: join(root, "www/speller"),
  },
  bundle: true,
  format: "esm",
  packages: "external",
  outfile,
});

/**
 * @type {typeof import("../../www/speller/keys/layouts.js") & typeof import("../../www/speller/text/actions.js")
 *   & typeof import("../../www/speller/text/copying.js") & typeof import("../../www/speller/text/offer.js")
 *   & typeof import("../../www/speller/text/prediction.js") & typeof import("../../www/speller/keys/pages.js")
 *   & typeof import("../../www/speller/language/translate.js") & typeof import("../../www/speller/text/editing.js")}
 */
export const speller = await import(pathToFileURL(outfile).href);
