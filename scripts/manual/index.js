// Writes the manual as a site: the pages of docs/, and a reference from the built package's types.
// usage: node scripts/manual/index.js FOLDER

import { join } from "node:path";
import { tex } from "@mdit/plugin-tex";
import temml from "temml";
import { Application, Converter, DefaultTheme, JSX } from "typedoc";
import { fail, root } from "../lib/shell.js";
import { addPages, inSections } from "./pages.js";
import { dropRustLinks, ENTRIES, linkNames, nameEntries } from "./reference.js";

const [, , out = fail("give the folder to write to")] = process.argv;

/** The pages that the manual is served beside. */
const NEIGHBOURS = { Speller: "../", Monitor: "../monitor/", Analysis: "../analysis/" };

class ManualTheme extends DefaultTheme {
  /**
   * @override
   * @param {import("typedoc").ProjectReflection} project
   */
  buildNavigation(project) {
    return inSections(super.buildNavigation(project));
  }
}

const app = await Application.bootstrapWithPlugins({
  name: "ssvep-wasm",
  entryPoints: ENTRIES.map((file) => join(root, file)),
  tsconfig: join(root, "scripts/manual/tsconfig.reference.json"),
  readme: join(root, "docs/README.md"),
  // It adds the types that exported ones mention.
  plugin: ["typedoc-plugin-missing-exports"],
  ...{ internalModule: "not exported" },
  excludeExternals: true,
  excludePrivate: true,
  disableSources: true,
  skipErrorChecking: true,
  // Links to the examples lead out of the manual. A test follows every link of the whole site.
  validation: { invalidPath: false },
  sort: ["required-first", "alphabetical"],
  groupOrder: ["Functions", "Classes", "*"],
  navigation: { includeGroups: true, includeFolders: false },
  headings: { readme: false, document: false },
  visibilityFilters: {},
  searchInComments: true,
  searchInDocuments: true,
  searchGroupBoosts: { Documents: 3, Functions: 2 },
  highlightLanguages: ["javascript", "typescript", "html", "css", "json", "shellscript", "python"],
  lightHighlightTheme: "github-light-high-contrast",
  darkHighlightTheme: "github-dark-default",
  markdownItOptions: { linkify: false },
  markdownItLoader: (parser) =>
    parser.use(dropRustLinks).use(tex, {
      render: (/** @type {string} */ source, /** @type {boolean} */ displayMode) =>
        temml.renderToString(source, { displayMode }),
    }),
  customCss: join(root, "scripts/manual/manual.css"),
  favicon: join(root, "www/public/icon.svg"),
  includeHierarchySummary: false,
  hideGenerator: true,
  githubPages: false,
  theme: "manual",
  logLevel: "Warn",
});

app.renderer.defineTheme("manual", ManualTheme);
app.renderer.hooks.on("sidebar.begin", (context) =>
  JSX.createElement(
    "nav",
    { class: "neighbours", "aria-label": "Pages" },
    ...Object.entries(NEIGHBOURS).map(([name, path]) =>
      JSX.createElement("a", { href: context.relativeURL("./") + path }, name),
    ),
  ),
);
app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
  nameEntries(project);
  addPages(app.converter, project);
});

const project = (await app.convert()) ?? fail("the package's types could not be read");
linkNames(project);
await app.generateDocs(project, out);
if (app.logger.hasErrors()) fail("the manual could not be written");
