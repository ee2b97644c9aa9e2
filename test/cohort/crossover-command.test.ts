import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { createSimulator } from '../../sim/simulator.js';
import { createNight } from '../../src/trial/create-night.js';
import type { NightOptions } from '../../src/night/options.js';
import { scratch, sigmaloop } from '../support/command.js';

const SECONDS = 300;
const QUICK = ['--only', 'stimulation,spindles', '--artifacts', 'none', '--jobs', 1];
const read = (...path: string[]) => readFileSync(join(...path), 'utf8');

it('takes a simulated crossover of two people as it is, and says what cannot be tested', async () => {
  const [trial, out] = [scratch(), scratch()];
  await sigmaloop(
    'simulate',
    '--study',
    'crossover',
    '--out',
    trial,
    '--subjects',
    2,
    '--hours',
    0.05,
    '--channels',
    1,
  );
  const { status, stdout } = await sigmaloop('cohort', trial, '--out', out, '--adjust', 'Order', ...QUICK);
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /crossover of sham and stim.*\n.*No primary endpoint.*\n(.*\n)*.*recall: it cannot be tested, since only 2 people/,
  );
  expect(read(out, 'tests.tsv')).toMatch(/^crossover\trecall\tn\/a\tcondition\tstim\tsham\tn\/a\tn\/a\t/m);
  expect(read(out, 'report.html')).toMatch(/The closed loop in stim\..*Triggers aimed at.*The gate opened/);
  expect(existsSync(join(out, 'figures/index.html'))).toBe(true);
  expect(await sigmaloop('cohort', trial, '--out', out, '--adjust', 'height')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--adjust.*"height"/),
  });
});

it('keeps logged triggers apart, and tells nothing of a concealed night', async () => {
  const [home, out] = [scratch(), scratch()];
  const run = async (name: string, hears: boolean, more: Partial<NightOptions> = {}) => {
    const sleeper = createSimulator({
      seed: 1,
      rateHz: 100,
      channelCount: 1,
      durationSeconds: SECONDS,
      artifacts: false,
    });
    const night = await createNight({
      ...{
        source: hears ? sleeper : { ...sleeper, stimulate: undefined },
        out: join(home, name),
        arm: true,
        speed: 'max',
      },
      hypnogram: [{ onsetSeconds: 0, durationSeconds: SECONDS, stage: 'N2' }],
      protocol: { name: 'secret-arm', targets: [name === 'hidden' ? 123 : 0], maxPhaseSdDeg: 180, seed: 1 },
      ...more,
    });
    await night.run();
    return `${name}\t${name}\n`;
  };
  const rows = [
    await run('heard', true),
    await run('silent', false),
    await run('hidden', true, { concealed: { subject: 'hidden', visit: 1 } }),
  ];
  expect(read(home, 'hidden/events.tsv')).toContain('trigger');
  writeFileSync(join(home, 'study.tsv'), `subject\trecording\n${rows.join('')}`);
  const { stdout, stderr } = await sigmaloop('cohort', home, '--out', out, ...QUICK);
  expect(stderr).toMatch(/still concealed in hidden.*triggers of silent \(night 1\) were only logged/s);
  const kinds = read(out, 'responses.tsv')
    .trimEnd()
    .split('\n')
    .slice(1)
    .map((line) => line.split('\t'));
  expect(new Set(kinds.map((cells) => `${cells[0]} ${cells[5]}`))).toEqual(
    new Set(['heard stim', 'heard sham', 'silent logged stim', 'silent logged sham']),
  );
  expect(stdout + stderr + read(out, 'report.html').replace(/<svg.*<\/svg>/gs, '')).not.toMatch(/123°|secret-arm/);
});

it('replays a protocol on a night without stimuli, and finds the moments that its shams would have had', async () => {
  const [home, out] = [scratch(), scratch()];
  const nights = { trough: [180, 0], peakShams: [0, 1], troughShams: [180, 1] };
  for (const [name, [targetDeg, shamShare]] of Object.entries(nights)) {
    const night = await createNight({
      source: createSimulator({
        seed: shamShare + 1,
        rateHz: 100,
        channelCount: 1,
        durationSeconds: 900,
        artifacts: false,
      }),
      ...{ out: join(home, name), arm: true, speed: 'max' },
      protocol: { targets: [targetDeg], shamShare, maxPhaseSdDeg: 90, stableSleepSeconds: 0, seed: 1 },
    });
    await night.run();
  }
  const controlOf = async (shams: string) => {
    writeFileSync(
      join(home, 'study.tsv'),
      `subject\tnight\tcondition\trecording\na\t1\tstim\ttrough\na\t2\tsham\t${shams}\n`,
    );
    await sigmaloop('cohort', home, '--out', out, ...QUICK);
    const rows: Record<string, string>[] = parse(read(out, 'stimulation.tsv'), { columns: true, delimiter: '\t' });
    return rows.map(({ control, mean_a }) => [control, Number(mean_a)] as const)[0];
  };
  const [virtual, real] = [await controlOf('peakShams'), await controlOf('troughShams')];
  expect([virtual[0], real[0]]).toEqual(['virtual shams', 'sham night']);
  expect(virtual[1]).toBeCloseTo(real[1], 6);
});
