// Which word is being written: an interpolated bigram model of the language and of the user's own text.

import type { Typing } from "../../profiles/index.js";
import { capitals, lettersOf, openWord, SENTENCE_START, wordsOf } from "./words.js";

export interface Lexicon {
  /** Commonest first: a word, its count, and then the index and weight of each word that often follows it. */
  words: [word: string, count: number, ...followers: number[]][];
}

/** Chances, given what has been spelled of the open word. */
export interface Forecast {
  /** What has been spelled. */
  open: string;
  /** The likeliest words that it may become, likeliest first. */
  words: Map<string, number>;
  /** The character that comes next, which is a space if the word is whole. They add up to 1. */
  next: Map<string, number>;
}

type Counts = Map<string, number>;

/** Words and their shares of one source, which add up to 1. */
type Vocabulary = { word: string; letters: string; chance: number }[];

/**
 * The share of the probability that a source takes from the more general ones below it. It is half of
 * `most` when the source holds `halfAt` observations.
 */
const SHARES = {
  commonPairs: { most: 0.7, halfAt: 10 },
  ownWords: { most: 0.3, halfAt: 300 },
  ownPairs: { most: 0.6, halfAt: 4 },
};

function shareOf({ most, halfAt }: { most: number; halfAt: number }, observations: number): number {
  return (most * observations) / (observations + halfAt);
}

function add(counts: Counts, name: string, amount: number): void {
  counts.set(name, (counts.get(name) ?? 0) + amount);
}

function countsOf(words: string[]): Counts {
  const counts: Counts = new Map();
  for (const word of words) add(counts, word, 1);
  return counts;
}

const totalOf = (counts: Counts): number => [...counts.values()].reduce((sum, count) => sum + count, 0);

function vocabularyOf(counts: Counts): Vocabulary {
  const total = totalOf(counts);
  return Array.from(counts, ([word, count]) => ({ word, letters: lettersOf(word), chance: count / total }));
}

/** Stands for a word that is not to be learned, so that its neighbours make no pair. */
const DOUBTED = "?";

const isWord = (word: string): boolean => word !== SENTENCE_START && word !== DOUBTED;

export class Predictor {
  readonly #lexicon: Lexicon["words"];
  readonly #common: Vocabulary;
  /** Words such as the French L', which the next follows with no space. */
  readonly #elisions: string[];

  /** Without a lexicon it knows only the user's own words. */
  constructor({ words }: Lexicon = { words: [] }) {
    this.#lexicon = words;
    this.#common = vocabularyOf(new Map(words.map(([word, count]) => [word, count])));
    this.#elisions = words.flatMap(([word]) => (word.endsWith("'") ? word : []));
  }

  /**
   * How the text goes on, with at most `wanted` words. The user's own words are counted afresh from their
   * text, so a word that was deleted is forgotten.
   */
  forecast(typing: Typing, wanted: number): Forecast {
    const open = this.#split(openWord(typing.text)).at(-1) ?? "";
    const prefix = lettersOf(capitals(open));
    const written = this.#written(typing, typing.text.slice(0, typing.text.length - open.length));

    const words: Counts = new Map();
    const next: Counts = new Map();
    let left = 1;
    for (const { vocabulary, share } of this.#sources(written)) {
      // Ranking the whole lexicon would take a whole frame. Only its commonest words can win unaided.
      let room = vocabulary === this.#common ? wanted : Infinity;
      for (const { word, letters, chance } of vocabulary) {
        if (!letters.startsWith(prefix)) continue;
        add(next, letters[prefix.length] ?? " ", left * share * chance);
        if (room-- > 0 || words.has(word)) add(words, word, left * share * chance);
      }
      left *= 1 - share;
    }
    const total = totalOf(next);
    const scaled = (entries: [string, number][]): Counts =>
      new Map(entries.map(([name, chance]) => [name, chance / total]));
    const likeliest = [...words].sort((a, b) => b[1] - a[1]).slice(0, wanted);
    return { open, words: scaled(likeliest), next: scaled([...next]) };
  }

  /** An elision and what follows it, or else the word alone. */
  #split(word: string): string[] {
    const length = this.#elisions.find((elision) => capitals(word).startsWith(elision))?.length;
    return length ? [word.slice(0, length), word.slice(length)] : [word];
  }

  /**
   * The user's words in order. A message may have been cleared because it was wrong, so one of its words
   * counts only if it was also spoken, copied or written again.
   */
  #written({ earlier = [], said = [], phrases = [] }: Typing, text: string): string[] {
    const wordsIn = (messages: readonly string[]): string[] =>
      messages.flatMap(wordsOf).flatMap((word) => (isWord(word) ? this.#split(word).filter(isWord) : word));
    const [cleared, standing] = [wordsIn(earlier), wordsIn([...phrases, text])];
    const uses = countsOf([...cleared, ...standing, ...wordsIn(said)]);
    return [...cleared.map((word) => ((uses.get(word) ?? 0) > 1 ? word : DOUBTED)), ...standing];
  }

  /** The most specific first. */
  #sources(written: string[]): { vocabulary: Vocabulary; share: number }[] {
    const previous = written.at(-1);
    const own = written.filter(isWord);
    const ownFollowers = written.filter((word, at) => isWord(word) && written[at - 1] === previous);
    const followers = this.#followersOf(previous);
    return [
      {
        vocabulary: vocabularyOf(countsOf(ownFollowers)),
        share: shareOf(SHARES.ownPairs, ownFollowers.length),
      },
      { vocabulary: vocabularyOf(countsOf(own)), share: shareOf(SHARES.ownWords, own.length) },
      { vocabulary: vocabularyOf(followers), share: shareOf(SHARES.commonPairs, followers.size) },
      { vocabulary: this.#common, share: 1 },
    ];
  }

  #followersOf(previous: string | undefined): Counts {
    const [, , ...pairs] = this.#lexicon.find((entry) => entry[0] === previous) ?? ["", 0];
    const followers: Counts = new Map();
    for (let at = 0; at < pairs.length; at += 2) {
      const [index = NaN, weight = 0] = pairs.slice(at, at + 2);
      followers.set(this.#lexicon[index]?.[0] ?? "", weight);
    }
    return followers;
  }
}
