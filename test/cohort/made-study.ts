/** Studies whose every response is given, so that their tests can be worked out by hand. */
import type { MeasuredTrial } from '../../src/analysis/stimulation/trains.js';
import { responsesOf } from '../../src/cohort/nights/responses.js';
import type { MeasuredNight } from '../../src/cohort/nights/run.js';
import { spreadOf } from '../../src/cohort/nights/spread.js';
import type { StudyNightSummary } from '../../src/cohort/nights/summary.js';
import { trial } from '../analysis/measures/made-trials.js';
import { drawNights } from './drawn.js';

const [BLANK] = drawNights({ seed: 1, groups: { all: 1 }, channels: 1, measures: [] });
export const CHANNELS = Object.keys(BLANK.summary.positions);

export const stim = (value: number, aimDeg = 0, more: Partial<MeasuredTrial> = {}) =>
  trial('stim', value, { aimDeg, ...more });
export const sham = (value: number, aimDeg = 0, more: Partial<MeasuredTrial> = {}) =>
  trial('sham', value, { aimDeg, ...more });

const apart = (trials: readonly MeasuredTrial[]) => trials.map((one, train) => ({ ...one, train }));

export const summed = (trials: readonly MeasuredTrial[]) => responsesOf(apart(trials), CHANNELS);

/** @param place The person, the night, and any condition and group, such as `p1 2 sham`. */
export function night(
  place: string,
  trials: readonly MeasuredTrial[],
  more: Partial<StudyNightSummary> = {},
): MeasuredNight {
  const [subject, label, condition, group = 'all'] = place.split(' ');
  const own = { responses: summed(trials), spread: spreadOf([apart(trials)], CHANNELS), triggerCount: trials.length };
  return {
    ...{ ...BLANK, subject, night: label, group },
    covariates: condition && condition !== '-' ? { condition } : {},
    summary: { ...BLANK.summary, rules: 'usual', ...own, ...more },
  };
}
