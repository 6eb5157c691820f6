// From what a search found in each file to the settings that the page proposes.

import type { Search } from "./work/searching.js";

export interface Stimulus {
  frequency: number;
  phase: number;
}

export interface Proposal {
  /** By event label, or by target for stored trials. Those without a response are absent. */
  stimuli: Map<string, Stimulus>;
  /** In seconds: where the window should start, and how long the response goes on from there. */
  latency: number;
  duration: number;
}

/** A search, and the frequencies that its file or its user has stated. */
export interface Evidence {
  search: Search;
  stated: Map<string, Stimulus>;
}

/** A response that begins before `PROMPT` seconds has the usual latency, which is known better. */
const [USUAL_LATENCY, PROMPT] = [0.14, 0.4];
/** The longest window is the last of these that fits the response. */
const LONGEST_WINDOWS = [0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.2, 1.6, 2, 2.4, 3, 4];

const quantile = (values: readonly number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 0.5))] ?? NaN;

/** The search places a frequency to within about half of 1 / seconds, and may take a harmonic for it. */
export function agrees(found: number, known: number, seconds: number): boolean {
  const tolerance = Math.max(0.5 / seconds, 0.15);
  return [1, 2, 3, 0.5].some((multiple) => Math.abs(found / multiple - known) < tolerance);
}

/** `undefined` unless there are two targets to choose between. */
function proposeAlone({ search, stated }: Evidence): Proposal | undefined {
  const responses = search.codes.flatMap(({ label, finding: { response } }) =>
    response ? { label, ...response } : [],
  );
  if (responses.length === 0 && !(search.stored && stated.size > 0)) return undefined;
  // The window must suit the slower targets too.
  const start = quantile(
    responses.map((one) => one.start),
    0.75,
  );
  const latency = start > PROMPT ? Math.ceil(10 * start) / 10 : USUAL_LATENCY;
  const end =
    search.stored && responses.length === 0
      ? Infinity
      : quantile(
          responses.map((one) => one.end),
          0.5,
        );
  // A response that lasts nearly as long as a stored trial has not been seen to end.
  const whole = search.stored?.seconds ?? Infinity;
  const duration = (end > 0.75 * whole ? whole : end) - latency;

  const differing = responses.filter(({ label, frequency }) => {
    const known = stated.get(label);
    return !known || !agrees(frequency, known.frequency, duration);
  });
  // A file that states its frequencies is believed, unless most responses contradict it.
  const isBelieved =
    search.stored && stated.size > 0 && (responses.length < 2 || differing.length <= 0.75 * responses.length);
  const stimuli = new Map(stated);
  if (!isBelieved)
    for (const { label, frequency, phase } of differing) stimuli.set(label, { frequency, phase });
  return { stimuli, latency, duration };
}

/**
 * One proposal for each file. Files with the same codes, whose responses do not contradict each other,
 * are taken for one experiment and get the same settings, so that a weak response borrows from the rest.
 */
export function propose(files: readonly Evidence[]): (Proposal | undefined)[] {
  const alone = files.map((file) => ({ ...file, own: proposeAlone(file) }));
  return alone.map(({ search, stated, own }) => {
    const isAlike = (other: (typeof alone)[number]): boolean => {
      const theirs = [...(other.own?.stimuli ?? [])];
      const hasCode = ([label]: [string, Stimulus]): boolean =>
        search.codes.some((code) => code.label === label);
      const clashes = theirs.filter(([label, { frequency }]) => {
        const mine = own?.stimuli.get(label)?.frequency;
        return mine !== undefined && !agrees(mine, frequency, Math.min(own?.duration ?? 1, 2));
      });
      return (
        other.search.stored?.targets === search.stored?.targets &&
        theirs.every(hasCode) &&
        4 * clashes.length <= theirs.length
      );
    };
    const peers = alone.flatMap((other) =>
      other.own && (other.own === own || isAlike(other)) ? other.own : [],
    );
    const stimuli = new Map<string, Stimulus>();
    for (const { label } of search.codes) {
      const votes = peers
        .flatMap((peer) => peer.stimuli.get(label) ?? [])
        .sort((a, b) => a.frequency - b.frequency);
      const [mine, usual] = [own?.stimuli.get(label), votes[(votes.length - 1) >> 1]];
      const isStated = mine !== undefined && mine === stated.get(label);
      const chosen = isStated ? mine : 2 * votes.length >= peers.length ? usual : undefined;
      if (chosen) stimuli.set(label, chosen);
    }
    // A stored target without a trial has no code, but keeps its place.
    for (const [label, stimulus] of stated) if (!stimuli.has(label)) stimuli.set(label, stimulus);
    if (peers.length === 0 || stimuli.size < 2) return undefined;
    const latency = quantile(
      peers.map((peer) => peer.latency),
      0.5,
    );
    const duration =
      quantile(
        peers.map((peer) => peer.latency + peer.duration),
        0.5,
      ) - latency;
    return { stimuli, latency, duration: Math.min(duration, (search.stored?.seconds ?? Infinity) - latency) };
  });
}

/** Up to four windows, the longest of which fits every file's response. */
export function windowsFor(proposals: readonly Proposal[]): number[] {
  const duration = Math.min(...proposals.map((proposal) => proposal.duration));
  const longest = LONGEST_WINDOWS.findLast((seconds) => seconds <= duration) ?? 0.2;
  const parts = [1, 2, 3, 4].map((quarters) => Math.round(5 * quarters * longest) / 20);
  return [...new Set(parts.filter((seconds) => seconds >= 0.2))];
}
