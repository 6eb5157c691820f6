// The hand-written pages. docs/README.md lists them, and so gives the sidebar its sections and order.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DocumentReflection, MinimalSourceFile, normalizePath, ReflectionKind } from "typedoc";
import { root } from "../lib/shell.js";

/** @param {string} page */
const pathOf = (page) => normalizePath(join(root, "docs", page));

const sections = readFileSync(pathOf("README.md"), "utf8")
  .split(/^## /m)
  .slice(1)
  .map((text) => ({
    heading: text.slice(0, text.indexOf("\n")),
    pages: [...text.matchAll(/^- \[(.+?)\]\((.+?)\)/gm)].map(([, title = "", page = ""]) => ({
      title: title.replaceAll("`", ""),
      page,
    })),
  }));

/** @param {string} markdown */
function forTheSite(markdown) {
  return (
    markdown
      // The site has the examples running, where the package has their sources.
      .replace(/\[([^\]]+)\]\((?:\.\.\/)+www\/(examples\/[\w-]+\/)[^)]*\)/g, '<a href="../../$2">$1</a>')
      // TypeDoc would drop the backslashes of TeX's braces.
      .replaceAll("\\{", "\\lbrace ")
      .replaceAll("\\}", "\\rbrace ")
      // Notes to the tests of the snippets.
      .replace(/^<!--.*-->\n/gm, "")
  );
}

/**
 * @param {import("typedoc").Converter} converter
 * @param {import("typedoc").ProjectReflection} project
 */
export function addPages(converter, project) {
  for (const { title, page } of sections.flatMap(({ pages }) => pages)) {
    const text = forTheSite(readFileSync(pathOf(page), "utf8"));
    const { content } = converter.parseRawComment(new MinimalSourceFile(text, pathOf(page)), project.files);
    const document = new DocumentReflection(title, project, content, {});
    project.addChild(document);
    project.registerReflection(document, undefined, pathOf(page));
  }
}

/**
 * Sorts the pages into their sections, and ends the last with the reference.
 * @param {import("typedoc").NavigationElement[]} entries TypeDoc's own flat list
 * @returns {import("typedoc").NavigationElement[]}
 */
export function inSections(entries) {
  const leaves = entries.flatMap((entry) => (entry.path ? [entry] : (entry.children ?? [])));
  const modules = leaves.filter(({ kind }) => kind === ReflectionKind.Module);
  return sections.map(({ heading, pages }, index) => ({
    text: heading,
    children: [
      ...pages.flatMap(({ title }) => leaves.filter(({ text }) => text === title)),
      ...(index === sections.length - 1 ? modules : []),
    ],
  }));
}
