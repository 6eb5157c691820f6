// The page's words in the language in use. A text is written in English, which is also its key.

/** A file of www/languages, whose name is the language's code. */
export interface Language {
  /** As BCP 47 has it, such as `es`. */
  code: string;
  /** In the language itself. */
  name: string;
  /** The second page of keys: one character for each letter's key, and then for each suggestion's. */
  signs: string;
  /** What a new phrase board holds. */
  phrases: readonly string[];
  /** The translation of each English text. */
  texts?: Partial<Record<string, string>>;
}

export type Values = Record<string, string | number>;

let current: Pick<Language, "code" | "texts"> = { code: "en" };

export function translateInto(language: Language): void {
  current = language;
}

/** The code of the language in use, for `Intl`. */
export const locale = (): string => current.code;

const formatted = (value: string | number): string =>
  typeof value === "number" ? value.toLocaleString(current.code, { useGrouping: false }) : value;

/**
 * Translates `text`, and fills in each `{name}`. With a `count` among the values, the text may be
 * `singular|plural`. A text that the language lacks stays English.
 */
export function t(text: string, values: Values = {}): string {
  const translated = (Object.hasOwn(current.texts ?? {}, text) && current.texts?.[text]) || text;
  const { count } = values;
  const forms = typeof count === "number" ? translated.split("|") : [translated];
  const isSingular = typeof count === "number" && new Intl.PluralRules(current.code).select(count) === "one";
  const form = forms.at(isSingular ? 0 : -1) ?? "";
  return form.replace(/\{(\w+)\}/g, (whole, name: string) => formatted(values[name] ?? whole));
}

/** Marks a text that is given to `t` later, so that the test of the languages finds it. */
export const translatable = (text: string): string => text;
