/** How often p_rhythm and the paper's rule find a rhythm, where there is none and where there is one. It takes some minutes. */
import { join } from 'node:path';
import { writeSimulatedNight } from '../../sim/write-night.js';
import { analyzeNight } from '../../src/analysis/analyze.js';
import { type EnvelopeIsfs, isfsMeter } from '../../src/analysis/isfs/isfs.js';
import { spanOf } from '../../src/analysis/spans.js';
import { sum } from '../../src/dsp/descriptive.js';
import { Random } from '../../src/dsp/random.js';
import { HEALTHY_BOUTS, NOISES } from '../rhythm/noise.js';
import { scratch } from '../support/command.js';
import type { Figure } from './figure.js';

const NOISE_NIGHTS = 500;
const SIMULATED_NIGHTS = {
  'no-isfs': 100,
  'trains-no-isfs': 40,
  'weak-isfs': 20,
  healthy: 40,
  'spindle-trains': 20,
} as const;

function figures(work: string, nights: EnvelopeIsfs[], goal: Pick<Figure, 'atLeast' | 'atMost'>): Figure[] {
  const percent = (holds: (night: EnvelopeIsfs) => unknown) => (100 * nights.filter(holds).length) / nights.length;
  return [
    {
      work: `${work}, ${nights.length} nights: p_rhythm at most 0.05`,
      value: percent((night) => night.pRhythm <= 0.05),
      unit: '%',
      ...goal,
    },
    { work: `${work}: the same unmasked`, value: percent((night) => night.unmaskedPRhythm <= 0.05), unit: '%' },
    { work: `${work}: present by the paper's rule`, value: percent((night) => night.present), unit: '%' },
  ];
}

async function simulatedNights(preset: keyof typeof SIMULATED_NIGHTS) {
  const [path, nights] = [join(scratch(), 'night.edf'), [] as EnvelopeIsfs[]];
  for (let seed = 1; seed <= SIMULATED_NIGHTS[preset]; seed++) {
    writeSimulatedNight(
      path,
      { seed, preset, rateHz: 50, channelCount: 1, durationSeconds: 8 * 3600 },
      { overwrite: true },
    );
    const { isfs } = await analyzeNight(path, { hypnogram: path.replace(/edf$/, 'hypno.tsv'), only: ['isfs'] });
    nights.push(isfs![0]);
  }
  return nights;
}

function noiseNights(noise: string, boutsSeconds: number[]) {
  const spans = boutsSeconds.map((_, i) => spanOf(sum(boutsSeconds.slice(0, i)), sum(boutsSeconds.slice(0, i + 1))));
  const [measure, random] = [isfsMeter(spans, { normalizeBouts: false, seed: 1 }), new Random(1)];
  return Array.from({ length: NOISE_NIGHTS }, () => {
    const seconds = NOISES[noise](sum(boutsSeconds), random);
    return measure(
      'Cz',
      new Float32Array(3 * seconds.length).map((_, i) => 10 + seconds[Math.floor(i / 3)]),
    );
  });
}

export async function run(): Promise<Figure[]> {
  return [
    ...Object.keys(NOISES).flatMap((noise) => [
      ...figures(`${noise}, 13 bouts`, noiseNights(noise, HEALTHY_BOUTS), { atMost: 7.5 }),
      ...figures(`${noise}, 2 bouts`, noiseNights(noise, [330, 480]), { atMost: 7.5 }),
    ]),
    ...figures('simulator without an ISFS', await simulatedNights('no-isfs'), { atMost: 9 }),
    ...figures('simulator, trains without an ISFS', await simulatedNights('trains-no-isfs'), { atMost: 10 }),
    ...figures('simulator, weak ISFS', await simulatedNights('weak-isfs'), {}),
    ...figures('simulator, healthy', await simulatedNights('healthy'), { atLeast: 80 }),
    ...figures('simulator, healthy with trains', await simulatedNights('spindle-trains'), {}),
  ];
}
