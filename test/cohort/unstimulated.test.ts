import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, it } from 'vitest';
import { createSimulator } from '../../sim/simulator.js';
import { readArchive } from '../../src/archive/reader.js';
import { loopRunOf } from '../../src/cohort/nights/loop-run.js';
import type { MeasuredNight, NightOutcome } from '../../src/cohort/nights/run.js';
import { prepareStudy } from '../../src/cohort/prepare.js';
import { readStudy } from '../../src/cohort/study/read.js';
import { Random } from '../../src/dsp/random.js';
import { createNight } from '../../src/trial/create-night.js';
import type { NightOptions } from '../../src/night/options.js';
import { studyReport } from '../../src/report/study/report.js';
import { saveHistory } from '../../src/trial/history.js';
import { hideSystemServices, scratch, sigmaloop } from '../support/command.js';
import { concludedWith, plannedTrial, rowsOf, tableIn } from './recorded.js';
import { type Dosing, PEAK, SHAM, TROUGH, drawnMoments, triggered } from './triggered.js';

describe('an unstimulated night as a control', () => {
  const DOSINGS: Record<string, Dosing> = {
    stim: PEAK,
    trough: TROUGH,
    sham: SHAM,
    none: { targets: [90], shamShare: 1 },
  };
  function drawn(design: 'crossover' | 'parallel', names: string[]) {
    const random = new Random(2);
    const plain = rowsOf(plannedTrial(design, 10, names)).map((row) => ({ ...row, unstimulated: `/${row.subject}` }));
    const outside = plain
      .filter(({ night }) => night === '1')
      .map((row) => ({
        ...row,
        night: 'without stimuli',
        recording: row.unstimulated,
        covariates: { condition: 'none' },
      }));
    const [rows, others] = [plain, outside].map((nights) =>
      triggered(nights, DOSINGS, drawnMoments(random, 12), random),
    );
    return { rows, outside: others.map((night): MeasuredNight => ({ ...night, covariates: {} })) };
  }
  const effectsOf = (outcomes: NightOutcome[]) => {
    const study = concludedWith(null, outcomes);
    const effects = tableIn(study, 'stimulation.tsv').filter(({ measure }) => measure === 'sigma_change_uv');
    const used = tableIn(study, 'virtual_shams.tsv').filter(({ use }) => use === 'used');
    return { study, effects, used: used.map(({ subject, night }) => `${subject} ${night}`) };
  };

  it('lets a trial with no shams be tested, and is in no other result', () => {
    const { rows, outside } = drawn('crossover', ['stim', 'trough']);
    const [without, withThem] = [effectsOf(rows), effectsOf([...rows, ...outside])];
    expect(without.effects.map(({ p }) => p)).toEqual([NaN, NaN]);
    expect(withThem.effects).toMatchObject(
      Array(2).fill({ control: 'virtual shams', n: 10, test: expect.not.stringMatching(/period/) }),
    );
    expect(withThem.used.length).toBe(10);
    for (const file of ['measures.tsv', 'nights.tsv', 'responses.tsv'])
      expect(tableIn(withThem.study, file)).toEqual(tableIn(without.study, file));
    expect(studyReport(withThem.study).html).toMatch(
      /The nights of the virtual shams.*For 10 people with no such control/s,
    );
  });

  it.each(['crossover', 'parallel'] as const)('changes nothing in a %s trial that has its own control', (design) => {
    const { rows, outside } = drawn(design, ['sham', 'stim']);
    const withThem = effectsOf([...rows, ...outside]);
    expect([withThem.effects, withThem.used]).toEqual([effectsOf(rows).effects, []]);
  });

  it('stands in for a missed sham night, and the others keep their allowance for the period', () => {
    const { rows, outside } = drawn('crossover', ['sham', 'stim']);
    const { effects, used } = effectsOf([...rows.slice(1), ...outside]);
    expect(effects).toMatchObject([{ control: 'sham night, virtual shams', n: 10, test: 't, allowing for period' }]);
    expect(used).toEqual(['P1 unstimulated']);
    // A period that adds as much to night 2 as it takes from night 1 must leave the estimate as it was.
    const shifted = rows.slice(1).map((row) => {
      const responses = row.summary.responses.map((one) => {
        const { count, values } = one.means.sigma_change_uv;
        return {
          ...one,
          means: { ...one.means, sigma_change_uv: { count, values: [values[0] + (row.night === '1' ? -9 : 9)] } },
        };
      });
      return { ...row, summary: { ...row.summary, responses } };
    });
    expect(effectsOf([...shifted, ...outside]).effects[0].estimate).toBeCloseTo(effects[0].estimate, 6);
    expect(effects[0].df).toBe(8);
  });

  it('gives way to a night of the study, which the report then names', () => {
    const { rows, outside } = drawn('crossover', ['sham', 'trough']);
    expect(effectsOf([...rows, ...outside]).used.slice(0, 3)).toEqual(['P1 1', 'P2 2', 'P3 1']);
  });

  it('is named in a warning if it failed, or turns out to have stimuli', () => {
    const { rows, outside } = drawn('crossover', ['stim', 'trough']);
    const stimulated = { ...outside[1], summary: { ...outside[1].summary, responses: rows[0].summary.responses } };
    const { study, effects } = effectsOf([
      ...rows,
      { ...outside[0], problem: 'No EEG.' },
      stimulated,
      ...outside.slice(2),
    ]);
    expect(study.warnings.join()).toMatch(
      /P1 gives no virtual shams\. No EEG.*P2 gives no virtual shams\. It has marks/,
    );
    expect(effects[0].n).toBe(8);
  });
});

describe('the column', () => {
  const home = scratch();
  const tableOf = (...rows: string[]) => {
    const path = join(home, 'study.tsv');
    writeFileSync(
      path,
      `${['subject night condition recording unstimulated', ...rows].join('\n').replaceAll(' ', '\t')}\n`,
    );
    return path;
  };

  beforeAll(async () => {
    hideSystemServices();
    const record = async (
      name: string,
      durationSeconds: number,
      more: Partial<NightOptions> = {},
      channelCount = 1,
    ) => {
      const night = await createNight({
        source: createSimulator({ seed: name.length, rateHz: 100, channelCount, durationSeconds, artifacts: false }),
        ...{ out: join(home, name), speed: 'max', ...more },
        protocol: { maxPhaseSdDeg: 90, stableSleepSeconds: 0, seed: 1 },
      });
      await night.run();
    };
    await record('stim', 900, { arm: true });
    await record('adaptation', 900, { recordOnly: true });
    await record('brief', 10);
    await record('wide', 10, {}, 8);
    await record('hidden', 10, { concealed: { subject: 'a', visit: 1 } });
    await sigmaloop('export', join(home, 'stim'), '--out', join(home, 'exported.edf'));
    writeFileSync(join(home, 'junk.edf'), 'no EEG');
  });

  it.each([
    [['a 1 stim stim gone'], /line 2: the unstimulated night .*gone is missing/],
    [['a 1 stim stim brief', 'b 1 sham brief n/a'], /line 2: the unstimulated night is the recording of line 3/],
    [['a 1 stim stim brief', 'a 2 sham wide adaptation'], /line 2 and line 3: subject a has two unstimulated nights/],
    [['a 1 stim stim brief', 'b 1 sham wide brief'], /given for two people, a and b/],
    [['a 1 sham brief stim'], /a: .*stim had stimuli/],
    [['a 1 sham brief exported.edf'], /a: .*exported\.edf had stimuli/],
    [['a 1 stim stim hidden'], /a: .*hidden is concealed/],
    [['a 1 stim stim junk.edf'], /cannot serve for virtual shams:\s+a: .*junk\.edf/],
    [['a 1 stim wide brief'], /a: .*brief lacks the study's /],
  ])('%j is refused before any night is analysed', async (rows, message) => {
    await expect(prepareStudy(tableOf(...rows), {})).rejects.toThrow(message);
  });

  it('is no covariate, may be given on one row, and is analysed only for someone who had stimuli', async () => {
    const path = tableOf('a 1 sham brief n/a', 'a 2 stim stim adaptation', 'b 1 sham brief wide');
    const { study, unstimulated } = await prepareStudy(path, {});
    expect(Object.keys(study.nights[0].covariates)).toEqual(['condition']);
    expect(unstimulated.map(({ subject }) => subject)).toEqual(['a']);
    expect((await prepareStudy(path, { analysis: { only: ['isfs'] } })).unstimulated).toEqual([]);
  });

  it('replays one protocol for conditions that differ only in their sound', async () => {
    const archive = await readArchive(join(home, 'stim'));
    const about = { ...archive.about, protocol: { ...archive.about.protocol, sound: 'tone' } };
    expect(loopRunOf({ ...archive, about })!.rules).toBe(loopRunOf(archive)!.rules);
  });

  it('is still an outcome in a table that has numbers under that name', async () => {
    const { nights } = await readStudy(tableOf('a 1 stim stim 12.5', 'a 2 sham brief n/a'));
    expect(nights.map(({ covariates }) => covariates.unstimulated)).toEqual([12.5, null]);
  });

  it('gives the virtual shams that the night would give as a row, from the cache the second time', async () => {
    const out = scratch();
    const run = async (...rows: string[]) => {
      const quick = ['--only', 'stimulation,spindles', '--artifacts', 'none', '--jobs', 1];
      const printed = await sigmaloop('cohort', tableOf(...rows), '--out', out, ...quick);
      const read = (file: string) => readFileSync(join(out, file), 'utf8');
      const effects: any[] = parse(read('stimulation.tsv'), { columns: true, delimiter: '\t' });
      return { ...printed, read, effects: effects.map(({ control, mean_a }) => [control, mean_a]) };
    };
    const asRow = await run('P1 1 stim stim n/a', 'P1 2 none adaptation n/a');
    const history = plannedTrial('parallel', 1, ['stim', 'sham']);
    const change = { subject: null, visit: null, utc: null, by: '', reason: '', text: '=1+1', afterUnblinding: true };
    saveHistory(home, { ...history, lateChanges: [change] });
    const { effects, stdout, stderr, read } = await run('P1 1 stim stim adaptation');
    expect(effects).toEqual(asRow.effects);
    expect(effects[0]).toEqual(['virtual shams', expect.stringMatching(/\d/)]);
    expect(stdout).toMatch(/0 analysed, 1 unchanged.*No primary endpoint.*\n.*1 change after unblinding/s);
    expect(stderr).toContain('1 change after unblinding');
    expect(read('trial_changes.tsv')).toContain("unblinding\t'=1+1\t");
    const [, folder] = /^P1\tunstimulated\tused\tadaptation\t(\S+)/m.exec(read('virtual_shams.tsv'))!;
    writeFileSync(join(out, folder, 'report.html'), 'kept');
    await run('P1 1 stim stim adaptation');
    expect(read(`${folder}/report.html`)).toBe('kept');
  });
});
