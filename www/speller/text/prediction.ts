// Which word is being written: an interpolated bigram model of English and of the user's own text.

import type { Typing } from "../../profiles/index.js";
import { lettersOf, openWord, SENTENCE_START, wordsOf } from "./words.js";

export interface Lexicon {
  /** A word, its count, and then the index and weight of each word that often follows it. */
  words: [word: string, count: number, ...followers: number[]][];
}

export interface Candidate {
  word: string;
  /** The chances of all candidates add up to 1. */
  chance: number;
}

type Counts = Map<string, number>;

/**
 * The share of the probability that a source takes from the more general ones below it. It is half of
 * `most` when the source holds `halfAt` observations.
 */
const SHARES = {
  englishPairs: { most: 0.7, halfAt: 10 },
  ownWords: { most: 0.3, halfAt: 300 },
  ownPairs: { most: 0.6, halfAt: 4 },
};

function shareOf({ most, halfAt }: { most: number; halfAt: number }, observations: number): number {
  return (most * observations) / (observations + halfAt);
}

function countsOf(words: string[]): Counts {
  const counts: Counts = new Map();
  for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
  return counts;
}

const totalOf = (counts: Counts): number => [...counts.values()].reduce((sum, count) => sum + count, 0);

export class Predictor {
  readonly #lexicon: Lexicon["words"];
  readonly #english: Counts;

  /** Without a lexicon it knows only the user's own words. */
  constructor({ words }: Lexicon = { words: [] }) {
    this.#lexicon = words;
    this.#english = new Map(words.map(([word, count]) => [word, count]));
  }

  /**
   * The words that the text's open word may become, likeliest first. The user's own words are counted
   * afresh from their text, so a word that was deleted is forgotten.
   */
  candidates({ text, earlier = [] }: Pick<Typing, "text" | "earlier">): Candidate[] {
    const open = openWord(text);
    const prefix = lettersOf(open.toUpperCase());
    const written = [...earlier, text.slice(0, text.length - open.length)].flatMap(wordsOf);

    const chances: Counts = new Map();
    let left = 1;
    for (const { counts, share } of this.#sources(written)) {
      const scale = (left * share) / totalOf(counts);
      for (const [word, count] of counts)
        if (lettersOf(word).startsWith(prefix)) chances.set(word, (chances.get(word) ?? 0) + scale * count);
      left *= 1 - share;
    }
    const total = totalOf(chances);
    return Array.from(chances, ([word, chance]) => ({ word, chance: chance / total })).sort(
      (a, b) => b.chance - a.chance,
    );
  }

  /** The most specific first. */
  #sources(written: string[]): { counts: Counts; share: number }[] {
    const previous = written.at(-1);
    const own = written.filter((word) => word !== SENTENCE_START);
    const ownFollowers = written.filter(
      (word, at) => word !== SENTENCE_START && written[at - 1] === previous,
    );
    const followers = this.#followersOf(previous);
    return [
      { counts: countsOf(ownFollowers), share: shareOf(SHARES.ownPairs, ownFollowers.length) },
      { counts: countsOf(own), share: shareOf(SHARES.ownWords, own.length) },
      { counts: followers, share: shareOf(SHARES.englishPairs, followers.size) },
      { counts: this.#english, share: 1 },
    ];
  }

  #followersOf(previous: string | undefined): Counts {
    const [, , ...pairs] = this.#lexicon.find(([word]) => word === previous) ?? ["", 0];
    const followers: Counts = new Map();
    for (let at = 0; at < pairs.length; at += 2) {
      const [index = NaN, weight = 0] = pairs.slice(at, at + 2);
      followers.set(this.#lexicon[index]?.[0] ?? "", weight);
    }
    return followers;
  }
}
