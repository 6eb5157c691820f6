// Text as words. Case is ignored, and an apostrophe belongs to its word.

const TOKEN = /[\p{L}\p{M}']+|[.?!]/gu;
const OPEN_WORD = /(?<![\p{L}\p{M}'])[\p{L}\p{M}']*$/u;
const LIGATURES: Partial<Record<string, string>> = { ẞ: "SS", Œ: "OE", Æ: "AE" };

/** What comes before a sentence's first word. */
export const SENTENCE_START = "";

/** `toUpperCase` alone would turn ß into SS, which a voice says differently. */
export const capitals = (text: string): string => text.replaceAll("ß", "ẞ").toUpperCase();

/** The word that the text ends in, which is empty after a space or a mark. */
export function openWord(text: string): string {
  return OPEN_WORD.exec(text)?.[0] ?? "";
}

/** The words in capitals, with `SENTENCE_START` before each sentence. */
export function wordsOf(text: string): string[] {
  const tokens = capitals(text).match(TOKEN) ?? [];
  return [SENTENCE_START, ...tokens.map((token) => (".?!".includes(token) ? SENTENCE_START : token))];
}

/** A word in capitals as it is matched, so that DONT finds DON'T, and NINO finds NIÑO. */
export const lettersOf = (word: string): string =>
  word.normalize("NFD").replace(/[\p{M}'ẞŒÆ-]/gu, (character) => LIGATURES[character] ?? "");

export function charactersOf(text: string): string[] {
  return Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
}
