import { copyFileSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { analyzeNight } from '../../src/analysis/analyze.js';
import { writeAnalysis } from '../../src/results/night.js';
import { type Scoring, blankScoring } from '../../src/scoring/scoring.js';
import { saveScoring } from '../../src/scoring/store.js';
import { SECONDS, writePsg } from '../review/psg.js';
import { scratch, sigmaloop } from '../support/command.js';

const n2 = (durationSeconds: number) => [{ onsetSeconds: 0, durationSeconds, stage: 'N2' as const }];
const WHOLE: Scoring = { ...blankScoring('Ann', SECONDS), stages: n2(SECONDS) };
const read = (...path: string[]) => readFileSync(join(...path), 'utf8');

it("does not call automatic stages a person's work in a night's report", async () => {
  const path = writePsg();
  const out = scratch();
  saveScoring(path, { ...WHOLE, startedFrom: 'automatic', lookedAt: [{ onsetSeconds: 0, durationSeconds: 31 }] });
  writeAnalysis(await analyzeNight(path, { only: ['spindles'], channels: ['C3'] }), out);
  expect(read(out, 'report.html')).toMatch(
    /cannot stand for the whole night.*Ann looked at 10% of the night.*finish the scoring/s,
  );
  expect(read(out, 'report.html')).not.toContain('scored by');
  const figure = readdirSync(join(out, 'figures')).find((name) => name.endsWith('.svg'))!;
  expect(read(out, 'figures', figure)).toContain('Unfinished scoring');
  expect(JSON.parse(read(out, 'summary.json')).staging.coverage).toMatchObject({ isWhole: false });
});

it('warns in a study of a scoring that its table names, and of a conflict copy', async () => {
  const [part, copied, home] = [writePsg(), writePsg(), scratch()];
  const named = saveScoring(part, { ...WHOLE, stages: n2(62) });
  const own = saveScoring(copied, WHOLE);
  copyFileSync(own, own.replace('.json', ' (1).json'));
  const [table, out] = [join(home, 'study.tsv'), join(home, 'out')];
  writeFileSync(table, `subject\trecording\thypnogram\nA\t${part}\t${named}\nB\t${copied}\t\n`);
  const { status, stderr } = await sigmaloop(
    'cohort',
    table,
    '--out',
    out,
    '--only',
    'spindles',
    '--channel',
    'C3',
    '--jobs',
    1,
  );
  expect([status, stderr]).toEqual([0, expect.stringMatching(/A.*for 20% of the night[^]*B.*ann \(1\)\.json/)]);
  expect(read(out, 'nights.tsv')).toMatch(/\tpartly scored\t[^]*\tscored\t/);
});
