/** Every way to a concealed night's EEG, against everything that would put triggers on it. */
import { cpSync, existsSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { createSimulator } from '../../sim/simulator.js';
import { analyzeNight } from '../../src/analysis/analyze.js';
import { narrate } from '../../src/cli/narrate.js';
import { say } from '../../src/cli/terminal.js';
import { amended } from '../../src/formats/amend.js';
import { type ExportOptions, exportRecording } from '../../src/formats/export/export.js';
import { openInput } from '../../src/input/open.js';
import { createNight } from '../../src/trial/create-night.js';
import type { NightOptions } from '../../src/night/options.js';
import { parseProtocol } from '../../src/protocol/read.js';
import { View } from '../../src/review/views.js';
import { sweepProtocols } from '../../src/sweep/sweep.js';
import { openConcealed } from '../../src/verify/open-concealed.js';
import { scratch, sigmaloop } from '../support/command.js';
import { EAGER } from './rig.js';

vi.mock('../../src/cli/terminal.js');

const SECONDS = 330;
const hypnogram = [{ onsetSeconds: 0, durationSeconds: SECONDS, stage: 'N2' as const }];
const folder = scratch();
const at = (name: string) => join(folder, name);
const TELLS = /concealed night, and .* would tell its condition\. .*unblind/;

async function run(source: NightOptions['source'], out: string, options: Partial<NightOptions> = {}) {
  const night = await createNight({ source, out, hypnogram, arm: true, speed: 'max', ...options });
  narrate(night, false);
  await night.run();
}

async function exported(name: string, options: Partial<ExportOptions> = {}, marked = true) {
  const { recording, archive } = await openInput(at('night'));
  const source = amended(recording, { concealed: () => marked });
  return exportRecording(source, { out: at(name), events: archive!.events, ...options }).warnings.join();
}

let narration: string[];
beforeAll(async () => {
  const sleeper = createSimulator({ seed: 1, rateHz: 100, channelCount: 1, durationSeconds: SECONDS });
  await run(sleeper, at('night'), { protocol: EAGER, concealed: { subject: 'p1', visit: 1 } });
  narration = vi.mocked(say).mock.calls.map(([line]) => line);
  await run(await openInput(at('night')), at('replay'));
  // As release 0.2 made them.
  const input = await openInput(at('night'));
  const recording = amended(input.recording, { concealed: () => false });
  await run({ ...input, recording, archive: null }, at('open-replay'), { protocol: EAGER });
  await exported('unmarked.edf', {}, false);
  await exported('blind.edf', { blind: true, anonymize: true });
  for (const name of ['export.edf', 'export.csv', 'bids']) await exported(name);
  for (const lost of ['sealed.bin', 'archive.json']) {
    cpSync(at('night'), at(`no-${lost}`), { recursive: true });
    rmSync(at(`no-${lost}/${lost}`));
  }
});

describe.each([
  'night',
  'night/eeg.bdf',
  'no-sealed.bin/eeg.bdf',
  'no-archive.json/eeg.bdf',
  'replay',
  'open-replay',
  'export.edf',
  'export.csv',
  'bids/sub-01/eeg/sub-01_task-sleep_eeg.edf',
  'blind.edf',
  'unmarked.edf',
])('%s', (name) => {
  it('is not replayed with another protocol, swept, or given stimuli', async () => {
    await expect(run(await openInput(at(name)), scratch(), { protocol: EAGER })).rejects.toThrow(TELLS);
    await expect(sweepProtocols([at(name)], { protocols: [EAGER], jobs: 1 })).rejects.toThrow(TELLS);
    await expect(analyzeNight(at(name), { hypnogram, stimMarks: ['x'] })).rejects.toThrow(TELLS);
  });

  it('shows the viewer no trigger', async () => {
    const { triggers, notes, hasIsfs } = new View(await openInput(at(name)), 'full').description;
    expect([triggers, hasIsfs]).toEqual([[], false]);
    expect(JSON.stringify(notes)).not.toMatch(/trigger|details|concealed/);
  });
});

it.each(['open-replay', 'blind.edf'])('%s is analysed with neither triggers nor virtual shams', async (name) => {
  const { recording } = await openInput(at(name));
  const replay = [{ rules: 'eager', protocol: parseProtocol(EAGER), followsScoring: true }];
  const night = await analyzeNight(at(name), { hypnogram, only: ['stimulation'], replay });
  expect([recording.concealed, night.input.concealed, night.stimulation]).toEqual([true, true, null]);
});

it('takes no other recording for its triggers, and no trigger for an arousal', async () => {
  await expect(analyzeNight(at('export.edf'), { hypnogram, triggerArchive: at('open-replay') })).rejects.toThrow(TELLS);
  await expect(analyzeNight(at('export.edf'), { hypnogram, arousalMarks: ['trigger'] })).rejects.toThrow(TELLS);
});

it.skipIf(process.platform === 'win32')('is known through a link, and upside down', async () => {
  symlinkSync(at('night/eeg.bdf'), at('link.bdf'));
  for (const name of ['link.bdf', 'night'])
    expect((await openInput(at(name), { invert: true })).recording.concealed).toBe(true);
});

it('refuses a seed at the command line, and leaves no folder', async () => {
  const { status, stderr } = await sigmaloop('replay', at('night'), '--seed', '2', '--headless', '--out', at('seeded'));
  expect([status, stderr, existsSync(at('seeded'))]).toEqual([2, expect.stringMatching(TELLS), false]);
});

it('warns of an export that holds the triggers', async () => {
  expect([await exported('a.edf'), await exported('b.edf', { blind: true })]).toEqual([
    expect.stringMatching(/can tell its condition/),
    expect.not.stringMatching(/can tell/),
  ]);
});

it('has its triggers counted in the terminal, and their moments left out', () => {
  expect(narration.filter((line) => line.includes('trigger'))).toEqual([
    expect.stringMatching(/05:00 +[1-9]\d* triggers? so far$/),
  ]);
});

it('is free once it has been opened', async () => {
  await openConcealed(at('night'), at('opened'));
  for (const name of ['opened', 'opened/eeg.bdf']) expect((await openInput(at(name))).recording.concealed).toBe(false);
});
