/** The limits of the mask, of the phase before an event, and of slow signals, each on a signal that is made for it. */
import { describe, expect, it } from 'vitest';
import { autocorrelation } from '../../src/analysis/autocorrelation.js';
import { phaseBefore, ratesBefore } from '../../src/analysis/by-phase/before.js';
import { covariancesOf, foresightOf } from '../../src/analysis/by-phase/foresight.js';
import { byPhaseMeasure } from '../../src/analysis/by-phase/measure.js';
import { phaseBins } from '../../src/analysis/by-phase/rates.js';
import { relativePowerPercent } from '../../src/analysis/isfs/log-power.js';
import { MaskedBouts } from '../../src/analysis/isfs/masked.js';
import { fastBursts } from '../../src/analysis/mask/detect.js';
import { type MaskedEvent, hiddenBy, recurringMarks } from '../../src/analysis/mask/marks.js';
import { maskOf, withTriggers } from '../../src/analysis/mask/mask.js';
import { maskingMeasure } from '../../src/analysis/mask/measure.js';
import { blankBins, secondSpectra } from '../../src/analysis/mask/second-spectra.js';
import { STUDY_CURVES, STUDY_VALUES } from '../../src/analysis/measures.js';
import { searchP } from '../../src/analysis/sigma-coupling/search.js';
import { slowChannelsMeasure } from '../../src/analysis/slow-channels/measure.js';
import { cycleSeries, stepMeans } from '../../src/analysis/slow-channels/signal.js';
import { spanOf } from '../../src/analysis/spans.js';
import { SPECTRUM_HZ } from '../../src/analysis/spectra/parameters.js';
import { Random } from '../../src/dsp/random.js';
import { couplingInWords } from '../../src/report/night/sigma-coupling.js';
import { MaskedNoise } from '../../src/rhythm/masked-noise.js';
import { periodogramOf } from '../../src/rhythm/periodogram.js';
import { rhythmTest } from '../../src/rhythm/rhythm-test.js';
import { expectClose, readFixture } from '../support/numbers.js';
import { isfsOf } from './envelopes.js';
import { recordingOf } from './made-signal.js';
import { times } from './measures/made-trials.js';
import { allFlagged, signalOf, stagesOf, wave } from './measures/signals.js';

const reference = readFixture(new URL('fixtures/log-power.json', import.meta.url));
const event = (kind: MaskedEvent['kind'], onsetSeconds: number, durationSeconds = 0) => ({
  kind,
  onsetSeconds,
  durationSeconds,
});

describe('the mask', () => {
  it.each([
    ['trigger', 100, 105],
    ['arousal', 98, 114],
    ['breathing', 100, 125],
    ['limb', 98, 107],
    ['other', 99, 106],
    ['burst', 99, 105],
  ] as const)('of a bare %s at 100 s runs from %d to %d s', (kind, from, to) => {
    expect(hiddenBy(event(kind, 100))).toEqual(spanOf(from, to));
  });

  it('begins with the night, and goes by the first kind where two overlap', () => {
    const { hidden } = maskOf([event('arousal', 1), event('trigger', 10)], 20);
    expect([hidden[0], hidden[12]]).toEqual([2, 1]);
  });

  it('holds shams and test stimuli too, and knows whether triggers were aimed', () => {
    const under = (targetDeg: number) =>
      withTriggers(maskOf([], 60), {
        triggers: [{ onsetSeconds: 10, condition: 'sham', targetDeg }],
        testsSeconds: [30],
      } as never);
    expect(under(0).events).toEqual([event('trigger', 10), event('trigger', 30)]);
    expect([under(0).isAimed, under(NaN).isAimed]).toEqual([true, false]);
  });

  it('leaves out marks that recur only while the sleeper is awake', () => {
    const marks = times(20, (i) => ({ text: 'Key', onsetSeconds: 50 * i, durationSeconds: 0 }));
    expect(recurringMarks(marks, new Uint8Array(3000).fill(1, 800))).toEqual([]);
  });

  it('gives the index of N2 and N3, the share with and without triggers, and no trigger of a concealed night', () => {
    const mask = maskOf(
      [event('trigger', 10), event('arousal', 100), event('arousal', 600), event('arousal', 700)],
      900,
    );
    const gathered = (concealed: boolean, fault: string | null) => {
      const setup = {
        scoredNrem: new Uint8Array(900).fill(1, 0, 600),
        featured: 0,
        montage: { channels: [{ fault }] },
      };
      const night = { mask, setup, marks: { arousals: null, concealed }, bouts: { spans: [spanOf(0, 500)] } };
      return maskingMeasure.gather(night as never, [], {})!;
    };
    // The arousal at 600 s ends N2, and counts.
    expect(gathered(false, null)).toMatchObject({ arousalIndex: 12, maskedPercent: 4.2, disturbedPercent: 3.2 });
    expect(gathered(true, 'flat')).toMatchObject({ arousalIndex: NaN, events: mask.events.slice(1) });
  });
});

describe('a burst of beta', () => {
  const [SIGMA, BETA] = [8, 12];
  const burstsOf = (rise: number, seconds: number, sigmaRise = 1, band = { lowHz: 10, highHz: 16 }) => {
    const quiet = new Array<number>(13).fill(1);
    const raised = quiet.with(BETA, rise).with(SIGMA, sigmaRise);
    return fastBursts(
      times(200, (second) => (second >= 100 && second < 100 + seconds ? raised : quiet)),
      band,
    );
  };

  it('is three seconds at 2.3 times the median', () => {
    expect([burstsOf(2.4, 3), burstsOf(2.2, 9), burstsOf(100, 2)]).toEqual([[spanOf(99, 103)], [], []]);
  });

  it('is not the spill of a spindle, nor what the user takes for sigma', () => {
    expect([burstsOf(5, 4, 4000), burstsOf(5, 4, 1, { lowHz: 17, highHz: 24 })]).toEqual([[], []]);
  });

  it('is not looked for in a second that cannot be used', () => {
    expect(secondSpectra(blankBins(2).fill(1), Uint8Array.of(1, 0)).map(Boolean)).toEqual([true, false]);
  });
});

describe('the masked envelope', () => {
  /** What is left of a bump of 1 that lies at the same time from each event. */
  function bumpLeft(kind: MaskedEvent['kind'], count: number, fromSeconds: number) {
    const events = times(count, (i) => event(kind, 100 * (i + 1)));
    const hasBump = (t: number) =>
      events.some(({ onsetSeconds: at }) => t >= at + fromSeconds && t < at + fromSeconds + 3);
    const envelopeUv = signalOf(600, (t) => 5 + Number(hasBump(t)), 3);
    const [series] = new MaskedBouts([spanOf(0, 600)], maskOf(events, 600)).seriesOf(envelopeUv);
    return Math.round(Math.abs(series[101 + fromSeconds]));
  }

  it('loses the course around five events of a kind, but not four, and not that before a trigger', () => {
    expect([bumpLeft('arousal', 5, 14), bumpLeft('arousal', 5, -5), bumpLeft('trigger', 5, 5)]).toEqual([0, 0, 0]);
    expect([bumpLeft('arousal', 4, 14), bumpLeft('trigger', 5, -3)]).toEqual([1, 1]);
  });

  it('raises a lag with few pairs no further than one with a quarter of the usual', () => {
    const left = new MaskedBouts([spanOf(0, 600)], maskOf([event('breathing', 240, 400)], 600));
    const [{ power }] = left.restored([new Float64Array(600).fill(1, 0, 1).fill(1, 239, 240)]);
    // With 40% kept, lag 0 weighs 1 / 0.4, and lag 239 at most 1 / (0.25 * 0.4²).
    expect((power[5] * 600 ** 2) / 4).toBeCloseTo(2 * 2.5 + 2 * 25 * wave(5 / 600, 239), 1);
    expectClose(autocorrelation([1, 2, 3, 4]), [30, 20, 11, 4], 1e-9);
  });

  it('is tested against surrogates that have its holes, and like it no mean', () => {
    const random = new Random(3);
    const envelope = times(600, () => random.normal(5, 1));
    const events = [event('breathing', 240, 400)];
    const left = new MaskedBouts([spanOf(0, 600)], maskOf(events, 600));
    const holed = left.seriesOf(signalOf(600, (t) => envelope[Math.floor(t)], 3)).map((one) => periodogramOf(one, 1));
    expect(isfsOf(envelope, [600], events).pRhythm).toBe(rhythmTest(1, left.kept)(holed).p);
    const noise = new MaskedNoise(left.kept[0]);
    noise.draw(random);
    expect(noise.powerAt(0)).toBeCloseTo(0, 12);
  });
});

it("the share of log power is SciPy's, where sigma drifts and its swings grow", () => {
  const powerUv2 = signalOf(900, (t) => Math.exp(t / 100 + (t / 300) * Math.sin(t ** 2 / 4000) + Math.sin(t / 60)), 1);
  expectClose([relativePowerPercent(powerUv2, [spanOf(0, 900)])], [reference.percent], 0.01);
});

describe('the phase before an event', () => {
  const envelopeUv = signalOf(600, (t) => 5 + wave(0.02, t), 1);
  const hidden = new Uint8Array(600).fill(1, 0, 100).fill(1, 300, 310);
  const foreseen = (values: Float32Array) => foresightOf(values, hidden, allFlagged(600)).real;

  it('is moved by nothing hidden, nor by the size of an outlier or the level, and needs a past', () => {
    const plain = foreseen(envelopeUv);
    expect(foreseen(envelopeUv.slice().fill(7, 300, 310))).toEqual(plain);
    expect(foreseen(envelopeUv.with(400, 1000))).toEqual(foreseen(envelopeUv.with(400, 2000)));
    expectClose(foreseen(envelopeUv.map((uv) => uv + 10)).slice(200), plain.slice(200), 1e-3);
    expect(plain[90]).toBeNaN();
  });

  it('rests on covariances that fade to nothing at 120 s', () => {
    const covariances = covariancesOf(new Float64Array(200).with(0, 1).with(90, 1));
    expect([covariances[0], covariances[90]]).toEqual([2, 0.25]);
  });

  it('is not given for the stimuli of a concealed night', () => {
    const typesIn = (concealed: boolean) => {
      const marks = { concealed, triggers: [{ condition: 'stim', delivery: 'sent', onsetSeconds: 400 }] };
      const setup = { stages: stagesOf(['N2', 10]), scoredNrem: allFlagged(600) };
      const night = { marks, setup, featured: { envelopeUv }, mask: { hidden } };
      return byPhaseMeasure.gather(night as never, [], {})!.map(({ type }) => type);
    };
    expect([typesIn(false), typesIn(true)]).toEqual([['stim'], []]);
  });

  it('is held against seconds of the same stage, as far into or past a hidden stretch', () => {
    const { classes } = phaseBefore(envelopeUv, stagesOf(['N2', 8], ['N3', 2]), hidden, allFlagged(600));
    expect(new Set([290, 305, 315, 325, 590].map((second) => classes[second])).size).toBe(5);
    expect(classes[450]).toBe(classes[290]);
  });

  describe('in a rhythm that dwells at its trough', () => {
    const angles = Float64Array.from({ length: 5400 }, (_, t) => (2 * Math.PI * t) / 47.3).map(
      (a) => a + 0.9 * Math.sin(a),
    );
    const foresight = { real: angles.map(Math.cos), imag: angles.map(Math.sin) };
    const phase = { ...foresight, bins: phaseBins(foresight), classes: new Uint8Array(5400) };

    it('is no preference of events at random times', () => {
      const random = new Random(1);
      const { vectorLength, pRayleigh } = ratesBefore(
        [...angles.keys()].filter(() => random.uniform() < 0.1),
        phase,
      );
      expect([vectorLength < 0.15, pRayleigh > 0.01]).toEqual([true, true]);
    });

    it('is not tested for events that all lie within 400 s', () => {
      const onsets = times(30, (i) => 13 * i + (i % 3));
      expect(ratesBefore(onsets, phase).pRayleigh).toBeNaN();
    });
  });
});

describe('a slow signal', () => {
  const breathing = (t: number) => (t > 200 && t < 300 ? 0.02 : 1) * wave(0.25, t);

  it('has no rate in a pause or over a hole, and the mean of what is known', () => {
    const rates = cycleSeries(signalOf(600, breathing, 16).fill(NaN, 1600, 1604), 'rate');
    expect([rates[50], rates[100], rates[250]]).toEqual([expect.closeTo(15, 1), NaN, NaN]);
    expect(stepMeans(recordingOf(2, [{ rateHz: 4, at: (t) => t || NaN }]), 0, 1)[0]).toBe(0.5);
  });

  it('is warned of when much of it is not known', () => {
    const made = recordingOf(400, [{ rateHz: 16, at: breathing }]);
    const night = {
      input: { recording: { ...made, channels: [{ ...made.channels[0], label: 'Flow' }] } },
      setup: { scoredNrem: allFlagged(400), montage: { channels: [] } },
      ...{ settings: { slowChannels: ['Flow:rate'] }, bouts: { spans: [] }, remarks: { warnings: [] } },
    };
    slowChannelsMeasure.gather(night as never, [], {});
    expect(night.remarks.warnings).toEqual([expect.stringMatching(/Flow gives a rate for only 7\d%/)]);
  });

  it('is found to mirror sigma even where no lag has a positive correlation to speak of', () => {
    const random = new Random(1);
    const noise = Float64Array.from({ length: 600 }, () => random.normal());
    expect(searchP([[noise, noise.map((value) => -value)]], 5, 99, random)).toBeLessThan(0.05);
  });

  it('is given no lag that a search could have found by chance', () => {
    const coupling = { coherence: 0.5, chance: 0.1, p: 0.001, correlation: 0.3, lagSeconds: 4, pCorrelation: 0.2 };
    expect(couplingInWords('Flow', coupling as never)).toContain('No lag stands out');
  });
});

describe('a study reads of a night', () => {
  const read = (name: string, night: object) =>
    [...STUDY_VALUES, ...STUDY_CURVES].find((one) => one.name === name)!.read(night as never, String)[0][1];

  it('coherence above chance', () => {
    expect(read('heart_coherence', { heart: { channels: [{ channel: 'C3', coherence: 0.75, chance: 0.25 }] } })).toBe(
      0.5,
    );
  });

  it('rates by phase over the rate of all phases, and those of spindles without a test', () => {
    const rates = { type: 'arousal', method: null, counts: [6, 2], minutes: [1, 3], ratePerMinute: [6, 1] };
    expect(read('arousal_by_phase', { eventsByPhase: [rates] })).toEqual([300, 50]);
    expect(STUDY_CURVES.filter(({ untested }) => untested).map(({ name }) => name)).toEqual([
      'spindle_by_phase',
      'coupled_spindle_by_phase',
    ]);
  });

  it('the spectrum and the spindle range of each stage, and the spectrum of each electrode in dB', () => {
    const flat = (power: number) => new Float64Array(SPECTRUM_HZ.length).fill(power);
    const channel = {
      densityUv2PerHz: flat(10_000),
      stageDensityUv2PerHz: { N2: flat(100), N3: flat(1000) },
      partPowerUv2: { N2: { spindle_range: 2 }, N3: { spindle_range: 3 } },
    };
    const names = ['spectrum_db_n2', 'spectrum_db_n3', 'power_spindle_range_n3', 'spectrum_by_electrode'];
    const values = names.map((name) => [read(name, { spectra: { channels: [channel] } })].flat()[0]);
    expectClose(values, [20, 30, 3, 40], 1e-9);
  });
});
