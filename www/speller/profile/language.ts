// Choosing the language, and translating the text that is written in the page itself.

import { select } from "../../ui/dom.js";
import { adaptLayout } from "../keys/layouts.js";
import type { Store } from "../state.js";
import { languageOf, languages } from "../language/languages.js";
import { t, translateInto } from "../language/translate.js";

const ATTRIBUTES = ["aria-label", "title"];

/** The text nodes and attributes under `root`, each with its English. */
function textsIn(root: Node): Map<Node, string> {
  const nodes: Node[] = [];
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_ELEMENT | NodeFilter.SHOW_TEXT);
  for (let node; (node = walker.nextNode());) {
    if (node instanceof Element)
      nodes.push(...ATTRIBUTES.flatMap((name) => node.getAttributeNode(name) ?? []));
    else nodes.push(node);
  }
  const texts = nodes.map((node) => [node, node.nodeValue?.replace(/[ \n]+/g, " ") ?? ""] as const);
  return new Map(texts.filter(([, text]) => text.trim() !== ""));
}

/** Call it before any view is set up: they must find the language changed, and have written nothing yet. */
export function setUpLanguage(store: Store): void {
  const texts = textsIn(document.documentElement);
  const menu = select("language");
  menu.append(...languages.map(({ code, name }) => Object.assign(new Option(name, code), { lang: code })));
  menu.onchange = () => {
    const { profile } = store.state;
    const settings = { ...profile.settings, language: menu.value, voice: undefined };
    store.revise({ settings, layout: adaptLayout(profile.layout, languageOf(settings)) });
  };

  store.watch(
    ({ profile }) => [languageOf(profile.settings)],
    ({ profile }) => {
      const language = languageOf(profile.settings);
      translateInto(language);
      document.documentElement.lang = menu.value = language.code;
      for (const [node, text] of texts) node.nodeValue = text.replace(text.trim(), () => t(text.trim()));
    },
  );
}
