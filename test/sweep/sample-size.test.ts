import { describe, expect, it } from 'vitest';
import { mean } from '../../src/dsp/descriptive.js';
import { Random } from '../../src/dsp/random.js';
import { type SizingOptions, questionOf } from '../../src/sweep/sizing/question.js';
import { fewestPeople, sampleSizes } from '../../src/sweep/sizing/sample-size.js';
import { responseVariation } from '../../src/sweep/sizing/variation.js';
import { errorInterval } from '../../src/sweep/summary.js';

const random = new Random(5);
const times = <Value>(count: number, draw: (i: number) => Value) => Array.from({ length: count }, (_, i) => draw(i));

it('tells the variation of triggers from that of nights', () => {
  const night = (level: number, count: number) => times(count, () => level + 40 * random.normal());
  const nights = [
    ...times(1500, () => night(8 * random.normal(), 15)),
    ...times(1500, () => night(8 * random.normal(), 30)),
    ...times(1000, () => []),
  ];
  const found = responseVariation(nights);
  expect(found).toMatchObject({ triggersPerNight: expect.closeTo(20, 6), usableShare: 0.75 });
  expect(found.triggerSdPercent).toBeCloseTo(40, 0);
  expect(found.nightSdPercent).toBeCloseTo(8, 0);
  expect(responseVariation([[1, 2, 3]])).toMatchObject({ triggerSdPercent: 1, nightSdPercent: NaN });
});

/** With a mean sigma of 5 µV, 20 triggers at each target that vary by 40%, and nights that vary by 8%. */
function oldNights({ count = 1500, targets = [0], each = 3, traits = [] as number[] } = {}) {
  return times(count, (i) => ({
    subject: String(Math.floor(i / each)),
    meanSigmaUv: 5,
    byTarget: targets.map((aimDeg) => {
      const level = traits.at(Math.floor(i / each)) ?? 0.4 * random.normal();
      return { aimDeg, values: times(20, () => random.normal(level, 2)) };
    }),
  }));
}

/** With one night in each condition. */
const sizes = (old: ReturnType<typeof oldNights>, options: SizingOptions = {}, shamShare = 0.25) =>
  sampleSizes(old, questionOf(options), shamShare).filter((_, i) => i % 3 === 0);
const finishing = (...given: Parameters<typeof sizes>) => sizes(...given).map((size) => size.finishing!);
const errorOf = (found: number[], wanted: number[]) =>
  Math.max(...found.map((people, i) => Math.abs(people / wanted[i] - 1)));

describe('a trial of a response', () => {
  const old = oldNights();

  it("needs about the people that SciPy's noncentral t gives, where responses are normal", () => {
    // delta = 10 and power = 0.8. Paired: sd^2 = 80 / (3 / 16) + 25 gives 37.4, and 2 * (80 + 64) + 25 gives 26.6.
    // Two samples: sd^2 = 80 + 64 + 12.5 gives 25.6 in each arm.
    expect(errorOf(finishing(old), [38, 28, 52])).toBeLessThan(0.16);
  });

  it('needs more for a difference between two targets', () => {
    // Paired, delta = 20: sd^2 = 2 * 80 * 4 + 100 gives 16.6, and 4 * (80 + 64) + 100 gives 15.3. Two samples: 14.3 each.
    const options = {
      effectPercent: 20,
      endpoint: { measure: 'sigma_change_uv', contrast: ['peak', 'trough'] },
    } as const;
    expect(errorOf(finishing(oldNights({ targets: [0, 180] }), options, 0), [17, 16, 30])).toBeLessThan(0.16);
    expect(finishing(old, options)).toEqual([NaN, NaN, NaN]);
  });

  it('needs more in two arms when people differ, but no more in a crossover', () => {
    // With people 16% apart: sd^2 = 2 * 80 + 25 gives 16.6 pairs, and 80 + 256 + 12.5 gives 55.7 in each arm.
    const traits = times(1500, () => 0.8 * random.normal());
    for (const each of [1, 3])
      expect(errorOf(finishing(oldNights({ each, traits })), [38, 18, 112])).toBeLessThan(0.16);
  });

  it("takes the halves of a night for a person's nights, where nobody has two", () => {
    const drifting = oldNights({ each: 1 }).map((night) => {
      const [{ values }] = night.byTarget;
      const shifts = times(2, () => random.normal(0, 0.8));
      return { ...night, byTarget: [{ aimDeg: 0, values: values.map((value, i) => value + shifts[Number(i >= 10)]) }] };
    });
    expect(finishing(drifting)[1]).toBeGreaterThan(2 * 18);
  });

  it('needs more when some nights have no trigger, and enrols more for those who drop out', () => {
    const half = [...old, ...old.map((night) => ({ ...night, subject: `${night.subject}b`, byTarget: [] }))];
    expect(errorOf(finishing(half), [76, 56, 104])).toBeLessThan(0.2);
    for (const { people, finishing } of sizes(old, { dropout: 0.5 })) expect(people).toBe(2 * finishing!);
  });

  it('never has so few that no permutation can pass', () => {
    expect(finishing(old, { effectPercent: 500, effectSdPercent: 0 })).toEqual([6, 6, 8]);
    expect((['within-night', 'crossover', 'parallel'] as const).map((design) => fewestPeople(design, 0.01))).toEqual([
      8, 8, 10,
    ]);
  });

  it('is sized by one night only for shams within the night', () => {
    expect(finishing(old.slice(0, 1)).map(Number.isFinite)).toEqual([true, false, false]);
  });
});

it('sizes an outcome from its stated SD, as SciPy does', () => {
  // By nct, 5 in an SD of 10 needs 63.8 an arm. Half a difference of periods has sd = 5: 16.7 an order.
  expect(sizes([], { difference: 5, outcomeSd: 10 })).toMatchObject([
    { people: NaN },
    { finishing: 34, people: 38 },
    { finishing: 128, people: 144 },
  ]);
});

it("gives SciPy's power for the people who stay, which in a small trial is well over that asked for", () => {
  // By nct with 4.5 in each order, and d = 2 * 12 / 10.
  const [untold, crossover] = sizes([], { difference: 12, outcomeSd: 10 });
  expect(crossover).toMatchObject({ people: 10, finishing: 8, expectedPower: expect.closeTo(0.8683, 3) });
  expect(untold.expectedPower).toBeNaN();
});

it.each([
  [{ endpoint: { measure: 'recall' } }, /no response.*outcomeSd/s],
  [{ endpoint: { measure: 'evoked_uv' } }, /effect is not stated/],
  [{ endpoint: { measure: 'evoked_uv' }, difference: -9, outcomeSd: 3 }, /taken from the nights/],
  [{ difference: 1, effectPercent: 10 }, /in percent too/],
  [{ difference: 0 }, /effect of 0/],
])('refuses to size %j', (options, message) => {
  expect(() => questionOf(options)).toThrow(message);
});

it("gives an error the interval of SciPy's t, with people as the units", () => {
  // t.interval(0.95, 2, 37, sem([30, 36, 45]))
  const byPerson = [30, 36, 45].map((centre) => [centre - 20, centre, centre + 20]);
  expect(errorInterval(byPerson)).toEqual([expect.closeTo(18.2452, 3), expect.closeTo(55.7548, 3)]);
  expect(errorInterval([byPerson.map((own) => mean(own)), []])).toEqual(errorInterval(byPerson));
});
