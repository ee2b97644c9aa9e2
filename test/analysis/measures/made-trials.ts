/** Trials whose every number is given. */
import { BEFORE } from '../../../src/analysis/stimulation/before.js';
import type { MeasuredTrial } from '../../../src/analysis/stimulation/trains.js';

export const times = <Value>(count: number, make: (i: number) => Value) =>
  Array.from({ length: count }, (_, i) => make(i));

/** The first of `BEFORE`, with 0 for the rest. */
export const before = (...values: number[]) => BEFORE.map((_, k) => values[k] ?? 0);

/** Its evoked response and its change in sigma are both `value`. */
export function trial(condition: 'stim' | 'sham', value: number, more: Partial<MeasuredTrial> = {}): MeasuredTrial {
  const measures = { evokedUv: value, sigmaChangeUv: value, spindle: 0, arousal: 0, ...more.measures };
  const traces = { evokedUv: null, sigmaUv: null, power: null };
  const unplaced = { condition, aimDeg: 0, cue: null, train: 0, before: before() };
  return { ...unplaced, ...traces, ...more, measures, channels: [measures] };
}
