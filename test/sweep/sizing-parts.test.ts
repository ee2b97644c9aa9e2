/** What a sweep reads of old nights, and the people that it makes of them. */
import { describe, expect, it } from 'vitest';
import { mean, sd } from '../../src/dsp/descriptive.js';
import { Random } from '../../src/dsp/random.js';
import { builtInModel } from '../../src/live/model.js';
import { responseReader } from '../../src/sweep/responses.js';
import { withoutRhythm } from '../../src/sweep/rhythmless.js';
import { levelsOf } from '../../src/sweep/sizing/levels.js';
import { People } from '../../src/sweep/sizing/people.js';
import { type SizingOptions, questionOf } from '../../src/sweep/sizing/question.js';
import { sampleSizes } from '../../src/sweep/sizing/sample-size.js';
import { varianceOfNights } from '../../src/sweep/sizing/variation.js';
import { errorInterval } from '../../src/sweep/summary.js';
import { times } from '../analysis/measures/made-trials.js';
import { wave } from '../analysis/measures/signals.js';
import { expectClose } from '../support/numbers.js';

const oldNight = (values: number[], i = 0, meanSigmaUv = 5) => ({
  subject: String(i),
  meanSigmaUv,
  byTarget: [{ aimDeg: 0, values }],
});

it("an old night's responses are those of the referenced signal, one for each train, on the scale of NREM", () => {
  const signalOf = (at: (time: number) => number) => Float64Array.from({ length: 30_000 }, (_, i) => at(i / 100));
  const stepAfter = (t: number, onset: number, sizeUv: number) => (t > onset + 0.2 && t < onset + 0.9 ? sizeUv : 0);
  const own = (t: number) => (t < 250 ? 4 : 40) * wave(13, t) + stepAfter(t, 100, 10) + stepAfter(t, 110, 30);
  const shared = (t: number) => 20 * wave(12, t);
  const blocks = [{ firstSample: 0, data: [signalOf((t) => own(t) + shared(t)), signalOf(shared)] }];
  const source = { info: { rateHz: 100 }, sampleCount: 30_000, supply: () => ({ next: () => blocks.shift() }) };
  const seconds = times(300, (t) => ({ sigmaUv: 1, stage: t < 240 ? 'N2' : 'W' }) as const);
  const triggers = [100, 103, 110, 200].map((onsetSeconds, number) => ({ number, onsetSeconds, targetDeg: 0 }));
  const read = responseReader(source as never, { channels: [0], reference: [1] }, seconds, []);
  const { meanSigmaUv, byTarget } = read(triggers as never, 'evokedUv');
  expectClose([meanSigmaUv, ...byTarget[0].values], [4, 20, 0], 0.5);
});

it('without its rhythm, sigma in NREM is that of the ten minutes before, and in wake its own', () => {
  const shuffled = withoutRhythm(builtInModel().phase);
  const lags = times(1500, (t) => {
    const second = { sigmaUv: t + 1, stage: t < 1490 ? 'N2' : 'W' };
    return t + 1 - shuffled({ second } as never).second!.sigmaUv!;
  });
  expect(lags.slice(1490)).toEqual(new Array(10).fill(0));
  expect(Math.max(...lags)).toBeLessThan(605);
  expect(mean(lags.slice(600, 1490))).toBeCloseTo(300, -2);
});

it("an error's interval stays within 0° and 180°", () => {
  expect(errorInterval([[10], [100]])).toEqual([0, 180]);
});

describe('levels', () => {
  it('vary no less than not at all, and between nights no more than in all', () => {
    expect(varianceOfNights([times(2, () => [-1, 1])])).toBe(0);
    const [low, high] = [-2, 2].map((level) => [level, level]);
    // Each person's nights have a variance of 8, and all four nights one of 16/3.
    expect(levelsOf(times(2, () => [low, high])).nightSd).toBeCloseTo(Math.sqrt(16 / 3), 9);
  });

  it('of people are drawn in until they vary as the true ones do', () => {
    // The means vary by 8, of which 1 is the noise of two trials.
    const { ofPeople } = levelsOf([[[-3, -1]], [[1, 3]]]);
    expectClose(ofPeople, [-2 * Math.sqrt(7 / 8), 2 * Math.sqrt(7 / 8)], 1e-9);
  });
});

describe('new people', () => {
  function drawn(nights: ReturnType<typeof oldNight>[], options: SizingOptions) {
    const people = new People(nights, questionOf(options), new Random(1));
    return times(2000, () => people.inArm(1));
  }

  it('have the stated effect in its own unit, with half of it as its SD', () => {
    const effects = drawn([oldNight([-1, 1])], { difference: 2 }).map(({ effect }) => effect);
    expectClose([mean(effects), sd(effects)], [2, 1], 0.1);
  });

  it('have means that vary by the standard error of the old trials', () => {
    expect(sd(drawn([oldNight([-1, 1])], {}).map(({ unstimulated }) => unstimulated))).toBeCloseTo(1, 1);
  });

  it('have what is usual at a target taken off, and only their sigma grows with their sigma', () => {
    const nights = [2, 8].map((meanSigmaUv, i) => oldNight([10, 10], i, meanSigmaUv));
    const all = drawn(nights, { endpoint: { measure: 'evoked_uv' }, difference: 2 });
    expect(Math.max(...all.map(({ unstimulated }) => Math.abs(unstimulated)))).toBeCloseTo(0, 9);
  });
});

describe('the size', () => {
  const random = new Random(1);
  const skewed = [oldNight(times(10, () => Math.exp(2 * random.normal())))];
  const sizeFor = (difference: number) =>
    sampleSizes(skewed, questionOf({ difference, differenceSd: 0 }), 0.1)[0].finishing!;
  const spread = sd(skewed[0].byTarget[0].values);

  it('is larger where the long tail of the responses runs against the effect', () => {
    expect(sizeFor(0.6 * spread)).toBeGreaterThan(1.2 * sizeFor(-0.6 * spread));
  });

  it('of a large trial is the same for either sign, since the chance mean of the drawn people is no effect', () => {
    expect(sizeFor(0.1 * spread)).toBe(sizeFor(-0.1 * spread));
  });

  it('of a large trial doubles where half of the people have no trigger', () => {
    const question = questionOf({ difference: 0.1 * spread, differenceSd: 0 });
    const [half] = sampleSizes([...skewed, { ...oldNight([], 1), byTarget: [] }], question, 0.1);
    expect(half.finishing! / sizeFor(0.1 * spread)).toBeCloseTo(2, 0);
  });

  it("of an outcome is SciPy's with more nights, and with an effect that varies", () => {
    // By nct, with d = 10 / sqrt(100 / nights + 64) between orders, and 5 / sqrt(50 + 50 / nights + 32) between arms.
    const sizes = sampleSizes([], questionOf({ difference: 5, differenceSd: 8, outcomeSd: 10 }), 0);
    expect(sizes.slice(3).map(({ finishing }) => finishing)).toEqual([54, 38, 34, 168, 138, 126]);
  });
});
