/** The blinding index of Bang, Ni and Davis 2004, for the guesses that were made in one condition. */
import { mean, sum } from '../dsp/descriptive.js';
import { normalQuantile } from './distributions.js';

export type GuessOutcome = 'right' | 'wrong' | 'unsure';

export interface BlindingIndex {
  /** It is 1 if every guess is right, and 0 if they are right as often as by chance. */
  readonly value: number;
  /** Of 95%, by the normal approximation. NaN where everyone guessed equally well, which leaves no spread to go by. */
  readonly interval: readonly [low: number, high: number];
}

/** Below this a standard error is rounding. */
const NO_SPREAD = 1e-12;

/**
 * With two conditions it is the share of right guesses less that of wrong ones. With more, the wrong ones weigh so much
 * less that chance still gives 0. A person's guesses are one cluster, which with one each gives Bang's variance.
 * @param people Each one's guesses.
 */
export function blindingIndex(people: readonly (readonly GuessOutcome[])[], conditionCount: number): BlindingIndex {
  const wrong = -1 / (conditionCount - 1);
  const scoreOf: Record<GuessOutcome, number> = { right: 1, wrong, unsure: 0 };
  const scores = people.map((own) => own.map((outcome) => scoreOf[outcome]));
  const all = scores.flat();
  const value = mean(all);
  const errorOf = (clusters: readonly (readonly number[])[]): number =>
    Math.sqrt(sum(clusters.map((own) => (sum(own) - own.length * value) ** 2))) / all.length;
  // Among few people, the clusters often come out tighter than single guesses by mere chance.
  const error = Math.max(errorOf(scores), errorOf(all.map((score) => [score])));
  const reach = error > NO_SPREAD ? normalQuantile(0.975) * error : NaN;
  return { value, interval: [Math.max(wrong, value - reach), Math.min(1, value + reach)] };
}
