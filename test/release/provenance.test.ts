/** All that a user keeps says which build made it. */
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { describeArchive } from '../../src/archive/describe.js';
import { readArchive } from '../../src/archive/reader.js';
import * as library from '../../src/index.js';
import { Sheets } from '../../src/lab/sheets.js';
import { eventually } from '../server/peer.js';
import { scratch, sigmaloop } from '../support/command.js';

const build = vi.hoisted(() => ({ key: 'one build' }));
vi.mock(import('../../src/core/package.js'), async (original) => ({
  ...(await original()),
  get BUILD_KEY() {
    return build.key;
  },
}));

const { COMMIT, VERSION } = library;
const NAMED = `sigmaloop ${VERSION} (commit ${COMMIT})`;
const RELEASED = join(import.meta.dirname, '../archive/fixtures/format-2');

const home = scratch();
const archive = join(home, 'night');
const text = (...path: string[]) => readFileSync(join(...path), 'utf8').replace(/\s+/g, ' ');
const json = (...path: string[]) => JSON.parse(text(...path));

beforeAll(async () => {
  const source = library.createSimulator({
    seed: 1,
    rateHz: 100,
    channelCount: 1,
    durationSeconds: 120,
    sleepLatencySeconds: 0,
  });
  await (await library.createNight({ source, out: archive, speed: 'max' })).run();
});

it('--version prints the bare number for scripts, and the commit beside it', async () => {
  expect(COMMIT).toMatch(/^([0-9a-f]{12}(-modified)?|unknown)$/);
  expect(VERSION).toBe(json(import.meta.dirname, '../../package.json').version);
  expect(await sigmaloop('--version')).toEqual({ status: 0, stdout: `${VERSION}\n`, stderr: `commit ${COMMIT}\n` });
});

it('an archive names its build, and so does info', async () => {
  const [words, facts] = await Promise.all([sigmaloop('info', archive), sigmaloop('info', archive, '--json')]);
  expect(words.stdout).toContain(`written by ${NAMED},`);
  expect(JSON.parse(facts.stdout)).toMatchObject({ programVersion: VERSION, programCommit: COMMIT });
});

it('a released archive is given no commit, and a build that resumed it is named', async () => {
  const released = await readArchive(RELEASED);
  expect(describeArchive(released).join()).toContain('written by sigmaloop 0.1.0, closed');
  const resumes = released.about.resumes!.map((resume) => ({ ...resume, programVersion: '9.0.0', programCommit: 'c' }));
  expect(describeArchive({ ...released, about: { ...released.about, resumes } }).join()).toMatch(
    /Resumed,after [\d:]+ by sigmaloop 9\.0\.0 \(commit c\)/,
  );
});

it("a night's summary and report name the build that analysed it, and the one that ran it", async () => {
  const out = scratch();
  library.writeAnalysis(await library.analyzeNight(archive, { only: ['spectra'], jobs: 1 }), out);
  expect(json(out, 'summary.json')).toMatchObject({ version: VERSION, commit: COMMIT });
  for (const words of [`analysed with ${NAMED}`, `${NAMED} estimated the phase`, `Made by ${NAMED}`])
    expect(text(out, 'report.html')).toContain(words);
});

it("a study's folder and report name the build, and no other build reuses its nights", async () => {
  const [table, out] = [join(home, 'study.tsv'), scratch()];
  writeFileSync(table, 'subject\trecording\nP1\tnight\n');
  const nights = async () =>
    (await library.analyzeStudy(table, { out, analysis: { only: ['spectra'] }, jobs: 1 })).nights;
  expect([await nights(), await nights()]).toMatchObject([[{ reused: false }], [{ reused: true }]]);
  build.key += ', changed';
  expect(await nights()).toMatchObject([{ reused: false }]);
  expect(json(out, 'cohort.json')).toMatchObject({ programVersion: VERSION, programCommit: COMMIT });
  expect(text(out, 'report.html')).toContain(`analysed with ${NAMED}`);
});

it("a sweep's report names the build", async () => {
  const out = scratch();
  library.writeSweep(await library.sweepProtocols([archive], { jobs: 1 }), out);
  expect(text(out, 'report.html')).toContain(`Made by ${NAMED}`);
});

it('a BIDS export names the build, for the dataset and for the night', async () => {
  const [{ recording }, out] = [await library.openInput(archive), scratch()];
  onTestFinished(() => recording.close());
  library.exportRecording(recording, { out, format: 'bids' });
  expect(json(out, 'dataset_description.json').GeneratedBy).toEqual([
    { Name: 'sigmaloop', Version: VERSION, Description: `Built from commit ${COMMIT}` },
  ]);
  expect(json(out, 'sub-01/eeg/sub-01_task-sleep_eeg.json').ExportedBy).toBe(NAMED);
});

it('a morning sheet is kept for the build that made it, and made again by another', async () => {
  const lab = scratch();
  const night = { id: 'night', archive: join(lab, 'night') };
  cpSync(archive, night.archive, { recursive: true });
  const opened = () => {
    const sheets = new Sheets(lab);
    onTestFinished(() => sheets.close());
    return sheets;
  };
  const first = opened();
  await eventually(() => expect(first.checkOf(night)).toHaveProperty('findings'));
  expect(opened().checkOf(night)).toHaveProperty('findings');
  build.key += ', changed';
  expect(opened().checkOf(night)).toBeNull();
});
