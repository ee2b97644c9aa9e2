/** The limits of the checks of a difference in the ISFS, and of the words that follow from them. */
import { describe, expect, it } from 'vitest';
import type { PlanFile } from '../../src/cohort/plan.js';
import { sizeOf } from '../../src/cohort/statistics/isfs-checks.js';
import { pairsAlike } from '../../src/cohort/statistics/sleep-matching.js';
import { findingsOf } from '../../src/report/study/findings.js';
import { maskingCaution } from '../../src/report/study/isfs-checks.js';
import { times } from '../analysis/measures/made-trials.js';
import { concluded } from './concluded.js';
import { BOTH_ORDERS, type Drawing, drawNights } from './drawn.js';

describe('the checks', () => {
  function study(drawing: Partial<Drawing> = {}, plan: PlanFile = {}) {
    const nights = drawNights({ seed: 1, groups: { control: 10, patient: 10 }, channels: 1, ...drawing });
    const [channel] = Object.keys(nights[0].summary.positions);
    const withValues = nights.map((night, i) => {
      const isCase = Number(night.group === 'patient');
      const at = (site: string, value: number) => [[site, value + (Math.sin(i * i) * value) / 20] as const];
      const ofIsfs = at(channel, 5 + 5 * isCase);
      const measures = {
        ...{ isfs_strength: ofIsfs, isfs_strength_masked: ofIsfs, isfs_r2: ofIsfs, isfs_peak_hz: ofIsfs },
        ...{ arousal_index: at('', 10), bout_masked_percent: at('', 10 + 30 * isCase) },
      };
      const byMinutes = times(24, (bin) => (bin < [2, 4, 6, 12][Math.min(i, 3)] ? Math.sin(i) : NaN));
      const curves = { isfs_strength_by_minutes: [[channel, byMinutes] as const] };
      return { ...night, summary: { ...night.summary, measures, curves } };
    });
    return concluded(withValues, { test: 'student', ...plan });
  }

  it('take the N2 that four in five have, give the share masked, and allow for what the test does', () => {
    const [{ tests, minutes }] = study({}, { adjust: ['age'] }).isfsChecks!.isfs_strength!;
    expect([minutes, tests.plain.name, Math.round(Math.abs(sizeOf(tests.masked_share)) / 10)]).toEqual([
      30,
      'ANCOVA',
      3,
    ]);
  });

  it('of a crossover allow for the period, in each group and in all', () => {
    const all = study({ nights: ['1', '2'], orders: BOTH_ORDERS }).isfsChecks!.isfs_strength!;
    expect(
      all.filter(({ groups }) => groups.length === 1).map(({ groups, tests }) => [...groups, tests.plain.name]),
    ).toEqual(['control', 'patient', 'all'].map((group) => [group, 't, allowing for period']));
  });

  it('follow the endpoint and each main measure of the ISFS', () => {
    const { study: whole } = study({}, { endpoint: { measure: 'isfs_r2' }, primary: ['isfs_peak_hz'] });
    const { primary, claims } = findingsOf(whole);
    expect(primary).toContain('The difference holds when');
    expect(maskingCaution(whole, { name: 'isfs_peak_hz' })).toContain('The difference holds when');
    expect(claims.join()).not.toContain('vanishes');
  });
});

describe('the caution', () => {
  type Given = Partial<
    Record<'plain' | 'masked' | 'arousal_index' | 'allowing_for_arousals', [size: number, p: number]>
  >;
  function cautionOn(given: Given, name = 'isfs_strength', sources = ['scorer', 'annotations']) {
    const all: Given = {
      plain: [1, 0.01],
      masked: [1, 0.01],
      arousal_index: [1, 0.5],
      allowing_for_arousals: [1, 0.01],
    };
    const tests = Object.fromEntries(
      Object.entries({ ...all, ...given }).map(([check, [value, p]]) => [
        check,
        { estimate: { value }, cohensD: value, p },
      ]),
    );
    const people = sources.map((arousalSource) => ({ nights: [{ summary: { arousalSource } }] }));
    const statistics = { isfsChecks: { [name]: [{ tests }] } };
    return maskingCaution({ design: { plan: { alpha: 0.05 }, people }, statistics } as never, { name });
  }

  it('is given up to twice the level, and a difference that turns round has not held', () => {
    expect([0.09, 0.11].map((p) => cautionOn({ plain: [1, p] }) !== '')).toEqual([true, false]);
    expect(cautionOn({ masked: [-1, 0.01] })).toContain('vanishes');
    expect(cautionOn({ masked: [-1, 0.01] }, 'isfs_strength_masked')).toBe('');
  });

  it('blames the arousal index only if that differs and takes the difference away', () => {
    const [differing, gone]: Given[] = [{ arousal_index: [1, 0.01] }, { allowing_for_arousals: [0, 0.9] }];
    const cautions = [differing, gone, { ...differing, ...gone }].map((given) => cautionOn(given));
    expect(cautions.map((words) => words.includes('follows the arousal index'))).toEqual([false, false, true]);
    expect(cautions[2]).not.toContain('not found in the same way');
    expect(cautionOn(differing, 'isfs_strength', ['scorer', 'loop'])).toContain('not found in the same way');
  });
});

it('matching on sleep needs four pairs, of different people, within a quarter of an SD', () => {
  const pairsOf = (first: number[], second: number[]) =>
    pairsAlike(
      [[...first, ...second]],
      first.map((_, i) => i),
      second.map((_, i) => first.length + i),
    );
  // Each group has an SD of 12.9.
  const spaced = (shift: number) => [0, 10, 20, 30].map((value) => value + shift);
  expect([3, 3.5].map((shift) => pairsOf(spaced(0), spaced(shift)).length)).toEqual([4, 0]);
  expect(pairsOf([0, 10, 20], [0, 10, 20])).toEqual([]);
  expect(pairsOf([...spaced(0), 30], spaced(0))).toHaveLength(4);
  expect(pairsOf([NaN, ...spaced(0)], [NaN, ...spaced(0)])).toHaveLength(4);
});
