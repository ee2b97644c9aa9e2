import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { readAbout } from '../../src/archive/reader.js';
import { readTrial } from '../../src/trial/ledger/ledger.js';
import { archiveOf } from '../../src/trial/nights.js';
import { scratch, sigmaloop, start } from '../support/command.js';
import { score, trial } from '../trial/support.js';

const SIM = ['--source', 'sim', '--channels', 1, '--rate', 100, '--headless', '--duration', 60];
const refused = (text: string) => ({ status: 2, stderr: expect.stringContaining(text) });

it("monitor is held to the pages' rules, and tells the ledger who ran the night", async () => {
  const { lab } = trial();
  const night = (...flags: (string | number)[]) =>
    sigmaloop('monitor', '--lab', lab, ...SIM, '--speed', 'max', '--subject', ...flags);
  expect(await night('P1', '--visit', 2)).toMatchObject(refused('Visit 1 comes first'));
  expect(await night('P1', '--visit', 1, '--epilepsy', 'yes')).toMatchObject(refused('physician'));
  expect(await night('P1', '--visit', 1, '--clearance', 'on call')).toMatchObject(refused('Add --epilepsy'));
  expect(
    await night('P1', '--visit', 1, '--epilepsy', 'yes', '--clearance', 'on call', '--by', 'night shift'),
  ).toMatchObject({ status: 0 });
  expect(await night('P1', '--adaptation', '--arm')).toMatchObject(refused('only records'));
  expect(await night('P1', '--adaptation', '--epilepsy', 'yes', '--clearance', 'on call')).toMatchObject({ status: 0 });
  const { slept } = readTrial(lab);
  expect(slept).toMatchObject([{ began: { by: 'night shift' } }, { kind: 'adaptation' }]);
  expect(readFileSync(join(archiveOf(lab, slept[1]), 'archive.json'), 'utf8')).not.toMatch(/epilepsy|on call/);
});

it("a killed night is not resumed in another sleeper's bed, even where it lies outside the lab", async () => {
  const { lab, sleep } = trial();
  const out = join(scratch(), 'night');
  const run = start('monitor', '--lab', lab, ...SIM, '--subject', 'pilot', '--out', out);
  await vi.waitUntil(() => readTrial(lab).slept.length > 0, 60_000);
  run.child.kill('SIGKILL');
  expect((await run.done).stderr).toContain('the question about epilepsy has not been answered');
  await sleep('P2', 1);
  expect(await sigmaloop('monitor', '--resume', out, '--headless')).toMatchObject(
    refused('"P2, visit 1" has had its bed'),
  );
  expect(readAbout(out).resumes).toEqual([]);
});

it("does the keeper's work in a terminal", async () => {
  const { lab, sleep, open } = trial({ subjects: ['P1', 'P2', 'P3'] });
  score(await sleep('P1', 1, { outputs: ['sound'] }), 'first');
  const table = join(scratch(), 'outcomes.tsv');
  writeFileSync(table, 'subject\tvisit\twords\nP2\t1\t7\n');
  const first = ['--subject', 'P2', '--visit', 1];
  const why = ['--reason', 'It says so in the notes.', '--by', 'the keeper'];
  for (const [act, ...flags] of [
    ['move', '--night', 'visit_P1_1', '--to', 'P2', '--to-visit', 1, ...why],
    ['outcome', ...first, '--set', 'recall=12', '--set', 'mood=a=b'],
    ['import', table],
    ['scoring', ...first, '--scorers', 'None'],
    ['guess', ...first, '--who', 'technician', '--condition', 'stim'],
    ['adverse-event', '--subject', 'P3', '--severity', 'severe', '--serious', '--text', 'A fall'],
    ['amend', '--output', 'sound:tone', ...why],
    ['withdraw', '--subject', 'P3', '--with-nights', ...why],
  ])
    expect(await sigmaloop('trial', act, lab, ...flags), String(act)).toMatchObject({ status: 0, stderr: '' });
  expect(await sigmaloop('trial', 'miss', lab, '--subject', 'P1', ...why)).toMatchObject(
    refused('Give --subject and --visit'),
  );
  expect((await sigmaloop('trial', 'freeze', lab)).stdout).toMatch(
    /^Unscored: nothing\.\nMissing:\n {2}P1, visit 1: .*The data were frozen\.\n$/s,
  );
  expect((await sigmaloop('trial', 'miss', lab, '--subject', 'P1', '--visit', 1, ...why)).stderr).toContain(
    'will flag it',
  );
  const { stdout } = await sigmaloop('trial', 'status', lab);
  expect(stdout).toMatch(/with 1 change since.*visit_P1_1 +planned +missed: It says so/s);
  expect(stdout).not.toMatch(/\b(stim|sham)\b/);

  const { rows, history } = await open();
  expect(rows).toMatchObject([{ subject: 'P2', hypnogram: 'n/a', recall: '12', mood: 'a=b', words: '7' }]);
  expect(history).toMatchObject({
    adverseEvents: [{ subject: 'P3', visit: null, serious: true }],
    stimuli: [{}, { by: 'the keeper' }],
    people: [{}, {}, { withdrawn: { by: 'the keeper' } }],
  });
});
