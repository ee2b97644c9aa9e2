/** What the analysis of a short night makes of another system's marks, of virtual shams, and of events' own sigma. */
import { describe, expect, it } from 'vitest';
import { analyzeNight } from '../../src/analysis/analyze.js';
import type { AnalysisOptions } from '../../src/analysis/settings.js';
import { stimulationTables } from '../../src/analysis/stimulation/tables.js';
import { summariseNight } from '../../src/cohort/nights/summary.js';
import { differenceDeg } from '../../src/dsp/circular.js';
import { median } from '../../src/dsp/descriptive.js';
import { Random } from '../../src/dsp/random.js';
import { parseProtocol } from '../../src/protocol/read.js';
import { nightReport } from '../../src/report/night/report.js';
import { times } from './measures/made-trials.js';
import { wave } from './measures/signals.js';
import { allN2, nightFile } from './nights.js';

const SECONDS = 900;
const mark = (text: string, onsetSeconds: number, durationSeconds = 0) => ({ text, onsetSeconds, durationSeconds });
const analyse = (path: string, options: AnalysisOptions) =>
  analyzeNight(path, { hypnogram: allN2(SECONDS), artifacts: 'none', ...options });

describe('a night with marks', () => {
  const marks = times(42, (i) => mark(`${i < 21 ? 'early' : 'late'} ${i % 2 ? 'odd' : 'even'}`, 20 + 20 * i));
  const { path } = nightFile({}, undefined, marks);
  const protocol = parseProtocol({ targets: ['peak'], maxPhaseSdDeg: 90 }, '');
  const replay = [{ rules: 'peak', protocol, followsScoring: true }];

  it('that are alike adjusts for them all the same, tests no phase of theirs, and gets no virtual shams', async () => {
    const night = await analyse(path, { only: ['stimulation'], stimMarks: ['*odd'], shamMarks: ['*even'], replay });
    expect(night.stimulation).toMatchObject({ effects: [{ fairness: { verdict: 'adjusted' } }] });
    expect(night.stimulation!.virtual).toEqual([]);
    expect(night.eventsByPhase.find(({ type }) => type === 'stim')).toMatchObject({
      pRayleigh: NaN,
      untested: expect.stringContaining('timed by whoever gave them'),
    });
  });

  it('that came at other times of the night warns, and gives no difference', async () => {
    const night = await analyse(path, { only: ['stimulation'], stimMarks: ['early*'], shamMarks: ['late*'] });
    expect(night.warnings.join()).toMatch(/Stimuli and shams cannot be compared.*the time of night/);
    const { header, rows } = stimulationTables(night.stimulation!).find(
      ({ file }) => file === 'stimulation_effects.tsv',
    )!;
    expect(rows[0][header.indexOf('difference')]).toBeNaN();
    const cells = nightReport(night)
      .html.replace(/<[^>]*>/g, ' ')
      .replace(/\s+/g, ' ');
    expect(cells).toMatch(/ 21, 21 [^/]* n\/a n\/a /);
  });

  it('and no stimuli has virtual shams where its scoring allows them, which are masked as triggers are', async () => {
    const hypnogram = [...allN2(600), { onsetSeconds: 600, durationSeconds: 300, stage: 'R' as const }];
    const night = await analyse(path, { only: ['isfs', 'stimulation'], maskMarks: ['none'], hypnogram, replay });
    const [{ trials }] = night.stimulation!.virtual!;
    expect(new Set(trials.map(({ condition }) => condition))).toEqual(new Set(['sham']));
    expect(3600 * trials.at(-1)!.before.at(-1)!).toBeLessThan(601);
    const { measures, virtual } = summariseNight(night, new Map(), '');
    const [own, replayed] = [measures, virtual![0].measures].map((one) => one.isfs_strength_masked![0][1]);
    expect(Math.abs(own - replayed)).toBeGreaterThan(0.01);
  });
});

describe('slow waves and arousals', async () => {
  const troughs = times(55, (i) => 20 + 15 * i + 3 * Math.sin(i * i));
  const arousals = times(9, (i) => mark('Arousal', 90 + 87 * i, 8));
  const sizeOf = (i: number) => 120 + ((i * 17) % 55);

  function nightWith(sigmaUv: number) {
    const random = new Random(1);
    const spoil = ({ C3 }: Record<string, Float64Array>) => {
      const add = (onset: number, seconds: number, at: (time: number) => number) => {
        for (let i = 0; i < 100 * seconds; i++) C3[Math.round(100 * onset) + i] += at(i / 100);
      };
      add(0, SECONDS, (t) => random.normal(0, 4) + (6 + 3 * wave(0.02, t)) * wave(13, t) - C3[Math.round(100 * t)]);
      troughs.forEach((at, i) => {
        add(at - 0.3, 1.2, (t) => -sizeOf(i) * wave(1 / 1.2, t, 90));
        add(at, 1, (t) => sigmaUv * Math.sin(Math.PI * t) * wave(14.5, t));
      });
      for (const { onsetSeconds } of arousals)
        add(onsetSeconds + 1, 6, (t) => sigmaUv * Math.sin((Math.PI * t) / 6) * wave(14.5, t));
    };
    return analyse(nightFile({}, spoil, arousals).path, { only: ['slow-waves'] });
  }
  const plain = await nightWith(0);

  it('have no part in their own phase', async () => {
    const [without, withSigma] = [plain, await nightWith(40)].map(({ eventsByPhase }) =>
      eventsByPhase.find(({ type }) => type === 'slow_wave')!,
    );
    expect(Math.abs(differenceDeg(without.meanPhaseDeg, withSigma.meanPhaseDeg))).toBeLessThan(5);
    expect(withSigma.vectorLength).toBeCloseTo(without.vectorLength, 2);
  });

  it('are shown by 40 waves about their troughs, and the stretch of the median one', () => {
    const { wavesUv, stretch } = plain.slowWaveExamples!;
    const [{ waves }] = plain.slowWaves!;
    expect([waves.length > 40, wavesUv.length]).toEqual([true, 40]);
    for (const waveUv of wavesUv) expect(Math.abs(waveUv.indexOf(Math.min(...waveUv)) - 100)).toBeLessThan(8);
    const shown = waves.find(({ troughSeconds }) => Math.abs(troughSeconds - stretch.onsetSeconds - 6) < 1)!;
    expect(shown.amplitudeUv / median(waves.map(({ amplitudeUv }) => amplitudeUv))).toBeCloseTo(1, 1);
  });
});

it('a channel that is named as a slow one is not analysed as EEG', async () => {
  let labels: string[] = [];
  const { path } = nightFile({ channelCount: 2, durationSeconds: 60 }, (all) => (labels = Object.keys(all)));
  const { channels } = await analyse(path, { hypnogram: allN2(60), only: ['isfs'], slowChannels: [labels[1]] });
  expect(channels.map(({ label }) => label)).toEqual([labels[0]]);
});
