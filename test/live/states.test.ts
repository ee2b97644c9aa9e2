import { describe, expect, it } from 'vitest';
import { isNrem, stagesBySecond } from '../../src/core/stage.js';
import { differenceDeg } from '../../src/dsp/circular.js';
import { mean } from '../../src/dsp/descriptive.js';
import { hindsightAnalytic, hindsightPhaseDeg } from '../../src/dsp/hindsight.js';
import { Random } from '../../src/dsp/random.js';
import { hindsightStages } from '../../src/live/hindsight-stages.js';
import { builtInModel } from '../../src/live/model.js';
import { measure } from '../../src/live/pipeline.js';
import { collect } from '../../src/training/scored-night.js';
import { periodogramOf } from '../../src/rhythm/periodogram.js';
import { rhythmTest } from '../../src/rhythm/rhythm-test.js';
import { evidenceFrom, redNoise } from './rhythm-series.js';
import { background, blocks, montage, run, sampled, sine, sleep, streamOf } from './signals.js';

describe('phase', () => {
  const floor = sampled(50, 500, background());

  it.each([40, 50, 62])('follows sigma that swells every %d s, with its period, level and forecast', (period) => {
    const swelling = floor.map(
      (value, i) => value + (12 + 8 * Math.cos((2 * Math.PI * i) / 50 / period)) * sine(13, i / 50),
    );
    const late = run(swelling, 50).seconds.slice(300);
    const error = (ahead: number) =>
      mean(
        late.map(({ timeSeconds, phase }) =>
          Math.abs(differenceDeg(phase!.forecast(ahead).phaseDeg, (360 * (timeSeconds + ahead)) / period)),
        ),
      );
    expect(error(0)).toBeLessThan(25);
    expect(error(4.5)).toBeLessThan(35);
    const { periodSeconds, meanUv, phaseDeg, sdDeg, forecast } = late.at(-1)!.phase!;
    expect(Math.abs(periodSeconds / period - 1)).toBeLessThan(0.1);
    expect(Math.abs(meanUv / mean(late.map(({ sigmaUv }) => sigmaUv!)) - 1)).toBeLessThan(0.1);
    expect(forecast(0)).toMatchObject({ phaseDeg, sdDeg });
    expect(forecast(30).sdDeg).toBeGreaterThan(sdDeg);
  });

  it('waits for some history, and is less sure after a gap', () => {
    const { samples } = sleep(300);
    const [whole, broken] = [run(samples, 100).seconds, run(samples, 100, { gap: [20_000, 23_000] }).seconds];
    expect(whole[10].phase).toBeNull();
    const sdDeg = (seconds: typeof whole) => mean(seconds.slice(232, 240).map(({ phase }) => phase!.sdDeg));
    expect(sdDeg(broken)).toBeGreaterThan(sdDeg(whole) + 10);
  });
});

describe('a simulated night that no model was fitted to', () => {
  const { samples, truth } = sleep(4 * 3600, 50, { seed: 7, sleepLatencySeconds: 600, artifacts: true });
  const scored = stagesBySecond(truth.hypnogram, 4 * 3600);
  const { seconds } = run(samples, 50);

  it('is called N2 or N3 where it is, and hardly elsewhere', () => {
    const share = (stage: string) =>
      mean(seconds.filter((_, k) => scored[k] === stage).map((one) => Number(isNrem(one.stage))));
    expect(share('N2')).toBeGreaterThan(0.75);
    expect(share('N3')).toBeGreaterThan(0.7);
    expect(share('R')).toBeLessThan(0.05);
    expect(share('W')).toBeLessThan(0.08);
    expect(new Set(seconds.map(({ stage }) => stage))).toEqual(new Set(['W', 'N1', 'N2', 'N3', 'R', '?']));
  });

  it('is judged alike by generation 2 for three hours, after which that begins to forget', () => {
    const older = run(samples, 50, { model: { ...builtInModel(), formatVersion: 2 } }).seconds;
    const parting = seconds.findIndex((one, k) => one.nremProbability !== older[k].nremProbability);
    expect(parting).toBeGreaterThan(3 * 3600);
    expect(parting).toBeLessThan(3.1 * 3600);
  });

  it('is staged in hindsight with few wrong epochs, more of them right than live', () => {
    const levels = collect(blocks([samples]).pipe(measure({ stream: streamOf(50), montage }, builtInModel().spindles)));
    const epochs = hindsightStages(
      levels.flatMap(({ second }) => second ?? []),
      builtInModel().stage.network,
    );
    const agreement = (stageAt: (second: number) => string) =>
      mean(scored.map((stage, k) => Number(stage === stageAt(k))));
    expect(agreement((k) => epochs[Math.floor(k / 30)])).toBeGreaterThan(
      Math.max(
        0.85,
        agreement((k) => seconds[k].stage),
      ),
    );
  });

  it('has its hindsight phase within the stated sd about 68% of the time', () => {
    const hindsight = hindsightAnalytic(
      seconds.map(({ sigmaUv }) => sigmaUv ?? NaN),
      (k) => isNrem(scored[k]),
    );
    const covered = seconds.flatMap(({ phase, timeSeconds }, k) =>
      phase && scored[k] === 'N2'
        ? Number(Math.abs(differenceDeg(phase.phaseDeg, hindsightPhaseDeg(hindsight, timeSeconds))) <= phase.sdDeg)
        : [],
    );
    expect(Math.abs(mean(covered) - 0.68)).toBeLessThan(0.07);
  });
});

describe('stage', () => {
  it.each([0.9, 0.97, 0.995])('is never N2 or N3 in steady noise, however like sleep its spectrum (%d)', (keep) => {
    const random = new Random(1);
    let level = 0;
    const stages = run(
      sampled(100, 600, () => (level = keep * level + 6 * random.normal())),
      100,
    ).seconds;
    expect(stages.flatMap(({ stage, timeSeconds }) => (isNrem(stage) ? timeSeconds : []))).toEqual([]);
  });

  it('is the given one while there is one, and the stager goes on behind it', () => {
    const { samples } = sleep(200);
    const [given, own] = [run(samples, 100, { givenStage: (t) => (t <= 150 ? 'R' : null) }), run(samples, 100)];
    expect(given.seconds.map(({ stage }) => stage)).toEqual(own.seconds.map(({ stage }, k) => (k < 150 ? 'R' : stage)));
    expect(given.seconds.map((one) => [one.stagerStage, one.nremProbability])).toEqual(
      own.seconds.map((one) => [one.stage, one.nremProbability]),
    );
  });
});

describe('evidence of rhythm', () => {
  it.each([0, 5])('is rarely claimed for noise with a time constant of %d s', (timeConstant) => {
    const random = new Random(1);
    const claims = Array.from({ length: 150 }, () =>
      Number(evidenceFrom(redNoise(random, 850, timeConstant))!.p <= 0.05),
    );
    expect(mean(claims)).toBeLessThan(0.1);
  });

  it('finds a rhythm in noise, at its frequency, with the p of the offline test', () => {
    const series = redNoise(new Random(1), 2450, 2).map((value, t) => value + 0.9 * sine(0.0205, t));
    const evidence = evidenceFrom(series)!;
    expect(evidence.basisSeconds).toBe(2400);
    expect(Math.abs(evidence.peakHz - 0.0205)).toBeLessThan(0.003);
    expect(evidence.p).toBeLessThan(0.01);
    const segments = [0, 1, 2].map((k) => periodogramOf(series.slice(400 * k, 400 * k + 400), 1));
    expect(evidenceFrom(series.slice(0, 1250))).toMatchObject(rhythmTest(1)(segments));
  });

  it('is worked out over many seconds, so that none of them waits for it', () => {
    const series = redNoise(new Random(1), 450, 2);
    expect(evidenceFrom(series.slice(0, 430))).toBeNull();
    expect(evidenceFrom(series)).not.toBeNull();
  });

  it('rests on NREM alone', () => {
    const { samples } = sleep(500);
    expect(run(samples, 100, { givenStage: () => 'N2' }).seconds.at(-1)!.rhythm).toMatchObject({ basisSeconds: 400 });
    expect(run(samples, 100, { givenStage: () => 'R' }).seconds.at(-1)!.rhythm).toBeNull();
  });
});

it.each([
  [[10, 12.5], 11.2, 14.5],
  [[13, 16], 14.5, 11.2],
] as const)('sigma in %j Hz follows a tone at %d Hz and not one at %d Hz', (sigmaBandHz, insideHz, outsideHz) => {
  const sigmaAt = (hz: number) =>
    run(
      sampled(100, 6, (t) => 20 * sine(hz, t)),
      100,
      { sigmaBandHz },
    ).seconds[5].sigmaUv!;
  expect(sigmaAt(insideHz)).toBeGreaterThan(5 * sigmaAt(outsideHz));
});
