// Text as words. Case is ignored, and an apostrophe belongs to its word.

const TOKEN = /[\p{L}\p{M}']+|[.?!]/gu;
const OPEN_WORD = /(?<![\p{L}\p{M}'])[\p{L}\p{M}']*$/u;

/** What comes before a sentence's first word. */
export const SENTENCE_START = "";

/** The word that the text ends in, which is empty after a space or a mark. */
export function openWord(text: string): string {
  return OPEN_WORD.exec(text)?.[0] ?? "";
}

/** The words in capitals, with `SENTENCE_START` before each sentence. */
export function wordsOf(text: string): string[] {
  const tokens = text.toUpperCase().match(TOKEN) ?? [];
  return [SENTENCE_START, ...tokens.map((token) => (".?!".includes(token) ? SENTENCE_START : token))];
}

/** A word as it is matched, so that DONT finds DON'T. */
export const lettersOf = (word: string): string => word.replaceAll("'", "");

export function charactersOf(text: string): string[] {
  return Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
}
