/** The parts of one night's comparison of stimuli with shams, each on numbers that can be checked by hand. */
import { describe, expect, it } from 'vitest';
import { mayHaveStimulated } from '../../../src/analysis/marks/triggers.js';
import { averagesOf } from '../../../src/analysis/stimulation/averages.js';
import { judgeBalance, smdOf } from '../../../src/analysis/stimulation/balance.js';
import { BEFORE, beforeMeter, phaseBeforeDeg } from '../../../src/analysis/stimulation/before.js';
import { betweenTargets } from '../../../src/analysis/stimulation/between-targets.js';
import { contrastsOf } from '../../../src/analysis/stimulation/contrasts.js';
import { channelResponses } from '../../../src/analysis/stimulation/effects.js';
import { stimulationMeasure } from '../../../src/analysis/stimulation/measure.js';
import { responseMeter, sigmaEachSecond } from '../../../src/analysis/stimulation/responses.js';
import { TIME_FREQUENCY } from '../../../src/analysis/stimulation/time-frequency.js';
import { type MeasuredTrial, centredBefore, trainsOf } from '../../../src/analysis/stimulation/trains.js';
import { inTrains } from '../../../src/analysis/stimulation/trials.js';
import { covariatesOf, fairnessOf, weightsOf, worthOf } from '../../../src/analysis/stimulation/weights.js';
import { differenceDeg } from '../../../src/dsp/circular.js';
import { mean, sum } from '../../../src/dsp/descriptive.js';
import { Random } from '../../../src/dsp/random.js';
import { tTwoSided } from '../../../src/stats/distributions.js';
import { expectClose } from '../../support/numbers.js';
import { before, times, trial } from './made-trials.js';
import { signalOf, stagesOf, wave } from './signals.js';

const ALIKE = { balance: [], verdict: 'alike', note: null } as const;
const ADJUSTED = { ...ALIKE, verdict: 'adjusted' } as const;
const TEN = [3, 5, 8, 9, 12, 1, 2, 4, 6, 7];
const firstFive = (i: number) => (i < 5 ? 'stim' : 'sham');
const inTurn = (i: number) => (i % 2 ? 'stim' : 'sham');

describe('the EEG before a mark', () => {
  const stages = stagesOf(['N2', 9], ['N3', 1], ['W', 15]);
  const envelopeUv = signalOf(1500, (second) => (second < 600 ? 5 + wave(0.02, second + 0.5) : 50), 1);
  const SIGNAL = { baselineSigmaUv: 10, lastSigmaUv: 2.5, slopeUv: 3 };
  const at = beforeMeter(envelopeUv, stages);

  it("has sigma over the night's median in NREM, the stage and the hour", () => {
    const [sigma, last, , , ...rest] = at(360, SIGNAL);
    expectClose([sigma, last, ...rest], [Math.LN2, -Math.LN2, 3, 0, 0, 0.1], 0.02);
    expect([550, 700].map((onset) => at(onset, SIGNAL).slice(5, 7))).toEqual([
      [1, 0],
      [0, 1],
    ]);
    expect(at(360, { ...SIGNAL, baselineSigmaUv: 0 })[0]).toBeNaN();
  });

  it('has the phase of the ISFS, which nothing in or after its last second can move', () => {
    for (const degrees of [0, 90])
      expect(Math.abs(differenceDeg(phaseBeforeDeg(at(400 + degrees / 7.2, SIGNAL)), degrees))).toBeLessThan(45);
    const evoked = beforeMeter(envelopeUv.slice().fill(9, 399), stages);
    expect(evoked(400, SIGNAL).slice(2, 4)).toEqual(at(400, SIGNAL).slice(2, 4));
  });

  it('has the slope of a slow wave, and a spindle that is under way but not one that follows', () => {
    const meterOn = (reducedUv: Float32Array) => responseMeter({ reducedUv, spindles: [], arousals: [], gaps: [] });
    // The middles of the two halves lie 0.45 s apart.
    expect(meterOn(signalOf(100, (t) => 10 * t, 50))(50).before.slopeUv).toBeCloseTo(4.5, 0);
    const spindleUv = signalOf(100, (t) => (t > 50.5 && t < 55 ? 8 * wave(13, t) : 0), 50);
    const [earlier, during] = [50, 53].map((onset) => meterOn(spindleUv)(onset).before.lastSigmaUv);
    const eachSecond = sigmaEachSecond(spindleUv);
    expectClose([earlier, during, eachSecond[20], eachSecond[52]], [0, 8, 0, 8], 0.5);
  });
});

describe('the balance', () => {
  it.each([
    [0.007, 3, true, 'alike'],
    [0.006, 0.9, true, 'adjusted'],
    [0.006, -1.1, true, 'unfair'],
    [0.5, 0, false, 'adjusted'],
    [0.006, 0.45, false, 'adjusted'],
    [0.006, 0.55, false, 'unfair'],
  ])('with p = %d at %d SD, by the loop %s, is %s', (p, smd, isByTheLoop, verdict) => {
    expect(judgeBalance([{ name: 'sigma', stim: 0, control: 0, smd, p }], isByTheLoop).verdict).toBe(verdict);
  });

  it("has Cohen's d and the p of SciPy's t-test, and takes rounding for no difference", () => {
    const trials = TEN.map((value, i) => trial(firstFive(i), 0, { before: before(value) }));
    const [{ smd, p }] = fairnessOf(trials, true).balance;
    expectClose([smd, p], [3.4 / Math.sqrt(9.4), 0.11762], 1e-4);
    expect([smdOf(1e-12, 0), smdOf(1, 0)]).toEqual([0, Infinity]);
  });

  it('says which side is missing', () => {
    expect((['sham', 'stim'] as const).map((only) => fairnessOf([trial(only, 0)], true).note)).toEqual([
      'Not tested: there are no stimuli.',
      'Not tested: there are no shams.',
    ]);
    expect(fairnessOf([trial('stim', 0), trial('sham', 0, { aimDeg: 180 })], true).note).toContain(
      'no target has both',
    );
  });

  it('is adjusted for only with 30 trials, and the worth of 5 on each side', () => {
    const verdictOf = (stimuli: number, shams: number) =>
      fairnessOf([...times(stimuli, () => trial('stim', 0)), ...times(shams, () => trial('sham', 0))], false).verdict;
    expect([verdictOf(15, 15), verdictOf(15, 14), verdictOf(4, 40)]).toEqual(['adjusted', 'alike', 'alike']);
  });

  it('is unfair where the sets differ, and two covariates together tell them wholly apart', () => {
    const trials = times(60, (i) => {
      const shared = i % 2 ? 1 : -1;
      return trial(i < 30 ? 'stim' : 'sham', 0, { before: before(shared + (i < 30 ? 0.9 : 0), shared) });
    });
    expect(fairnessOf(trials, true)).toMatchObject({
      verdict: 'unfair',
      note: expect.stringContaining('too few are alike'),
    });
  });
});

describe('the weights', () => {
  it('give both sides the very same means before, and the same mix of targets', () => {
    const random = new Random(1);
    const trials = times(120, (i) => {
      const [aimDeg, sigma] = [180 * (i % 2), random.normal()];
      return trial(sigma + aimDeg / 180 > random.normal() ? 'stim' : 'sham', 0, { aimDeg, before: before(sigma) });
    });
    const weights = weightsOf(trials, true);
    const [stim, sham] = ['stim', 'sham'].map((side) => {
      const own = weights.map((weight, i) => (trials[i].condition === side ? weight : 0));
      const meanOf = (values: number[]) => sum(values.map((value, i) => own[i] * value)) / sum(own);
      return [meanOf(trials.map((one) => one.before[0])), meanOf(trials.map((one) => one.aimDeg / 180))];
    });
    expectClose(stim, sham, 1e-3);
    expect(worthOf([1, 1, 2])).toBeCloseTo(16 / 6, 12);
  });

  it('rest on covariates about the mean of each target, where an unknown one counts as that mean', () => {
    const trials = [1, 3, 11, 13].map((value) => trial('stim', 0, { aimDeg: value > 9 ? 180 : 0, before: [value] }));
    expect(covariatesOf(trials).flat()).toEqual([-1, 1, -1, 1]);
    expect(centredBefore([1, NaN, 3].map((value) => trial('stim', 0, { before: [value] }))).rows.flat()).toEqual([
      -1, 0, 1,
    ]);
  });

  it('go into the curves and the power too', () => {
    const size = TIME_FREQUENCY.timesSeconds.length * TIME_FREQUENCY.frequenciesHz.length;
    // Three of four are stimuli at the peak and one of four at the trough, so each target has half of the weight.
    const trials = times(8, (i) =>
      trial(i < 3 || i === 4 ? 'stim' : 'sham', 0, {
        aimDeg: i < 4 ? 0 : 180,
        evokedUv: new Float32Array(201).fill(i < 4 ? 0 : 8),
        power: new Float32Array(size).fill(1).fill(i < 4 ? 1 : 19, size - 1),
      }),
    );
    const { evokedUv, power } = averagesOf(trials, ALIKE);
    // The four stimuli have an SD of 4, and are worth three.
    expectClose(
      [evokedUv.stim.mean[0], evokedUv.stim.sem[0], power!.stim.decibels[size - 1]],
      [4, 4 / Math.sqrt(3), 10],
      1e-5,
    );
  });
});

describe('the contrast', () => {
  const contrast = (trials: MeasuredTrial[], fairness: typeof ALIKE | typeof ADJUSTED = ALIKE) =>
    contrastsOf(trials, 'sigmaChangeUv', trials[0].channels.length, fairness, new Random(1))[0];
  const ten = TEN.map((value, i) => trial(firstFive(i), value));

  it("has the standard error of Student's t, without the trials that a gap hides", () => {
    expect(contrast([...ten, trial('stim', NaN)])).toMatchObject({
      stimCount: 5,
      df: 8,
      standardError: expect.closeTo(Math.sqrt(9.4 * 0.4), 9),
    });
  });

  it('is not moved by what follows a target of itself, nor by the gain of another channel', () => {
    const withTrough = (level: number) =>
      contrast([...ten, ...TEN.map((value, i) => trial(firstFive(i), level + value, { aimDeg: 180 }))]).p;
    expect(withTrough(1000)).toBe(withTrough(0));
    const beside = (gain: number) =>
      contrast(ten.map((one, i) => ({ ...one, channels: [one.measures, trial('stim', gain * (i % 3)).measures] })));
    expect(beside(1000).pChannels).toBe(beside(1).pChannels);
  });

  it('finds a small effect once the EEG before is taken out, and its p is never 0', () => {
    const random = new Random(1);
    const trials = times(40, (i) => {
      const sigma = random.normal();
      return trial(inTurn(i), 100 * sigma + (i % 2) + random.normal(0, 0.1), { before: before(sigma) });
    });
    expect(contrast(trials, ADJUSTED).p).toBe(1 / 2000);
  });

  it('has about the p of its t, however many degrees of freedom the covariates take', () => {
    const random = new Random(1);
    const gaps = times(12, () => {
      const trials = times(24, (i) => trial(inTurn(i), random.normal(), { before: BEFORE.map(() => random.normal()) }));
      const { stim, sham, standardError, df, p } = contrast(trials, ADJUSTED);
      return p - tTwoSided((stim - sham) / standardError!, df!);
    });
    expect(Math.abs(mean(gaps))).toBeLessThan(0.03);
  });

  it("between two targets has SciPy's interval and p, and needs a control at both", () => {
    const at = (phaseDeg: number, stim: number, standardError: number, df: number) =>
      ({ phaseDeg, contrasts: [{ measure: 'evokedUv', stim, sham: phaseDeg / 180, standardError, df }] }) as never;
    const [one, ...others] = betweenTargets([at(0, 4, 1, 9), at(180, 2, 2, 4), at(90, 2, NaN, NaN)]);
    // t.interval(0.95, 25 / (1 / 9 + 16 / 4), 3, sqrt(5))
    expectClose([one.difference, ...one.interval, one.p], [3, -2.4538, 8.4538, 0.2276], 1e-3);
    expect(others).toEqual([]);
  });
});

describe('a train', () => {
  const moment = (onsetSeconds: number, i: number, targetDeg = 0, control = false) =>
    ({ number: i + 1, onsetSeconds, condition: 'stim', targetDeg, control }) as const;

  it('lasts while triggers at one target are under 15 s apart, with random targets by quarters', () => {
    const moments = [[0], [14.9], [30], [35, 180], [40, 200], [60, 80], [65, 110]].map(([onset, degrees], i) =>
      moment(onset, i, degrees, i > 3),
    );
    expect(inTrains(moments).map(({ train }) => train)).toEqual([1, 1, 3, 4, 4, 6, 6]);
    expect(inTrains([moment(0, 0), { ...moment(1, 1), condition: 'sham' }])[1].train).toBe(2);
  });

  it('has the mean of its responses', () => {
    const members = [2, 6].map((value) => trial('stim', value, { evokedUv: Float32Array.of(value) }));
    expect(trainsOf(members)).toMatchObject([
      { measures: { evokedUv: 4 }, channels: [{ evokedUv: 4 }], evokedUv: Float32Array.of(4) },
    ]);
  });

  it("has the EEG before its first trigger, and no follower among a study's trials, be they virtual or not", () => {
    const marked = (onsets: number[]) =>
      onsets.map((onset, i) => ({ ...moment(onset, i), delivery: 'sent', loopHindsightDeg: 0, cue: null }));
    const [own, virtual] = [marked([100, 101, 108]), marked([200, 201])];
    const ramp = signalOf(300, (t) => t * t, 50);
    const responses = channelResponses(
      'C3',
      { reducedUv: ramp, spindles: [], arousals: [], gaps: [] },
      { onsetsSeconds: [...own, ...virtual].map(({ onsetSeconds }) => onsetSeconds), averaged: [], isFeatured: true },
    );
    const flat = new Float64Array(300).fill(1);
    const night = {
      marks: { triggers: own, testsSeconds: [], eligibleDeg: [0] },
      virtualShams: [{ rules: 'other', triggers: virtual }],
      featured: { channel: 'C3', envelopeUv: Float32Array.from(flat), hindsight: { real: flat, imag: flat } },
      ...{ setup: { stages: stagesOf(['N2', 5]) }, settings: { seed: 1, only: [] } },
      remarks: { notes: [], warnings: [] },
    };
    const found = stimulationMeasure.gather(night as never, [responses], {})!;
    expect(found.measured!.map((one) => Math.round(3600 * one.before.at(-1)!))).toEqual([100, 100]);
    // The ramp rises by 2t a second, and the response is read 1.05 s after the baseline.
    expect(found.virtual![0].trials.map(({ measures }) => measures.evokedUv)).toEqual([expect.closeTo(420, -1.3)]);
  });
});

it('a stimulus may have reached the sleeper unless it was only logged, or too late to go out', () => {
  const deliveries = ['sent', 'failed', 'logged', 'late'] as const;
  expect(deliveries.filter((delivery) => mayHaveStimulated({ condition: 'stim', delivery }))).toEqual([
    'sent',
    'failed',
  ]);
  expect(mayHaveStimulated({ condition: 'sham', delivery: 'sent' })).toBe(false);
});
