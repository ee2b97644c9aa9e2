/** The phase of the ISFS as it could be foreseen a few seconds earlier, so that an event has no part in its own phase. */
import { median } from '../../dsp/descriptive.js';
import { HINDSIGHT, type Hindsight, hindsightAnalytic } from '../../dsp/hindsight.js';
import { HINDSIGHT_REACH_SECONDS } from '../isfs/phase.js';

export const FORESIGHT = {
  /** The last second that is used lies this far back, since a scorer's onset may be late and wavelets reach ahead. */
  gapSeconds: 4,
  pastSeconds: 80,
  /** The time constant of the running mean that stands for what is hidden. */
  levelSeconds: 200,
  /** Covariances fade to nothing at this lag, which keeps the weights from following the chance of one night. */
  lagSeconds: 120,
} as const;

const { gapSeconds, pastSeconds, levelSeconds, lagSeconds } = FORESIGHT;

/** Solves for a symmetric Toeplitz matrix with this first row, by Levinson's recursion. */
export function solveToeplitz(row: ArrayLike<number>, right: ArrayLike<number>): Float64Array {
  const solution = new Float64Array(right.length);
  let forward = Float64Array.of(1 / row[0]);
  for (let n = 0; n < right.length; n++) {
    let miss = right[n];
    for (let i = 0; i < n; i++) miss -= row[n - i] * solution[i];
    for (let i = 0; i <= n; i++) solution[i] += miss * forward[n - i];
    const last = forward;
    const error = last.reduce((total, value, i) => total + row[n + 1 - i] * value, 0);
    forward = new Float64Array(n + 2).map(
      (_, i) => ((last[i] ?? 0) - error * (last[n + 1 - i] ?? 0)) / (1 - error ** 2),
    );
  }
  return solution;
}

/** About the mean of the past, and 0 where it is hidden. */
function deviationsOf(envelopeUv: Float32Array, hidden: Uint8Array): Float64Array {
  const isKept = (second: number): boolean => !hidden[second] && Number.isFinite(envelopeUv[second]);
  const cap = HINDSIGHT.capTimesMedian * median(envelopeUv.filter((_, second) => isKept(second)));
  const deviations = new Float64Array(envelopeUv.length);
  for (let second = 0, level = 0, count = 0; second < deviations.length; second++) {
    if (!isKept(second)) continue;
    const value = Math.min(envelopeUv[second], cap);
    level += (value - level) / Math.min(++count, levelSeconds);
    deviations[second] = value - level;
  }
  return deviations;
}

export function covariancesOf(deviations: Float64Array): Float64Array {
  const products = new Float64Array(lagSeconds);
  for (let second = 0; second < deviations.length; second++) {
    const value = deviations[second];
    const lags = value === 0 ? 0 : Math.min(lagSeconds, second + 1);
    for (let lag = 0; lag < lags; lag++) products[lag] += value * deviations[second - lag];
  }
  return products.map((product, lag) => product * (1 - lag / lagSeconds));
}

const CENTRE = HINDSIGHT_REACH_SECONDS;
/** What hindsight makes of one raised second, which lies at `CENTRE`. */
const RESPONSE = hindsightAnalytic(new Float64Array(2 * CENTRE + 1).fill(1).fill(2, CENTRE, CENTRE + 1), () => true);

/** Wiener's weights: those that best give this part of hindsight from the past, the latest second first. */
function weightsFor(response: Float64Array, covariances: Float64Array): Float64Array {
  const shared = new Float64Array(pastSeconds).map((_, back) =>
    response.reduce((total, gain, i) => total + gain * (covariances[Math.abs(gapSeconds + back + CENTRE - i)] ?? 0), 0),
  );
  return solveToeplitz(covariances, shared);
}

/**
 * Element k is foreseen from second k - `gapSeconds` and those before it, by weights that are fitted to this night's own
 * rhythm. It is NaN where it is not wanted, or nothing of that past is left.
 *
 * @param envelopeUv One-second means.
 * @param hidden Not 0 for a second that must not count. `wanted` is a flag a second too.
 */
export function foresightOf(envelopeUv: Float32Array, hidden: Uint8Array, wanted: Uint8Array): Hindsight {
  const deviations = deviationsOf(envelopeUv, hidden);
  const covariances = covariancesOf(deviations);
  const realWeights = weightsFor(RESPONSE.real, covariances);
  const imagWeights = weightsFor(RESPONSE.imag, covariances);
  const real = new Float64Array(deviations.length).fill(NaN);
  const imag = real.slice();
  for (let second = gapSeconds; second < real.length; second++) {
    const latest = second - gapSeconds;
    const count = wanted[second] ? Math.min(pastSeconds, latest + 1) : 0;
    let x = 0;
    let y = 0;
    for (let back = 0; back < count; back++) {
      x += realWeights[back] * deviations[latest - back];
      y += imagWeights[back] * deviations[latest - back];
    }
    if (x === 0 && y === 0) continue;
    real[second] = x;
    imag[second] = y;
  }
  return { real, imag };
}
