import { describe, expect, it } from 'vitest';
import type { MeasuredNight } from '../../src/cohort/nights/run.js';
import { pairsAlike } from '../../src/cohort/statistics/sleep-matching.js';
import { mean } from '../../src/dsp/descriptive.js';
import { Random } from '../../src/dsp/random.js';
import { maskingCaution } from '../../src/report/study/isfs-checks.js';
import { concluded } from './concluded.js';
import { BOTH_ORDERS, type Drawing, drawNights } from './drawn.js';

type Values = Record<string, number | number[]>;

/** Gives each night the values that `valuesOf` makes from whether it is a patient's, or stimulated. */
function study(valuesOf: (isCase: number, random: Random) => Values, drawing: Partial<Drawing> = {}) {
  const random = new Random(1);
  const nights = drawNights({ seed: 1, groups: { control: 16, patient: 16 }, channels: 1, measures: [], ...drawing });
  const [channel] = Object.keys(nights[0].summary.positions);
  const withValues = nights.map((night): MeasuredNight => {
    const all = Object.entries(
      valuesOf(Number(night.group === 'patient' || night.covariates.condition === 'stim'), random),
    );
    const own = (isCurve: boolean) =>
      Object.fromEntries(
        all
          .filter(([, value]) => Array.isArray(value) === isCurve)
          .map(([name, value]) => [name, [[name.startsWith('isfs') ? channel : '', value]]]),
      );
    return { ...night, summary: { ...night.summary, measures: own(false) as never, curves: own(true) as never } };
  });
  const found = concluded(withValues, { test: 'student' });
  return { ...found, caution: maskingCaution(found.study, { name: 'isfs_strength' }) };
}

function ofArousals(isCase: number, random: Random): Values {
  const [index, own] = [random.normal(10 + 50 * isCase, 10), random.normal(3, 1)];
  return { arousal_index: index, isfs_strength: own + index / 10, isfs_strength_masked: own + random.normal(0, 0.3) };
}

describe('a difference in the ISFS', () => {
  it('that arousals made vanishes under masking and follows their index', () => {
    const { caution, study: whole, table, said } = study(ofArousals);
    expect(said).toMatch(/ISFS strength.*higher in patient.*The difference vanishes when/);
    expect(caution).toMatch(
      /^ The difference vanishes when.*follows the arousal index, which differs too \(\+\d\d\.\d \/h, p < 0\.001\)/,
    );
    expect(maskingCaution(whole, { name: 'spindle_density' })).toBe('');
    expect(
      table('isfs_checks.tsv')
        .filter(({ p }) => p < 0.05)
        .map(({ check }) => check),
    ).toEqual(['plain', 'arousal_index']);
  });

  it.each([
    [
      'a crossover',
      { nights: ['1', '2'], orders: BOTH_ORDERS, groups: { all: 16 } },
      /difference vanishes.*follows the arousal index/,
    ],
    [
      'arms within groups',
      { orders: [['sham'], ['stim']], groups: { young: 16, old: 16 } },
      /difference stim less sham vanishes/,
    ],
  ])('is checked in %s too', (_, drawing, words) => {
    expect(study(ofArousals, drawing).caution).toMatch(words);
  });

  it('of the rhythm itself holds, and none needs no words', () => {
    const made = (size: number) => (isCase: number, random: Random) => {
      const own = random.normal(8 - size * isCase, 1);
      return {
        arousal_index: random.normal(12, 4),
        isfs_strength: own,
        isfs_strength_masked: own + random.normal(0, 0.3),
      };
    };
    expect(study(made(3)).caution).toMatch(
      /^ The difference holds when[^.]*masked \(masked strength −\d\.\d\d, p < 0\.001\)\.$/,
    );
    expect(study(made(0)).caution).toBe('');
  });

  it('that only loses its p is not said to vanish', () => {
    let person = 0;
    const { caution } = study((isCase) => {
      const own = person++ % 2 ? 1 : -1;
      return {
        arousal_index: 12 + (person % 3),
        isfs_strength: 5 + own + 0.8 * isCase,
        isfs_strength_masked: own + 0.7 * isCase,
      };
    });
    expect(caution).toContain('is of like size, but does not hold');
  });

  it('says when it cannot be checked', () => {
    const { caution } = study((isCase, random) => ({
      ...ofArousals(isCase, random),
      ...(isCase && { isfs_strength_masked: NaN }),
    }));
    expect(caution).toContain('cannot be checked under masking');
  });

  it('that only follows sleep is gone in people who slept alike, and is tested again in the N2 that both groups have', () => {
    const { isfsChecks } = study(
      (isCase, random) => {
        const minutes = random.normal(420 - 50 * isCase, 40);
        return {
          ...{
            total_sleep_min: minutes,
            arousal_index: random.normal(12, 4),
            isfs_strength: minutes / 40 + random.normal(0, 0.3),
          },
          isfs_strength_by_minutes: Array.from({ length: 24 }, (_, bin) =>
            bin < (isCase ? 8 : 20) ? bin + (random.integer(2) - 0.5) : NaN,
          ),
        };
      },
      { groups: { control: 30, patient: 30 } },
    );
    const [{ tests, minutes }] = isfsChecks!.isfs_strength!;
    expect([tests.plain.p < 0.001, tests.matched_sleep!.p > 0.2, Math.round(tests.equal_n2.a.mean), minutes]).toEqual([
      true,
      true,
      7,
      40,
    ]);
    expect(tests.matched_sleep!.a.n).toBeGreaterThan(12);
  });
});

it('matching on sleep leaves groups that are alike, or nobody', () => {
  const values = [1, 2, 3, 4, 5, 6, 20, NaN, 1.1, 2.1, 3.1, 4.1, 5.1, 6.1, -20, 3];
  const [first, second] = [0, 8].map((from) => [...Array(8).keys()].map((i) => from + i));
  const pairs = pairsAlike([values], first, second);
  expect(pairs).toHaveLength(6);
  expect(Math.abs(mean(pairs.map(([a, b]) => values[a] - values[b])))).toBeLessThan(0.3);
  expect(pairsAlike([values, values.map((_, i) => (i < 8 ? 60 : 30))], first, second)).toEqual([]);
});

it('spindles by phase are described, with the reason that they are not tested', () => {
  const effect = ({ site }: any) => 3 * Math.cos((Number(site) * Math.PI) / 4);
  const [row] = concluded(
    drawNights({ seed: 1, groups: { all: 12 }, channels: 1, measures: [], curves: ['spindle_by_phase'], effect }),
  ).table('phases.tsv');
  expect(row).toMatchObject({ p: NaN, p_corrected: NaN, note: expect.stringContaining('not tested, since spindles') });
  expect(row.vector_length).toBeCloseTo(0.15, 1);
});

it('spectra by electrode are corrected over the electrodes too', () => {
  const nights = drawNights({
    seed: 1,
    groups: { control: 8, patient: 8 },
    measures: [],
    curves: ['spectrum_by_electrode'],
  }).map((night) => {
    const [[, values]] = night.summary.curves!.spectrum_by_electrode!;
    return {
      ...night,
      summary: {
        ...night.summary,
        curves: { spectrum_by_electrode: ['F3', 'C3', 'O2'].map((site) => [site, values] as const) },
      },
    };
  });
  const rows = concluded(nights).table('curve_comparisons.tsv');
  expect([...new Set(rows.map(({ place }) => place))]).toEqual(['F3', 'C3', 'O2']);
  expect(rows[0].correction).toBe('Benjamini-Hochberg over 78 bins; Bonferroni over 3 electrodes');
});
