import { execFile } from 'node:child_process';
import { cpSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, it } from 'vitest';
import { builtFile } from '../../src/core/package.js';
import { blankScoring } from '../../src/scoring/scoring.js';
import { saveScoring } from '../../src/scoring/store.js';
import { keepTrial } from '../../src/trial/acts.js';
import { loadHistory } from '../../src/trial/history.js';
import { unblind } from '../../src/trial/unblind.js';
import { verifyArchive } from '../../src/verify/verify.js';
import { scratch, sigmaloop } from '../support/command.js';
import { rowsOf } from '../trial/support.js';

describe.skipIf(process.platform === 'win32')('the guide to a trial, run as it is written', () => {
  const folder = scratch();
  const [lab, open] = [join(folder, 'lab'), join(folder, 'open')];

  beforeAll(async () => {
    const blocks = [...readFileSync('docs/guides/trial.md', 'utf8').matchAll(/^```sh\n(.*?)^```/gms)].map(
      ([, commands]) => commands,
    );
    const script = ['set -e', 'sigmaloop() { "$NODE" "$MAIN" "$@"; }', ...blocks].join('\n');
    const env = { ...process.env, NODE: process.execPath, MAIN: builtFile('src/cli/main.js') };
    await promisify(execFile)('sh', ['-c', script], { cwd: folder, env });
  }, 600_000);

  it('ends in a balanced crossover whose open nights did what their conditions say', async () => {
    const rows = rowsOf(open, 'study.tsv');
    expect(
      rows
        .map(({ night, condition }) => night + condition)
        .sort()
        .join(' '),
    ).toBe('1sham 1sham 1stim 1stim 2sham 2sham 2stim 2stim');
    for (const { recording, condition } of rows) {
      const kinds = (root: string) =>
        new Set(
          rowsOf(root, recording, 'events.tsv')
            .filter(({ trigger }) => trigger !== 'n/a')
            .map((row) => row.trial_type),
        );
      expect([...kinds(lab), ...kinds(open)]).toEqual(['trigger', condition]);
    }
    const doses = loadHistory(open)!.nights.map(({ subject, visit, dose }) => {
      const types = rowsOf(open, `nights/${subject}/visit-${visit}/events.tsv`).map((row) => row.trial_type);
      return (
        [dose!.stimuli, dose!.shams].join() ===
        ['stim', 'sham'].map((type) => types.filter((each) => each === type).length).join()
      );
    });
    expect(doses).toEqual(Array(8).fill(true));
    expect((await verifyArchive(join(open, rows[0].recording))).problems).toEqual([]);
    const effects = rowsOf(folder, 'results/tests.tsv').flatMap(({ family, effect }) =>
      family === 'crossover' ? effect : [],
    );
    expect([...new Set(effects)]).toEqual(expect.arrayContaining(['condition', 'period', 'order']));
    expect((await sigmaloop('trial', 'log', lab)).stdout).toMatch(/\tfrozen\t.*\n.*\tunblinded\t.*\n$/);
  });

  it('leads its report with the endpoint that was sealed, and lets no other take its place', async () => {
    expect(readFileSync(join(folder, 'results/report.html'), 'utf8')).toMatch(
      /Findings<\/h2>(\s|<[^>]*>)*Primary endpoint \(sealed on [\d-]+\), Change in sigma: stim less sham is [^<]*95% interval/,
    );
    expect(
      await sigmaloop('cohort', join(open, 'study.tsv'), '--primary', 'evoked_uv', '--out', scratch()),
    ).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('sealed as sigma_change_uv, stim less sham'),
    });
  });

  it('another study’s key opens nothing', async () => {
    const [key, out] = [join(folder, 'other.key'), scratch()];
    writeFileSync(key, `sigmaloop-key-1-${'0'.repeat(64)}`);
    expect(await sigmaloop('unblind', lab, '--key', key, '--out', out)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('does not fit'),
    });
    expect(() => rowsOf(out, 'schedule.tsv')).toThrow();
  });

  it('unblinding takes scorings and outcomes along, and tells of every night that is amiss', async () => {
    const [copy, out] = [scratch(), scratch()];
    const night = (subject: string, visit: number) => join(copy, 'nights', subject, `visit-${visit}`);
    cpSync(lab, copy, { recursive: true });
    for (const subject of ['P03', 'P04']) rmSync(night(subject, 1), { recursive: true });
    renameSync(night('P04', 2), night('P04', 1));
    writeFileSync(join(night('P02', 1), 'gaps.tsv'), '\n', { flag: 'a' });
    saveScoring(night('P01', 2), {
      ...blankScoring('first scorer', 1500),
      stages: [{ onsetSeconds: 0, durationSeconds: 1500, stage: 'N2' }],
    });
    keepTrial(copy, { type: 'outcomes', night: 'visit_P01_2', values: { recall: 12.5, remark: '=fine' } });
    keepTrial(copy, { type: 'outcomes', night: 'visit_P03_1', values: { recall: 9 } });

    const { warnings } = await unblind(copy, readFileSync(join(folder, 'keeper/lab.key'), 'utf8'), out, {
      by: 'keeper',
      reason: 'end',
    });
    const rows = rowsOf(out, 'study.tsv');
    expect(rows.map(({ subject, night }) => `${subject}/${night}`)).toEqual([
      'P01/1',
      'P01/2',
      'P02/1',
      'P02/2',
      'P03/2',
    ]);
    expect(rows.slice(0, 2)).toMatchObject([
      { hypnogram: 'n/a', recall: 'n/a' },
      { recall: '12.5', remark: "'=fine" },
    ]);
    expect(readFileSync(join(out, rows[1].hypnogram), 'utf8')).toContain('first scorer');
    for (const told of [
      /changes since the data were frozen/,
      /P02 visit 1: it does not verify/,
      /P04 visit 1 is left out.*holds the night of P04 visit 2/,
      /P03 visit 1 is left out.*its archive is gone/,
      /outcomes of P03 visit 1, .* are not in the table/,
    ])
      expect(warnings.join('\n')).toMatch(told);
  });
});
