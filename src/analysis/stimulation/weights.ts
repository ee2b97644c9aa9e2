/** Makes a night's stimuli and shams comparable, or says why they are not. */
import { groupedBy } from '../../core/grouped-by.js';
import { mean, sum } from '../../dsp/descriptive.js';
import { linear, logistic } from '../../dsp/linear.js';
import { tTwoSided } from '../../stats/distributions.js';
import { fitLogistic } from '../../stats/linear-fit.js';
import { type Balance, type Fairness, differs, inWords, judgeBalance, noControl, smdOf } from './balance.js';
import { BEFORE } from './before.js';
import { type MeasuredTrial, centredBefore } from './trains.js';

/** An adjustment takes this many trials in all, and must leave the worth of this many on each side. */
const TO_ADJUST = { trials: 30, eachSide: 5 } as const;

const isStim = ({ condition }: MeasuredTrial): boolean => condition === 'stim';

/** The indexes of the trials at each target. */
export const strataOf = (trials: readonly MeasuredTrial[]): number[][] =>
  groupedBy([...trials.keys()], (i) => trials[i].aimDeg);

/** `before`, less its mean at the trial's target. */
export function covariatesOf(trials: readonly MeasuredTrial[]): number[][] {
  const rows: number[][] = [];
  for (const stratum of strataOf(trials))
    centredBefore(stratum.map((i) => trials[i])).rows.forEach((row, at) => (rows[stratum[at]] = row));
  return rows;
}

/**
 * Each trial counts by its chance of having been of the other kind (overlap weights, Li, Morgan and Zaslavsky 2018).
 * Both sides then have the same mix of targets and, if adjusted, the same means of all that came before.
 */
export function weightsOf(trials: readonly MeasuredTrial[], adjusted: boolean): number[] {
  const strata = strataOf(trials);
  const chances: number[] = [];
  for (const stratum of strata) {
    const share = mean(stratum.map((i) => Number(isStim(trials[i]))));
    for (const i of stratum) chances[i] = share;
  }
  if (adjusted) {
    const rows = covariatesOf(trials).map((row, i) => [
      ...row,
      ...strata.slice(1).map((own) => Number(own.includes(i))),
    ]);
    const model = fitLogistic(rows, trials.map(isStim), 1e-6);
    rows.forEach((row, i) => (chances[i] = logistic(linear(model, row))));
  }
  return trials.map((trial, i) => (isStim(trial) ? 1 - chances[i] : chances[i]));
}

/** How many trials of equal weight these are worth. */
export const worthOf = (weights: readonly number[]): number =>
  sum(weights) ** 2 / sum(weights.map((weight) => weight ** 2)) || 0;

function balanceOf(trials: readonly MeasuredTrial[]): Balance[] {
  const weights = weightsOf(trials, false);
  const cells = groupedBy([...trials.keys()], (i) => `${trials[i].aimDeg} ${trials[i].condition}`).map((members) => ({
    ...centredBefore(members.map((i) => trials[i])),
    weight: sum(members.map((i) => weights[i])),
    isStim: isStim(trials[members[0]]),
  }));
  const df = trials.length - cells.length;
  const [stimCount, shamCount] = [true, false].map((side) =>
    worthOf(weights.filter((_, i) => isStim(trials[i]) === side)),
  );
  return BEFORE.map(({ name }, k) => {
    const [stim, control] = [true, false].map((side) => {
      const own = cells.filter((cell) => cell.isStim === side && Number.isFinite(cell.means[k]));
      return sum(own.map(({ weight, means }) => weight * means[k])) / sum(own.map(({ weight }) => weight));
    });
    const sd = Math.sqrt(sum(cells.flatMap(({ rows }) => rows.map((row) => row[k] ** 2))) / df);
    const smd = smdOf(stim - control, sd);
    return {
      name,
      stim,
      control,
      smd,
      p: df > 0 ? tTwoSided(smd / Math.sqrt(1 / stimCount + 1 / shamCount), df) : NaN,
    };
  });
}

export function fairnessOf(trials: readonly MeasuredTrial[], isByTheLoop: boolean): Fairness {
  const sides = [true, false].map((side) => trials.filter((trial) => isStim(trial) === side));
  if (sides[0].length === 0) return noControl('there are no stimuli');
  if (!sides[1].some(({ aimDeg }) => sides[0].some((stim) => Object.is(stim.aimDeg, aimDeg))))
    return noControl(sides[1].length === 0 ? 'there are no shams' : 'no target has both stimuli and shams');
  const judged = judgeBalance(balanceOf(trials), isByTheLoop);
  if (judged.verdict !== 'adjusted') return judged;
  const weights = trials.length >= TO_ADJUST.trials ? weightsOf(trials, true) : trials.map(() => 0);
  // Weights that are all small are those of two sets that a combination of the covariates tells apart.
  const worths = [true, false].map((side) => weights.filter((_, i) => isStim(trials[i]) === side));
  if (worths.every((own) => worthOf(own) >= TO_ADJUST.eachSide && sum(own) >= TO_ADJUST.eachSide / 2)) return judged;
  const { balance } = judged;
  const differing = balance.filter(differs);
  if (differing.length > 0)
    return {
      balance,
      verdict: 'unfair',
      note: `Not tested: the moments differ in ${inWords(differing)}, and too few are alike to adjust for that.`,
    };
  const note =
    'There are too few trials to adjust for the EEG before the marks, or to see any but a large difference in it.';
  return { balance, verdict: 'alike', note };
}
