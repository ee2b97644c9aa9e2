/** The people that a trial needs for its primary endpoint. */
import { known, knownMean } from '../../cohort/known.js';
import { type Sample, sampleFrom } from '../../cohort/statistics/contrasts.js';
import { differenceIn } from '../../cohort/statistics/responses/comparison.js';
import { Random } from '../../dsp/random.js';
import { type PlannedTest, peopleNeeded, tTestPower } from '../../stats/power.js';
import { pooledSd, summarise } from '../../stats/t-test.js';
import { type OldNight, People } from './people.js';
import type { Question } from './question.js';

export const TRIAL_DESIGNS = ['within-night', 'crossover', 'parallel'] as const;
export const NIGHTS_PER_CONDITION = [1, 2, 3];

type TrialDesign = (typeof TRIAL_DESIGNS)[number];

export interface SampleSize {
  readonly design: TrialDesign;
  /** To enrol in all, with those who will drop out. NaN when it cannot be told. */
  readonly people: number;
  /** Of those, the people who must finish. */
  readonly finishing?: number;
  readonly nightsPerPerson: number;
  /** With so many enrolled. People come in whole numbers, so a small trial may have well over the power asked for. */
  readonly expectedPower?: number;
}

export const RESAMPLED = {
  people: 2000,
  trials: 500,
  /** In a larger trial people's means are as good as normal, and the t-test's own power holds. */
  mostPeople: 100,
} as const;

/** A crossover has two orders, and a parallel trial two arms. */
const stepOf = (design: TrialDesign): number => (design === 'within-night' ? 1 : 2);

/** With fewer, not even the most extreme of all permutations has so small a p, and no map can show anything. */
export function fewestPeople(design: TrialDesign, alpha: number): number {
  if (design !== 'parallel') return stepOf(design) * Math.ceil((1 - Math.log2(alpha)) / stepOf(design));
  let inEachArm = 1;
  for (let splits = 2; 2 / splits > alpha; inEachArm++) splits *= (4 * inEachArm + 2) / (inEachArm + 1);
  return 2 * inEachArm;
}

function trialSample(design: TrialDesign, count: number): Sample {
  const people = [...Array(count).keys()];
  if (design === 'parallel') return sampleFrom([0, 1].map((arm) => people.filter((person) => person % 2 === arm)));
  return sampleFrom([people], design === 'crossover' ? [people.map((person) => (person % 2 ? 1 : -1))] : []);
}

/**
 * The test of the orders' difference in a crossover is one of two samples, with twice the effect.
 * @param effectSize Over the SD of a person's result.
 */
const plannedTest = (design: TrialDesign, effectSize: number, alpha: number): PlannedTest => ({
  design: design === 'within-night' ? 'paired' : 'two-sample',
  effectSize: design === 'crossover' ? 2 * effectSize : effectSize,
  alpha,
});

const powerWith = (people: number, design: TrialDesign, effectSize: number, { alpha }: Question): number =>
  tTestPower(people / stepOf(design), plannedTest(design, effectSize, alpha));

/** By the t-test's power. */
const finishingNeeded = (design: TrialDesign, effectSize: number, { power, alpha }: Question): number =>
  Math.max(
    stepOf(design) * peopleNeeded({ ...plannedTest(design, effectSize, alpha), power }),
    fewestPeople(design, alpha),
  );

/**
 * Real responses are not normal, so whole trials of about the right size are drawn and put to the study's own test.
 * This is the effect size at which the t-test has the power that is found there.
 * @param arms What is tested of many people, in each arm or in the only group.
 */
function resampledEffectSize(
  design: TrialDesign,
  arms: readonly number[][],
  question: Question,
  random: Random,
): number {
  const [first, second] = arms.map((values) => summarise(known(values)));
  const usable = first.n / arms[0].length;
  const perResult = arms.length > 1 ? (first.mean - second.mean) / pooledSd(first, second) : first.mean / first.sd;
  let effectSize = Math.abs(perResult) * Math.sqrt(usable);
  const count = finishingNeeded(design, effectSize, question);
  if (!(count <= RESAMPLED.mostPeople)) return effectSize;
  const sample = trialSample(design, count);
  let found = 0;
  for (let trial = 0; trial < RESAMPLED.trials; trial++) {
    const values = sample.labels.map((arm) => arms[arm][random.integer(arms[arm].length)]);
    if (differenceIn(sample, values).p <= question.alpha) found++;
  }
  const power = found / (RESAMPLED.trials + 1);
  for (let factor = 2; factor > 1.002; factor = Math.sqrt(factor)) {
    const planned = powerWith(count, design, effectSize, question);
    effectSize = planned < power ? effectSize * factor : effectSize / factor;
  }
  return effectSize;
}

function sizesBy(question: Question, effectSizeIn: (design: TrialDesign, nights: number) => number): SampleSize[] {
  return TRIAL_DESIGNS.flatMap((design) =>
    NIGHTS_PER_CONDITION.map((nights): SampleSize => {
      const effectSize = effectSizeIn(design, nights);
      const finishing = finishingNeeded(design, effectSize, question);
      const people = stepOf(design) * Math.ceil(finishing / (1 - question.dropout) / stepOf(design) - 1e-9);
      const staying = people * (1 - question.dropout);
      const expectedPower = Number.isFinite(staying) ? powerWith(staying, design, effectSize, question) : NaN;
      return {
        design,
        people,
        finishing,
        nightsPerPerson: design === 'crossover' ? 2 * nights : nights,
        expectedPower,
      };
    }),
  );
}

/** An outcome has one value a night, so shams within the night cannot test it. */
function outcomeSizes(question: Question, { sd, correlation }: NonNullable<Question['outcome']>): SampleSize[] {
  const [ofPeople, ofNights, ofEffect] = [correlation * sd ** 2, (1 - correlation) * sd ** 2, question.effectSd ** 2];
  return sizesBy(question, (design, nights) => {
    const variance = {
      'within-night': NaN,
      crossover: (2 * ofNights) / nights + ofEffect,
      // The effect varies in one arm of the two.
      parallel: ofPeople + ofNights / nights + ofEffect / 2,
    }[design];
    return question.effect / Math.sqrt(variance);
  });
}

/** @param shamShare Within a night; a protocol without both kinds of trigger is taken at half and half. */
export function sampleSizes(old: readonly OldNight[], question: Question, shamShare: number): SampleSize[] {
  if (question.outcome) return outcomeSizes(question, question.outcome);
  const random = new Random(1);
  const people = new People(old, question, random);
  const share = shamShare > 0 && shamShare < 1 ? shamShare : 0.5;
  return sizesBy(question, (design, nights) => {
    if (design !== 'within-night' && !people.differ) return NaN;
    const draw = {
      'within-night': () => people.withinNights(nights, share),
      crossover: () => people.inCrossover(nights),
      parallel: () => people.inArm(nights),
    }[design];
    const drawn = Array.from({ length: RESAMPLED.people }, draw);
    // The chance mean of these people must not count as effect.
    const centre = knownMean(drawn.map(({ unstimulated }) => unstimulated));
    const arms = (design === 'parallel' ? [1, 0] : [1]).map((dose) =>
      drawn.map(({ unstimulated, effect }) => unstimulated - centre + dose * effect),
    );
    return resampledEffectSize(design, arms, question, random);
  });
}
