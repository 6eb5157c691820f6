// The fenced blocks of the README and the docs, and the type checker's opinion of those in JavaScript.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { root } from "../../scripts/lib/shell.js";

const BLOCK = /^(?:<!-- (given|run by) (.*) -->\n+)? *```(\w*)\n([^]*?)^ *```/gm;
const IMPORT = /^import [^;]*;/gm;
const ENTRIES = { "ssvep-wasm": "dist/lib/index.d.ts", "ssvep-wasm/browser": "dist/lib/browser/index.d.ts" };

/** Each block of a page, with what the comment above it says is `given`, or which test is its `runner`. */
export function snippetsIn(page, text = readFileSync(join(root, page), "utf8")) {
  return [...text.matchAll(BLOCK)].map(({ 1: note, 2: value, 3: language, 4: code, index }) => ({
    page,
    place: `${page}:${text.slice(0, index).split("\n").length}`,
    language,
    code,
    given: note === "given" ? value : undefined,
    runner: note === "run by" ? value : undefined,
  }));
}

function compile(files) {
  const options = {
    strict: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    types: ["node", "w3c-web-serial"],
  };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (file) => files.get(file) ?? readFile(file);
  return ts.createProgram([...files.keys()], options, host);
}

/** Each name that the package exports, and its entry. */
function exportedNames() {
  const paths = Object.values(ENTRIES).map((file) => join(root, file));
  const program = ts.createProgram(paths, { noLib: true, types: [], module: ts.ModuleKind.NodeNext });
  const checker = program.getTypeChecker();
  const namesIn = (path) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)));
  return new Map(
    Object.keys(ENTRIES).flatMap((entry, index) => namesIn(paths[index]).map(({ name }) => [name, entry])),
  );
}

/**
 * Strict TypeScript's complaints about the snippets. One with an import stands alone. One without sees
 * the package's exports, and what the earlier ones of its page declare.
 */
export function typeErrorsIn(snippets) {
  const exported = exportedNames();
  const everything = [...exported].map(([name, entry]) => `import { ${name} } from "${entry}";`).join("");
  const typeNamed = (name) => (exported.has(name) ? `import("${exported.get(name)}").${name}` : name);
  const declared = ({ given }) =>
    given ? `let ${given.replaceAll(/(^|, )(\w+):/g, "$1$2!:").replaceAll(/\b[A-Z]\w*/g, typeNamed)};\n` : "";

  const sources = snippets.map((snippet, index) => {
    const file = join(root, `snippet-${index}.ts`);
    if (snippet.code.match(IMPORT))
      return { file, snippet, start: 0, text: declared(snippet) + snippet.code };
    const earlier = snippets.slice(0, index).filter(({ page }) => page === snippet.page);
    const scopes = earlier.map((other) => `{${declared(other)}${other.code.replaceAll(IMPORT, "")}`);
    const context = [everything, ...scopes, "{"].join("\n");
    const text = `${context}${declared(snippet)}${snippet.code}${"}".repeat(scopes.length + 1)}`;
    return { file, snippet, start: context.length, text };
  });

  const program = compile(new Map(sources.map(({ file, text }) => [file, text])));
  return sources.flatMap(({ file, snippet, start }) => {
    const source = program.getSourceFile(file);
    return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)]
      .filter((error) => error.start >= start)
      .map((error) => `${snippet.place}: ${ts.flattenDiagnosticMessageText(error.messageText, " ")}`);
  });
}
