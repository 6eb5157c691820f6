// Finding links that lead nowhere, among the HTML or Markdown pages of a folder.

import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, relative } from "node:path";

export const filesUnder = (folder, ending) =>
  readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(ending));

const captures = (text, pattern) => [...text.matchAll(pattern)].map(([, capture]) => capture);

/** A heading's anchor, as GitHub and npm make it. */
const slug = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\d _-]/gu, "")
    .replaceAll(" ", "-");

function parse(path) {
  const text = readFileSync(path, "utf8");
  if (path.endsWith(".md")) {
    const prose = text.replace(/^```[^]*?^```/gm, "");
    const links = captures(prose.replace(/`[^`\n]*`|\$[^$\n]+\$/g, ""), /\]\(([^)\s]+)\)/g);
    return { links, anchors: captures(prose, /^#+ (.*)/gm).map(slug) };
  }
  return {
    links: captures(text, /<(?:a|link|img|script)\b[^>]* (?:href|src)="([^"]*)"/g),
    anchors: captures(text, / id="([^"]*)"/g),
  };
}

/** The links of `pages` whose file or anchor is not in `folder`. Those to other sites are not followed. */
export function brokenLinks(folder, pages) {
  const parsed = new Map();
  const read = (path) => parsed.get(path) ?? parsed.set(path, parse(path)).get(path);

  function works(page, link) {
    const [, file, anchor] = /^([^?#]*)[^#]*#?(.*)$/.exec(decodeURI(link));
    let target = file ? join(dirname(page), file) : page;
    if (existsSync(target) && statSync(target).isDirectory()) target = join(target, "index.html");
    if (!existsSync(target) || relative(folder, target).startsWith("..")) return false;
    return !anchor || read(target).anchors.includes(anchor);
  }

  return pages.flatMap((page) =>
    read(join(folder, page))
      .links.filter((link) => !/^[a-z]+:/.test(link) && !works(join(folder, page), link))
      .map((link) => `${page}: ${link}`),
  );
}
