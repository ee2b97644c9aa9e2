/** Stages a whole night with the live stager's network and the benefit of hindsight. */
import { STAGES, type Stage } from '../core/stage.js';
import type { Known } from './fields.js';
import { Network, type NetworkModel } from './kernels/network.js';
import { RemSigns } from './kernels/rem-signs.js';
import { StageFeatures } from './kernels/stage-features.js';

export const EPOCH_SECONDS = 30;

type Seconds = readonly Known<'spectrum' | 'eyesAndChin'>[];

/** The network's verdict changes slowly, so it is asked this often. */
const STRIDE = 3;
/** It lags by about this, whichever way it reads the night. */
const LAG_SECONDS = 6;
/** What is added to the log chance of N2 and N3 while the eyes and the chin show REM. */
const REM_SIGNS_AGAINST = -3;
/** The network learnt from more N2, and more that is no EEG, than a night has. This is added to the log chance of each of `STAGES`. */
const LEANING = [0, 0.3, 0, 0.6, 0.7, -2];

/** What it costs, in log chance, to go from each of `STAGES` (rows) to each. Sleep deepens by steps, and ends at once. */
const CHANGE_COSTS = [
  [0, 0.7, 1.8, 5, 4, 3],
  [0.7, 0, 0.6, 5, 2.5, 3],
  [1.2, 1.2, 0, 0.8, 2.2, 3],
  [1.5, 2.5, 0.8, 0, 4, 3],
  [1.8, 2, 2.2, 5, 0, 3],
  [3, 3, 3, 3, 3, 0],
];

/** The mean log chance of each stage in each epoch; null for an epoch that is mostly unusable. */
function epochEvidence(seconds: Seconds, model: NetworkModel, levelHours?: number): (number[] | null)[] {
  const [network, features, signs] = [new Network(model), new StageFeatures(levelHours), new RemSigns()];
  const epochCount = Math.ceil(seconds.length / EPOCH_SECONDS);
  const epochs = Array.from({ length: epochCount }, () => ({ totals: STAGES.map(() => 0), count: 0, usable: 0 }));
  seconds.forEach(({ spectrum }, index) => (epochs[Math.floor(index / EPOCH_SECONDS)].usable += spectrum ? 1 : -1));
  // The first reading only teaches the features this night's own levels.
  for (const [reading, direction] of [-1, 1, -1].entries()) {
    for (let step = 0; step < seconds.length; step++) {
      const index = direction > 0 ? step : seconds.length - 1 - step;
      const rem = signs.next(seconds[index].eyesAndChin);
      const values = features.next(seconds[index].spectrum, signs);
      const epoch = epochs[Math.floor((index - direction * LAG_SECONDS) / EPOCH_SECONDS)] as
        (typeof epochs)[0] | undefined;
      if (reading === 0 || step % STRIDE !== 0 || !values || !epoch) continue;
      network.chances(values).forEach((chance, stage) => {
        const against = rem && ['N2', 'N3'].includes(STAGES[stage]) ? REM_SIGNS_AGAINST : 0;
        epoch.totals[stage] += Math.log(chance + 1e-3) + against + LEANING[stage];
      });
      epoch.count++;
    }
  }
  return epochs.map(({ totals, count, usable }) =>
    count > 0 && usable > 0 ? totals.map((total) => total / count) : null,
  );
}

/** The likeliest course of the night, by Viterbi's algorithm. */
function likeliestCourse(evidence: readonly (number[] | null)[]): number[] {
  const best = (values: number[]): number => values.indexOf(Math.max(...values));
  let scores = STAGES.map(() => 0);
  const origins = evidence.map((logChances) => {
    const from = scores.map((_, to) => best(scores.map((score, stage) => score - CHANGE_COSTS[stage][to])));
    scores = from.map((stage, to) => scores[stage] - CHANGE_COSTS[stage][to] + (logChances?.[to] ?? 0));
    return from;
  });
  const course = new Array<number>(evidence.length);
  for (let epoch = evidence.length - 1, stage = best(scores); epoch >= 0; stage = origins[epoch--][stage]) {
    course[epoch] = stage;
  }
  return course;
}

/** The stage of each epoch. The night is read forwards and backwards, so that a change of stage is placed without lag. */
export function hindsightStages(seconds: Seconds, model: NetworkModel, levelHours?: number): Stage[] {
  const evidence = epochEvidence(seconds, model, levelHours);
  return likeliestCourse(evidence).map((stage, epoch) => (evidence[epoch] ? STAGES[stage] : '?'));
}
