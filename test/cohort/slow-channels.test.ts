import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Random } from '../../src/dsp/random.js';
import { DIGITAL_RANGE } from '../../src/formats/edf/header.js';
import { EdfWriter } from '../../src/formats/edf/writer.js';
import { analyzeStudy } from '../../src/results/study.js';
import { scratch } from '../support/command.js';

const SECONDS = 900;
const folder = scratch();
const table = join(folder, 'study.csv');

const random = new Random(1);
const swing = (t: number) => Math.cos(2 * Math.PI * 0.02 * t + Math.sin(0.013 * t));
const SIGNALS: Record<string, [unit: string, rateHz: number, at: (t: number) => number]> = {
  C3: ['uV', 100, (t) => random.normal(0, 10) + (8 + 5 * swing(t)) * Math.sin(2 * Math.PI * 13 * t)],
  Pupil: ['mm', 1, (t) => 4 - swing(t)],
  Temp: ['C', 1, (t) => 36 + swing(t)],
};
const NIGHTS = { whole: ['C3', 'Pupil', 'Temp'], short: ['C3', 'Temp'], bare: ['C3'] };

for (const [name, labels] of Object.entries(NIGHTS)) {
  const range = { physicalMin: -100, physicalMax: 100, ...DIGITAL_RANGE.EDF };
  const signals = labels.map((label) => {
    const [unit, samplesPerRecord, at] = SIGNALS[label];
    const values = new Float64Array(SECONDS * samplesPerRecord).map((_, i) => at(i / samplesPerRecord));
    return { label, unit, samplesPerRecord, ...range, values };
  });
  const writer = new EdfWriter(join(folder, `${name}.edf`), {
    kind: 'EDF',
    startTime: null,
    recordSeconds: 1,
    signals,
  });
  writer.append(signals.map(({ values }) => values));
  writer.close();
}
writeFileSync(join(folder, 'n2.tsv'), `onset\tduration\tstage\n0\t${SECONDS}\tN2\n`);
const rows = Object.keys(NIGHTS).map((name) => `${name},${name}.edf,n2.tsv\n`);
writeFileSync(table, `subject,recording,hypnogram\n${rows.join('')}`);

const analyse = (slowChannels: string[], out = scratch()) =>
  analyzeStudy(table, { out, jobs: 1, overwrite: true, analysis: { only: ['isfs'], slowChannels } });

function signsIn({ design }: Awaited<ReturnType<typeof analyse>>) {
  return Object.fromEntries(
    design.people.map(({ subject, nights: [{ summary }] }) => [
      subject,
      [1, 2].map((place) => Math.round(summary.measures[`slow${place}_correlation`]?.[0]?.[1] ?? NaN)),
    ]),
  );
}

it('a night that lacks a slow channel is analysed, with the others in their places', async () => {
  const out = scratch();
  const study = await analyse(['Pupil', 'Temp'], out);
  expect(signsIn(study)).toEqual({ whole: [-1, 1], short: [NaN, 1], bare: [NaN, NaN] });
  expect(study.warnings.join('\n')).toMatch(
    /Pupil is missing from short.* and bare.*n\/a.*\n.*Temp is missing from bare/,
  );
  expect(signsIn(await analyse(['Temp', 'Pupil'], out)).short).toEqual([1, NaN]);
});

it('a slow channel that no night has is refused', async () => {
  await expect(analyse(['Pupil', 'Pluse:rate'])).rejects.toThrow(/no night has Pluse/);
});
