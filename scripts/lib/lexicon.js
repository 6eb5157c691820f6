// The speller's words in each language, and their notices, put together when the site is built.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { root } from "./shell.js";

/**
 * What a file of www/languages says of its words. A path is that of a package's file, or starts with `./`.
 * @typedef {object} Vocabulary
 * @property {string} list a JSON array of words, commonest first
 * @property {string[]} notices the files that must travel with the words
 * @property {Record<string, number>} [missing] words that the list lacks, each with the rank that it would have
 * @property {string | string[]} [insults] a module of `cuss`, or the words themselves
 * @property {string[]} [harmless] words that the module wrongly lists
 * @property {string} [pairs] lines of a word, the next word and their count
 *
 * @typedef {import("../../www/speller/language/translate.js").Language & { vocabulary: Vocabulary }} Language
 */

const FOLDER = join(root, "www/languages");
const MOST_WORDS = 30_000;
const MOST_FOLLOWERS = 300;
/** The count of the commonest word. By Zipf's law, any other has this over its rank. */
const HIGHEST_COUNT = 1e6;
/** How far the pairs, which come from writing, are reweighted towards the words of speech: 0 to 1. */
const ADAPTATION = 0.5;

/** The English list splits contractions. These are the endings, their meanings and their usual stems. */
const CONTRACTIONS = [
  { ending: "m", meaning: "am", stems: "i" },
  { ending: "re", meaning: "are", stems: "you we they" },
  { ending: "s", meaning: "is", stems: "it that what he she there let here who where" },
  { ending: "ll", meaning: "will", stems: "i you we he she they" },
  { ending: "ve", meaning: "have", stems: "i you we they" },
  { ending: "d", meaning: "would", stems: "i you we he she they" },
];
const NEGATED = "don didn doesn isn wasn wouldn couldn shouldn haven hasn hadn aren weren ain won".split(" ");

/**
 * A package's file stays gzipped where its install script has not run.
 * @param {string} path
 */
function read(path) {
  const file = join(path.startsWith("./") ? FOLDER : join(root, "node_modules"), path);
  return String(existsSync(file) ? readFileSync(file) : gunzipSync(readFileSync(`${file}.gz`)));
}

/** @type {(code: string) => Language} */
export const readLanguage = (code) => JSON.parse(read(`./${code}.json`));

export const languageCodes = () =>
  readdirSync(FOLDER).flatMap((name) => /^(.*)\.json$/.exec(name)?.[1] ?? []);

/** @param {Iterable<number>} values */
const sum = (values) => [...values].reduce((total, value) => total + value, 0);

/** @param {Map<string, number>} counts */
function joinContractions(counts) {
  /** @param {string} word */
  const countOf = (word) => counts.get(word) ?? 0;
  for (const { ending, stems } of CONTRACTIONS) {
    const share = countOf(`'${ending}`) / sum(stems.split(" ").map(countOf));
    for (const stem of stems.split(" ")) counts.set(`${stem}'${ending}`, share * countOf(stem));
    counts.delete(ending);
  }
  counts.set("can't", countOf("'t") - sum(NEGATED.map(countOf)));
  for (const stem of NEGATED) {
    counts.set(`${stem}'t`, countOf(stem));
    counts.delete(`${stem}t`);
    if (stem !== "won") counts.delete(stem);
  }
}

/**
 * A slip of the gaze must not utter an insult. Such words can still be spelled, and are then learned.
 * @param {Vocabulary} vocabulary
 */
async function insultsOf({ insults = [], harmless = [] }) {
  if (Array.isArray(insults)) return new Set(insults);
  /** @type {{ cuss: Record<string, number> }} */
  const { cuss } = await import(insults);
  return new Set(Object.keys(cuss).filter((word) => cuss[word] === 2 && !harmless.includes(word)));
}

/**
 * The words that the language's keys can type, each with its count in speech, commonest first.
 * @param {Language} language
 */
async function spokenWords({ code, signs, vocabulary }) {
  /** @type {string[]} */
  const list = JSON.parse(read(vocabulary.list));
  for (const [word, rank] of Object.entries(vocabulary.missing ?? {})) list.splice(rank - 1, 0, word);
  const counts = new Map(
    list.map((word, index) => /** @type {const} */ ([word, HIGHEST_COUNT / (index + 1)])).reverse(),
  );
  if (code === "en") joinContractions(counts);
  const letter = `[a-z${signs.toLowerCase().replace(/\P{L}/gu, "")}]`;
  const typeable = new RegExp(`^${letter}+(['-]${letter}+)*${code === "en" ? "" : "'?"}$`, "u");
  const insults = await insultsOf(vocabulary);
  const words = [...counts].filter(([word]) => typeable.test(word) && !insults.has(word));
  return words.sort((a, b) => b[1] - a[1]).slice(0, MOST_WORDS);
}

/**
 * For each word, the counts of the words that follow it in writing.
 * @param {string} table
 */
function writtenPairs(table) {
  /** @type {Map<string, Map<string, number>>} */
  const pairs = new Map();
  for (const [, first = "", second = "", count] of table.matchAll(/(\S+) (\S+) (\d+)/g))
    pairs.set(first, (pairs.get(first) ?? new Map()).set(second, Number(count)));
  return pairs;
}

/**
 * A contraction is followed by what follows its last word.
 * @param {string} word
 */
function lastWordOf(word) {
  const [, ending] = word.split("'");
  return ending ? (CONTRACTIONS.find((each) => each.ending === ending)?.meaning ?? "not") : word;
}

/** @returns {Promise<import("../../www/speller/text/prediction.js").Lexicon>} */
export async function buildLexicon(code = "en") {
  const language = readLanguage(code);
  const spoken = await spokenWords(language);
  const known = new Map(spoken.map(([word, count], index) => [word, { index, count, written: 0 }]));
  const pairs = writtenPairs(language.vocabulary.pairs ? read(language.vocabulary.pairs) : "");
  for (const [word, count] of [...pairs.values()].flatMap((followers) => [...followers])) {
    const entry = known.get(word);
    if (entry) entry.written += count;
  }

  /** @param {string} word */
  function followersOf(word) {
    const followers = [...(pairs.get(lastWordOf(word)) ?? [])].flatMap(([next, together]) => {
      const entry = known.get(next);
      return entry
        ? { index: entry.index, weight: together * (entry.count / entry.written) ** ADAPTATION }
        : [];
    });
    const kept = followers.sort((a, b) => b.weight - a.weight).slice(0, MOST_FOLLOWERS);
    const total = sum(kept.map(({ weight }) => weight));
    return kept.flatMap(({ index, weight }) => [index, Math.ceil((1000 * weight) / total)]);
  }

  /** @param {string} word */
  const capitals = (word) => word.replaceAll("ß", "ẞ").toUpperCase();
  return { words: spoken.map(([word, count]) => [capitals(word), Math.round(count), ...followersOf(word)]) };
}

export function buildNotices() {
  const parts = languageCodes().flatMap((code) => {
    const { name, vocabulary } = readLanguage(code);
    return vocabulary.notices.map((path) => `${name}: ${path}\n${"-".repeat(72)}\n${read(path).trim()}`);
  });
  const preface = `The speller's lists of words are adapted from the data below.
The words come from OpenSubtitles, by way of OPUS and zxcvbn-ts, under ODC-BY 1.0
(https://opendatacommons.org/licenses/by/1-0/). The English word pairs come from Wolf Garbe's SymSpell
(MIT), which credits Google Books Ngram data (CC BY 3.0).`;
  // The byte-order mark tells a browser the encoding, which a static host may not.
  return `\ufeff${[preface, ...parts].join("\n\n\n")}\n`;
}

/**
 * Adds notices.txt and each lexicon to the site. `virtual:lexicons` exports the lexicons' addresses.
 * @returns {import("vite").Plugin}
 */
export function lexiconPlugin() {
  return {
    name: "lexicon",
    resolveId: (id) => (id === "virtual:lexicons" ? "\0lexicons" : undefined),
    async load(id) {
      if (id !== "\0lexicons") return undefined;
      this.emitFile({ type: "asset", fileName: "notices.txt", source: buildNotices() });
      const entries = [];
      for (const code of languageCodes()) {
        const source = JSON.stringify(await buildLexicon(code));
        const file = this.emitFile({ type: "asset", name: `lexicon-${code}.json`, source });
        entries.push(`"${code}": import.meta.ROLLUP_FILE_URL_${file}`);
      }
      return `export default { ${entries.join(", ")} };`;
    },
  };
}
