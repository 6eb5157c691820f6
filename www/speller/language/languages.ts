// The languages that the site was built with.

import type { Settings } from "../../profiles/index.js";
import english from "../../languages/en.json" with { type: "json" };
import type { Language } from "./translate.js";

const files = import.meta.glob<Language>("../../languages/*.json", { eager: true, import: "default" });

export const languages: readonly Language[] = Object.values(files);

const withCode = (wanted: string | undefined): Language | undefined =>
  languages.find(({ code }) => code === wanted);

/** A profile that names no language, or one that this site lacks, is English. */
export const languageOf = ({ language }: Settings): Language => withCode(language) ?? english;

/** The first of the browser's languages that the site has. */
export function preferredLanguage(): Language {
  const codes = navigator.languages.flatMap((code) => [code, code.split("-")[0]]);
  return codes.map(withCode).find(Boolean) ?? english;
}
