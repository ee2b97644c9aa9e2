import { describe, expect, it } from 'vitest';
import { accountOf, historyBeside } from '../../src/cohort/account/account.js';
import type { Loss } from '../../src/cohort/account/flow.js';
import { designOf } from '../../src/cohort/statistics/design.js';
import { sum } from '../../src/dsp/descriptive.js';
import { Random } from '../../src/dsp/random.js';
import { saveHistory } from '../../src/trial/history.js';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../support/command.js';
import {
  concludedWith,
  lose,
  nightIn,
  plannedTrial,
  repeat,
  rowsOf,
  tableIn,
  troubledTrial,
  withdraw,
} from './recorded.js';

const tally = (losses: readonly Loss[]) =>
  Object.fromEntries(losses.map(({ fate, reasons }) => [fate, reasons.length]));
const countOf = (losses: readonly Loss[]) => losses.flatMap(({ reasons }) => reasons).length;

describe('the flow of a trial', () => {
  const { history, rows, plan } = troubledTrial('crossover');
  const study = concludedWith(history, rows, plan);

  it('follows each sequence through its periods, to what this run analysed', () => {
    const { branches, analysed } = study.account!.flow;
    const periods = branches.flatMap((branch) => branch.periods);
    expect(
      periods.map((one) => [
        one.condition,
        one.repeats,
        tally(one.notSlept),
        one.received,
        tally(one.lost),
        one.analysed,
      ]),
    ).toEqual([
      ['sham', 1, {}, 7, { 'set-aside': 1, removed: 1, 'left-out': 1 }, 4],
      ['stim', 0, { withdrawn: 1 }, 5, { excluded: 1, 'left-out': 1 }, 3],
      ['stim', 0, { missed: 1, withdrawn: 1 }, 4, {}, 4],
      ['sham', 0, { withdrawn: 1, due: 1 }, 4, { unreadable: 1, failed: 1 }, 2],
    ]);
    expect(periods.map(({ otherOrder }) => otherOrder)).toEqual([1, 1, 0, 0]);
    expect(branches).toMatchObject([
      { allocated: 6, withdrawn: [], withoutNights: 1, analysed: 5, withdrawnLater: ['Moved away'] },
      { allocated: 6, withdrawn: ['Could not sleep in the lab'], withoutNights: 0, analysed: 5, withdrawnLater: [] },
    ]);
    expect(analysed).toEqual({ people: 10, nights: 13 });
  });

  it('is in the tables, with the reasons', () => {
    expect(tableIn(study, 'trial_nights.tsv')).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ subject: 'P9', fate: 'left-out', reason: 'The plan excludes this person.' }),
        expect.objectContaining({ subject: 'P8', visit: 2, allocated: 'sham', fate: 'failed', reason: 'No EEG.' }),
        expect.objectContaining({ subject: 'P1', visit: 1, night: 2, fate: 'analysed' }),
      ]),
    );
    const steps = tableIn(study, 'trial_flow.tsv').filter((row) => row.allocation === 'sham > stim' && row.visit === 2);
    expect(steps.map(({ step, n }) => `${step} ${n}`).join(', ')).toBe(
      'planned 6, not slept: withdrawn 1, repeats 0, received 5, not analysed: excluded 1, not analysed: left-out 1, analysed 3',
    );
  });

  it('warns first of what was changed late', () => {
    expect(study.warnings.slice(0, 3)).toEqual([
      expect.stringContaining('1 change after unblinding'),
      expect.stringContaining('it lacks P7 (night 1).'),
      expect.stringContaining('1 change after freezing'),
    ]);
  });

  it('adds up in 100 random trials', () => {
    const random = new Random(3);
    const pick = <Item>(items: readonly Item[]) => items[Math.floor(random.uniform() * items.length)];
    for (let i = 0; i < 100; i++) {
      const names = [...'abcdefgh'].slice(0, pick([2, 3, 5, 8]));
      const history = plannedTrial(pick(['parallel', 'crossover'] as const), pick([9, 20]), names, pick([1, 3]));
      for (const { subject, visit } of [...history.nights]) {
        if (random.uniform() < 0.1) repeat(history, subject, visit, 'poor');
        if (random.uniform() < 0.2) lose(history, subject, visit, pick(['missed', 'excluded', 'due', 'unreadable']));
        if (random.uniform() < 0.1) nightIn(history, subject, visit).condition = pick(names);
      }
      withdraw(history, 'P2', pick([1, history.visitCount]), 'left');
      const rows = rowsOf(history)
        .filter(() => random.uniform() > 0.1)
        .map((row) => (random.uniform() < 0.05 ? { ...row, subject: `new ${row.subject}` } : row));
      const design = designOf(rows, ['C3'], { exclude: ['P3'] });
      const { enrolled, branches, added, analysed } = accountOf(history, rows, design).flow;
      const periods = branches.flatMap((branch) => branch.periods);
      for (const { planned, repeats, notSlept, received, lost, analysed } of periods)
        expect([planned + repeats - countOf(notSlept), received - countOf(lost)]).toEqual([received, analysed]);
      for (const { allocated, withdrawn, withoutNights, analysed } of branches)
        expect(allocated - withdrawn.length - withoutNights).toBe(analysed);
      expect([
        sum(branches.map(({ allocated }) => allocated)),
        sum(periods.map(({ planned }) => planned)),
        sum(branches.map((branch) => branch.analysed)) + added.people,
        sum(periods.map((period) => period.analysed)) + added.nights,
      ]).toEqual([enrolled, enrolled * history.visitCount, analysed.people, analysed.nights]);
    }
  });

  it('counts the night of someone who withdrew as received if it was slept', () => {
    const history = plannedTrial('parallel', 12);
    for (const subject of ['P1', 'P3', 'P5', 'P7']) withdraw(history, subject, 1, 'left');
    for (const subject of ['P1', 'P3', 'P5']) nightIn(history, subject, 1).received = true;
    const [{ notSlept, received, lost }] = concludedWith(history, rowsOf(history)).account!.flow.branches[0].periods;
    expect([tally(notSlept), received, tally(lost)]).toEqual([{ withdrawn: 1 }, 5, { withdrawn: 3 }]);
  });
});

describe('a study table beside its record', () => {
  const history = plannedTrial('crossover', 6);

  it('gives no warning and the same tests if nothing was changed but letter case', () => {
    const rows = rowsOf(history).map((row) => ({ ...row, subject: row.subject.toLowerCase() }));
    const [known, unknown] = [history, null].map((one) => concludedWith(one, rows));
    expect(known.warnings).toEqual(unknown.warnings);
    expect(tableIn(known, 'tests.tsv')).toEqual(tableIn(unknown, 'tests.tsv'));
    expect([known.account!.flow.branches[0].analysed, unknown.account]).toEqual([3, null]);
  });

  it('is noticed to have a condition edited', () => {
    const [first, ...rest] = rowsOf(history);
    const { account, warnings } = concludedWith(history, [
      { ...first, covariates: { ...first.covariates, condition: 'stim' } },
      ...rest,
    ]);
    expect(account!.nights[0]).toMatchObject({ fate: 'removed', reason: 'Its row names another condition.' });
    expect(warnings[0]).toContain('it lacks P1 (night 1), and has P1 (night 1) added or altered');
  });

  it('has no outcome in a column of strata, though its levels are numbers', () => {
    const history = { ...plannedTrial('parallel', 6), strata: { centre: ['1', '2'] } };
    const rows = rowsOf(history).map((row, i) => ({
      ...row,
      covariates: { ...row.covariates, centre: i < 3 ? 1 : 2 },
    }));
    expect(concludedWith(history, rows).design.plan).toMatchObject({ outcomes: ['recall'], covariates: ['centre'] });
  });

  it('is not a BIDS folder that happens to lie there', () => {
    const folder = scratch();
    saveHistory(folder, history);
    mkdirSync(join(folder, 'bids'));
    expect(historyBeside(join(folder, 'bids'))).toBeNull();
  });
});

describe('by condition', () => {
  const history = plannedTrial('parallel', 8);
  const stim = history.nights.filter(({ condition }) => condition === 'stim');
  [90, 120, 60, 7].forEach((stimuli, i) => {
    stim[i].dose = { stimuli, shams: 1, undelivered: i, levelsDb: [-50 - i, -45] };
    stim[i].guesses = { sleeper: ['stim', '?', 'sham', 'stim'][i] };
  });
  lose(history, 'P8', 1, 'excluded');
  lose(history, 'P1', 1, 'missed');
  const event = { utc: '', by: '', visit: 1, text: '', condition: 'stim', serious: false, severity: 'mild' } as const;
  history.adverseEvents.push(
    { ...event, subject: 'P8' },
    { ...event, subject: 'P8', severity: 'severe', serious: true },
    { ...event, subject: 'P1', condition: null },
  );
  const study = concludedWith(history, rowsOf(history));

  it('the dose keeps the analysed nights apart from the others', () => {
    expect(tableIn(study, 'trial_dose.tsv')).toMatchObject([
      { condition: 'sham', analysed: 'yes', nights: 3, stimuli_mean: 0, shams_mean: 100 },
      {
        nights: 3,
        stimuli_mean: 90,
        stimuli_min: 60,
        stimuli_max: 120,
        undelivered: 3,
        level_min_db: -52,
        level_max_db: -45,
      },
      { condition: 'stim', analysed: 'no', nights: 1, stimuli_mean: 7 },
    ]);
  });

  it('adverse events count in every night that was slept, and outside any', () => {
    expect(study.account!.harms).toMatchObject([
      { condition: 'sham', exposed: { nights: 3, people: 3 }, peopleAffected: 0 },
      { exposed: { nights: 4 }, peopleAffected: 1, bySeverity: { mild: 1, moderate: 0, severe: 1 }, serious: 1 },
      { condition: null, exposed: null, peopleAffected: 1 },
    ]);
  });

  it('guesses are held against the condition that was run, in excluded nights too', () => {
    expect(tableIn(study, 'trial_blinding.tsv')).toMatchObject([
      { guesser: 'sleeper', condition: 'sham', n: 0, not_asked: 3, blinding_index: NaN },
      { guesser: 'sleeper', condition: 'stim', n: 4, not_asked: 0, blinding_index: 0.25 },
    ]);
    expect(tableIn(study, 'trial_guesses.tsv').map(({ nights }) => nights)).toEqual([0, 0, 0, 1, 2, 1]);
  });

  it("a sleeper's many guesses do not narrow the interval", () => {
    const [once, often] = [1, 4].map((visits) => {
      const history = plannedTrial('parallel', 12, undefined, visits);
      for (const night of history.nights) night.guesses = { sleeper: night.subject < 'P4' ? 'stim' : '?' };
      return concludedWith(history, rowsOf(history)).account!.guesses[1].index.interval;
    });
    expect(often).toEqual(once.map((end) => expect.closeTo(end, 12)));
  });
});

describe('a night that was moved to the person who slept it', () => {
  it('may give someone in a crossover one condition twice, or only night 2, and each night keeps its period', () => {
    const history = plannedTrial('crossover', 10);
    nightIn(history, 'P1', 2).condition = 'sham';
    lose(history, 'P2', 1, 'missed');
    const rows = rowsOf(history)
      .toReversed()
      .map((row, i) => {
        const { condition } = row.covariates;
        const recall = 7 * Number(row.subject.slice(1)) + 20 * Number(row.night) + (condition === 'stim' ? 5 : 0);
        return { ...row, covariates: { condition, recall: recall + 0.01 * Math.sin(i * i) } };
      });
    const study = concludedWith(history, rows);
    const test = tableIn(study, 'tests.tsv').find((row) => row.measure === 'recall' && row.effect === 'condition');
    expect(test.estimate).toBeCloseTo(5, 1);
    expect(study.statistics.families.outcomes.crossovers[0]).toMatchObject({ people: 10, observations: 19 });
    expect(study.design.people.find(({ subject }) => subject === 'P2')!.order).toBe('stim');
    expect(study.warnings.join()).toMatch(/more than once.*: P1 \(sham\)\..*no night in the first period: P2\./);
    expect(study.account!.flow.branches[0].periods[1]).toMatchObject({ analysed: 5, otherCondition: 1 });
  });

  it('is no news where everyone has each condition twice', () => {
    const rows = rowsOf(plannedTrial('crossover', 4));
    const twice = [...rows, ...rows.map((row) => ({ ...row, night: String(Number(row.night) + 2) }))];
    expect(concludedWith(null, twice).warnings.join()).not.toMatch(/more than once|first period/);
  });

  it('does not make a crossover of a parallel trial', () => {
    const history = plannedTrial('parallel', 8, undefined, 2);
    nightIn(history, 'P1', 1).condition = 'stim';
    const { design, warnings, account } = concludedWith(history, rowsOf(history));
    expect(design.trial!.kind).toBe('parallel');
    expect(design.people[0]).toMatchObject({ subject: 'P1', arm: 'sham', nights: [{ night: '2' }] });
    expect(warnings[0]).toMatch(/two arms.*P1 \(night 1\)/);
    expect(account!.nights[0]).toMatchObject({ fate: 'left-out', reason: "It ran another arm's condition." });
  });

  it('and a crossover that is left with one condition each is said to be analysed otherwise', () => {
    const history = plannedTrial('crossover', 6);
    for (const { subject } of history.people) lose(history, subject, 2, 'due');
    expect(concludedWith(history, rowsOf(history)).warnings[0]).toContain('analysed as a parallel trial');
  });
});
