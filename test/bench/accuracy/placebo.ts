/**
 * Whole trials of a dead stimulator through a study's own findings, and trials with a planted effect at the size that
 * a sweep advises. Responses are resampled from the loop's triggers on the real EEG that is given.
 *
 *   tsx test/bench/accuracy/placebo.ts FOLDER [TRIALS]   (NAME.edf, each with NAME.hypno.tsv)
 */
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { analyzeNight } from '../../../src/analysis/analyze.js';
import { DEFAULT_SETTINGS } from '../../../src/analysis/settings.js';
import type { MeasuredTrial } from '../../../src/analysis/stimulation/trains.js';
import { columns, print } from '../../../src/cli/terminal.js';
import type { Endpoint } from '../../../src/cohort/endpoint.js';
import type { MeasuredNight } from '../../../src/cohort/nights/run.js';
import { percent } from '../../../src/core/wording.js';
import { Random } from '../../../src/dsp/random.js';
import { parseProtocol } from '../../../src/protocol/read.js';
import { findingsOf } from '../../../src/report/study/findings.js';
import { sweepProtocols } from '../../../src/sweep/sweep.js';
import { BOTH_ORDERS, type Drawing, drawNights, tested } from '../../cohort/drawn.js';
import { type Dosing, type Moments, PEAK, SHAM, THREE_ORDERS, TROUGH, triggered } from '../../cohort/triggered.js';

const [folder, trialCount = '200'] = process.argv.slice(2);
const hypnogramOf = (path: string) => path.replace(/edf$/, 'hypno.tsv');
const paths = readdirSync(folder)
  .map((file) => join(folder, file))
  .filter((path) => path.endsWith('.edf') && existsSync(hypnogramOf(path)));
const AIMS = [[0], [180], [0, 180]];
const protocols = AIMS.map((targets) => parseProtocol({ targets }, 'the benchmark'));

const sleepers: Record<string, MeasuredTrial[]>[] = [];
for (const path of paths) {
  const replay = protocols.map((protocol) => ({ rules: protocol.targets.join(), protocol, followsScoring: true }));
  const { stimulation } = await analyzeNight(path, { hypnogram: hypnogramOf(path), only: ['stimulation'], replay });
  // Maps make no finding, and would take most of the time.
  const bare = (trial: MeasuredTrial) => ({
    ...trial,
    channels: [trial.measures],
    evokedUv: null,
    sigmaUv: null,
    power: null,
  });
  sleepers.push(Object.fromEntries(stimulation!.virtual!.map(({ rules, trials }) => [rules, trials.map(bare)])));
}

/**
 * Each person is one of the sleepers. With one of `parts`, they have that sleeper's very triggers. With several, each of
 * their nights is resampled from another part of that sleep, and with 0 from all of it.
 */
function resampled(random: Random, parts: number, sleeperOf = new Map<string, number>()): Moments {
  return (visit, targets) => {
    const { subject, night } = visit;
    if (!sleeperOf.has(subject)) sleeperOf.set(subject, random.integer(sleepers.length));
    const sleeper = sleepers[sleeperOf.get(subject)!];
    // A longer list is a mix of single targets.
    if (targets.length > 2)
      return targets.flatMap((aim) =>
        resampled(random, parts, sleeperOf)(visit, [aim]).filter(() => random.integer(targets.length) === 0),
      );
    const all = sleeper[targets.join()];
    if (parts === 1) return all;
    if (parts === 0) return all.map(() => all[random.integer(all.length)]);
    const part = (Number(night) - 1) % parts;
    const own = all.slice(Math.floor((part * all.length) / parts), Math.floor(((part + 1) * all.length) / parts));
    return own.length === 0 ? [] : all.map(() => own[random.integer(own.length)]);
  };
}

function judged(nights: MeasuredNight[], endpoint: Endpoint) {
  const { design, ...statistics } = tested(nights, { endpoint, permutations: 100 });
  const study = { name: '', simulated: false, settings: DEFAULT_SETTINGS, nights, design, statistics, warnings: [] };
  const { primary, claims } = findingsOf(study);
  return { holds: primary.includes('which holds'), isTested: !primary.includes(': n/a.'), claims };
}

const MEASURES = [
  'isfs_strength',
  'isfs_present',
  'spindle_density',
  'spindle_activity',
  'slow_wave_density',
  'total_sleep_min',
];
const SIGMA = 'sigma_change_uv';
const TARGETS = { measure: SIGMA, contrast: ['peak', 'trough'] } as const;
const crossover = { groups: { all: 12 }, nights: ['1', '2'], orders: BOTH_ORDERS, missedShare: 0.05 };
const arms = (names: string[], each: number) => ({
  groups: { all: each * names.length },
  orders: names.map((name) => [name]),
});
const three = { peak: PEAK, trough: TROUGH, sham: SHAM };
const foreign = (targets: number[]) => ({
  stim: { ...PEAK, foreign: true },
  sham: { targets, shamShare: 1, foreign: true },
});

const NULLS: Record<string, [Omit<Drawing, 'seed'>, Record<string, Dosing>, Endpoint]> = {
  'crossover, an outcome': [crossover, { stim: PEAK, sham: SHAM }, { measure: 'recall' }],
  'crossover, a response': [crossover, { stim: PEAK, sham: SHAM }, { measure: SIGMA }],
  'crossover of peak, trough and sham': [
    { ...crossover, nights: ['1', '2', '3'], orders: THREE_ORDERS },
    three,
    TARGETS,
  ],
  'arms of peak, trough and sham': [arms(Object.keys(three), 8), three, TARGETS],
  'two arms, a measure': [arms(['stim', 'sham'], 10), { stim: TROUGH, sham: SHAM }, { measure: 'spindle_density' }],
  'both targets and shams in one night': [
    { groups: { all: 12 } },
    { all: { targets: [0, 180], shamShare: 0.5 } },
    TARGETS,
  ],
  "another system's marks, half of the shams at troughs": [crossover, foreign([0, 180]), { measure: SIGMA }],
  "another system's marks, a sixth of the shams at troughs": [
    crossover,
    foreign([0, 0, 0, 0, 0, 180]),
    { measure: SIGMA },
  ],
};

const seeds = Array.from({ length: Number(trialCount) }, (_, i) => i + 1);
const shareOf = <Trial>(trials: Trial[], holds: (trial: Trial) => boolean) =>
  percent(trials.filter(holds).length / trials.length, 1);

const nullRows = Object.entries(NULLS).map(([name, [drawing, dosings, endpoint]], design) => {
  const trials = seeds.map((number) => {
    const [seed, random] = [1000 * design + number, new Random(1000 * design + number + 500_000)];
    // Every visit is a whole SD above the one before.
    const nights = drawNights({
      ...drawing,
      seed,
      channels: 1,
      measures: MEASURES,
      effect: ({ night }) => Number(night),
    });
    return judged(triggered(nights, dosings, resampled(random, drawing.nights?.length ?? 1), random), endpoint);
  });
  return [
    name,
    shareOf(trials, ({ isTested }) => isTested),
    shareOf(trials, ({ holds }) => holds),
    shareOf(trials, ({ holds, claims }) => holds || claims.length > 0),
  ];
});
print(`${sleepers.length} sleepers, ${seeds.length} trials in each row`);
print(columns([['Dead stimulator', 'endpoint tested', 'endpoint claimed', 'anything claimed'], ...nullRows]));

const powerRows: string[][] = [];
for (const [endpoint, aim, effectPercent] of [
  [{ measure: SIGMA }, 0, 10],
  [{ measure: SIGMA }, 1, 15],
  [TARGETS, 2, 25],
] as const) {
  const hypnograms = paths.map(hypnogramOf);
  const swept = await sweepProtocols(paths, {
    hypnograms,
    stagesFrom: 'scoring',
    protocols: [protocols[aim]],
    endpoint,
    effectPercent,
  });
  const [{ nights: old, sampleSizes }] = swept.protocols;
  for (const { design, people, expectedPower } of sampleSizes.filter((_, i) => i % 3 === 0)) {
    const trials = seeds.map((seed) => {
      const [random, sleeperOf, effects] = [
        new Random(seed + 900_000),
        new Map<string, number>(),
        new Map<string, number>(),
      ];
      const effect = (aimDeg: number, subject: string) => {
        if (!effects.has(subject)) effects.set(subject, random.normal(effectPercent, effectPercent / 2) / 100);
        return aimDeg === AIMS[aim][0]
          ? effects.get(subject)! * old[sleeperOf.get(subject)!].responses!.meanSigmaUv
          : 0;
      };
      const stim = { targets: AIMS[aim], effect };
      const [drawing, dosings] = {
        'within-night': [{}, { stim: { ...stim, shamShare: 0.5 } }] as const,
        crossover: [
          { nights: ['1', '2'], orders: BOTH_ORDERS },
          { stim, sham: { ...stim, shamShare: 1 } },
        ] as const,
        parallel: [{ orders: [['stim'], ['sham']] }, { stim, sham: { ...stim, shamShare: 1 } }] as const,
      }[design];
      const enrolled = drawNights({ ...drawing, groups: { all: people }, seed, channels: 1, measures: [] });
      const leaving = new Set(
        enrolled
          .filter(({ night }) => night === '1' && random.uniform() < swept.question!.dropout)
          .map(({ subject }) => subject),
      );
      const nights = enrolled.filter(({ subject }) => !leaving.has(subject));
      return judged(
        triggered(nights, dosings, resampled(random, design === 'crossover' ? 0 : 1, sleeperOf), random),
        endpoint,
      );
    });
    const name = `${effectPercent}% at ${AIMS[aim].map((degrees) => `${degrees}°`).join(' less ')}, ${design}`;
    powerRows.push([
      name,
      String(people),
      percent(swept.effect.power),
      percent(expectedPower, 1),
      shareOf(trials, ({ holds }) => holds),
    ]);
  }
}
print(columns([['Planted effect', 'people', 'asked for', 'expected', 'found'], ...powerRows]));
