/** Which scoring of a night counts. */
import { listed } from '../core/wording.js';
import { byHandWork, coverageOf, isLookingKnown, isWhole, progressInWords, shareInWords } from '../scoring/coverage.js';
import { type Scoring, scorerKey } from '../scoring/scoring.js';
import { surveyScorings } from '../scoring/store.js';
import type { Night } from './ledger/state.js';

interface Saved {
  readonly file: string;
  readonly scoring: Scoring;
}

export interface NightScorings {
  readonly saved: readonly Saved[];
  /** One, the two of a consensus, or none. */
  readonly counting: readonly Saved[];
  /** What the keeper should know of that, unless nobody has scored the night at all. */
  readonly doubts: readonly string[];
}

export function describeScoring({ scoring }: Saved): string {
  const progress =
    scoring.startedFrom === 'blank' ? shareInWords(coverageOf(scoring).stagedShare) : progressInWords(scoring);
  return `${scoring.scorer} (${progress})`;
}

/** Unless the keeper has chosen, it is the whole scoring with the most hand work. */
export function scoringsOf({ scorers }: Night, archive: string): NightScorings {
  const { found: saved, problems } = surveyScorings(archive);
  const told = (counting: readonly Saved[], doubt: string | false): NightScorings => ({
    saved,
    counting,
    doubts: doubt ? [...problems, doubt] : problems,
  });
  if (scorers) {
    const chosen = scorers.flatMap((name) =>
      saved.filter(({ scoring }) => scorerKey(scoring.scorer) === scorerKey(name)),
    );
    if (chosen.length < scorers.length)
      return told([], `The scoring of ${listed(scorers)} was chosen, and is gone, so none counts.`);
    const partial = chosen.filter(({ scoring }) => !isWhole(scoring));
    return told(
      chosen,
      partial.length > 0 && `The scoring that counts is not whole: ${listed(partial.map(describeScoring))}.`,
    );
  }
  const ranked = saved.toSorted((a, b) => byHandWork(a.scoring, b.scoring));
  const whole = ranked.filter(({ scoring }) => isWhole(scoring));
  if (whole.length === 0) {
    // An earlier release did not record what was looked at, so such a scoring may well be whole.
    const old = ranked.find(({ scoring }) => !isLookingKnown(scoring) && isWhole({ ...scoring, startedFrom: 'blank' }));
    if (old) return told([old], `The scoring that counts may not be whole: ${describeScoring(old)}.`);
    return told([], saved.length > 0 && `No scoring is whole, so none counts: ${listed(saved.map(describeScoring))}.`);
  }
  const names = whole.map(({ scoring }) => scoring.scorer);
  return told(
    [whole[0]],
    whole.length > 1 &&
      `${listed(names)} have scored it. ${names[0]} counts unless the keeper chooses, as nobody has judged more of it.`,
  );
}
