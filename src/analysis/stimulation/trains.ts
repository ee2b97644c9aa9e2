/** A trial as the tests take it: one trigger, or a train of them. */
import { groupedBy } from '../../core/grouped-by.js';
import { mean } from '../../dsp/descriptive.js';
import type { ResponseMeasures } from './responses.js';
import type { Condition } from './trials.js';

export const TRACES = ['evokedUv', 'sigmaUv', 'power'] as const;

export interface MeasuredTrial extends Readonly<Record<(typeof TRACES)[number], Float32Array | null>> {
  readonly condition: Condition;
  /** NaN for a mark that has no target. */
  readonly aimDeg: number;
  readonly cue: string | null;
  readonly train: number;
  /** Each of `BEFORE`, for the first trigger of its train: the later ones come after a response. */
  readonly before: readonly number[];
  /** On the featured channel, as the traces are. */
  readonly measures: ResponseMeasures;
  /** On each channel that has a signal. */
  readonly channels: readonly ResponseMeasures[];
}

function meanMeasures(all: readonly ResponseMeasures[]): ResponseMeasures {
  const of = (name: keyof ResponseMeasures): number => mean(all.map((one) => one[name]).filter(Number.isFinite));
  return {
    evokedUv: of('evokedUv'),
    sigmaChangeUv: of('sigmaChangeUv'),
    spindle: of('spindle'),
    arousal: of('arousal'),
  };
}

/** Null where no trial has the trace. @param weights One for each trial; all alike, if none are given. */
export function meanTrace(
  trials: readonly MeasuredTrial[],
  trace: (typeof TRACES)[number],
  weights?: readonly number[],
): Float32Array | null {
  let totals: Float64Array | null = null;
  let totalWeight = 0;
  for (const [index, { [trace]: values }] of trials.entries()) {
    if (!values) continue;
    const weight = weights?.[index] ?? 1;
    totals ??= new Float64Array(values.length);
    for (let i = 0; i < values.length; i++) totals[i] += weight * values[i];
    totalWeight += weight;
  }
  return totals && Float32Array.from(totals, (total) => total / totalWeight);
}

function merged(members: readonly MeasuredTrial[]): MeasuredTrial {
  const [first] = members;
  if (members.length === 1) return first;
  const [evokedUv, sigmaUv, power] = TRACES.map((trace) => meanTrace(members, trace));
  return {
    ...{ ...first, evokedUv, sigmaUv, power },
    measures: meanMeasures(members.map(({ measures }) => measures)),
    channels: first.channels.map((_, channel) => meanMeasures(members.map(({ channels }) => channels[channel]))),
  };
}

/** One trial for each train, with the mean of its triggers' responses. */
export function trainsOf(trials: readonly MeasuredTrial[]): MeasuredTrial[] {
  return groupedBy(trials, ({ condition, train }) => `${condition} ${train}`).map(merged);
}

/** Each trial's `before`, less the mean of its set. What is not known counts as that mean. */
export function centredBefore(trials: readonly MeasuredTrial[]): { means: number[]; rows: number[][] } {
  const means = (trials.at(0)?.before ?? []).map((_, k) =>
    mean(trials.map(({ before }) => before[k]).filter(Number.isFinite)),
  );
  return { means, rows: trials.map(({ before }) => before.map((value, k) => value - means[k] || 0)) };
}
