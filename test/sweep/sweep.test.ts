import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, it } from 'vitest';
import { candidatesOf } from '../../src/sweep/grid.js';
import { meanOver } from '../../src/sweep/outcome.js';
import { scratch, sigmaloop } from '../support/command.js';

const rowsOf = (...path: string[]): Record<string, string>[] =>
  parse(readFileSync(join(...path)), { columns: true, delimiter: '\t' });

describe('the command', () => {
  const folder = scratch();
  const [table, out] = [join(folder, 'study.csv'), join(folder, 'swept')];
  const night = (seed: number, ending = 'edf') => join(folder, `n${seed}.${ending}`);
  const replayed = async (seed: number, ...flags: string[]) => {
    const archive = join(scratch(), 'archive');
    await sigmaloop('replay', night(seed), '--headless', '--speed', 'max', '--out', archive, ...flags);
    return {
      triggers: rowsOf(archive, 'events.tsv').filter((row) => /stim|sham/.test(row.trial_type)),
      states: rowsOf(archive, 'state.tsv'),
    };
  };

  beforeAll(async () => {
    for (const seed of [1, 2])
      await sigmaloop('simulate', '--out', night(seed), '--hours', 0.6, '--channels', 1, '--rate', 100, '--seed', seed);
    writeFileSync(table, 'subject;recording;hypnogram\na;n1.edf;n1.hypno.tsv\nb;n2.edf;n2.hypno.tsv\n');
    const mine = join(folder, 'mine.json');
    writeFileSync(mine, JSON.stringify({ name: '<b>=mine</b>', shamShare: 0.5, randomPhaseShare: 0.3 }));
    const vary = ['targets=peak,peak+trough', 'maxPhaseSdDeg=1,60', 'sigmaBandHz=10-16,12-15'].flatMap((one) => [
      '--vary',
      one,
    ]);
    expect(await sigmaloop('sweep', table, '--protocol', mine, ...vary, '--out', out)).toMatchObject({ status: 0 });
  });

  it.each([
    [1, 3],
    [2, 8],
  ])('gives night %i under protocol %i what a single replay gives', async (seed, number) => {
    const { triggers, states } = await replayed(seed, '--protocol', join(out, `protocols/${number}.json`));
    const row = rowsOf(out, 'sweep.tsv').find(
      ({ recording, protocol }) => recording === night(seed) && +protocol === number,
    )!;
    expect(triggers.length).toBeGreaterThan(5);
    expect([row.triggers, row.shams, row.open_s, row.held_stage_s].map(Number)).toEqual([
      triggers.length,
      triggers.filter((each) => each.trial_type === 'sham').length,
      ...['open', 'stage'].map((gate) => states.filter((state) => state.gate === gate).length),
    ]);
    const spans = rowsOf(night(seed, 'hypno.tsv')).filter(({ stage }) => stage === 'N2');
    const inN2 = triggers.filter(({ onset }) =>
      spans.some((span) => +onset >= +span.onset && +onset < +span.onset + +span.duration),
    );
    expect(+row.share_N2).toBeCloseTo(inN2.length / triggers.length, 5);
    expect(+row.error_deg).toBeLessThan(60);
  });

  it('names the varied fields, and has n/a where nothing fired', () => {
    const rows = rowsOf(out, 'sweep.tsv');
    expect(rows).toHaveLength(16);
    expect(rows[0]).toMatchObject({
      targets: 'peak',
      maxPhaseSdDeg: '1',
      sigmaBandHz: '10-16',
      triggers: '0',
      error_deg: 'n/a',
    });
    expect(+rows[0].held_confidence_s).toBeGreaterThan(600);
    expect(rowsOf(out, 'sample_size.tsv').filter(({ people }) => people !== 'n/a')).toHaveLength(4 * 9);
    const expected = rowsOf(out, 'sample_size.tsv').flatMap((row) => (row.people === 'n/a' ? [] : +row.expected_power));
    expect(Math.min(...expected)).toBeGreaterThanOrEqual(0.8);
    const report = readFileSync(join(out, 'report.html'), 'utf8');
    expect(report).toMatch(/expect a power of \d+%.*\d+ \(\d+%\) \//s);
    expect(report).toContain('Yield against accuracy');
    expect(report).toContain('with no rhythm');
    expect(report).not.toMatch(/NaN|undefined|<b>=mine/);
  });

  it('shows that sigma without a rhythm is hit far better than chance, though worse than a rhythm is', () => {
    const [error, low, high, rhythmless] = ['', 'low_', 'high_', 'no_rhythm_'].map(
      (part) => +rowsOf(out, 'protocols.tsv')[2][`error_${part}deg`],
    );
    expect([low < error, error < high, error < rhythmless, rhythmless < 65]).toEqual([true, true, true, true]);
  });

  it('can let the gate follow the scoring, as a replay with a hypnogram does', async () => {
    const [scored, flags] = [scratch(), ['--hypnogram', night(1, 'hypno.tsv')]];
    await sigmaloop('sweep', night(1), ...flags, '--stages-from', 'scoring', '--out', scored);
    const { triggers, states } = await replayed(1, ...flags);
    const open = states.filter(({ gate }) => gate === 'open');
    expect(rowsOf(scored, 'sweep.tsv')).toMatchObject([
      { triggers: String(triggers.length), open_s: String(open.length) },
    ]);
  });

  it.each([
    [['--stages-from', 'scoring'], /n1.edf: it has no scoring/],
    [[night(1)], /named twice/],
    [[night(2), '--hypnogram', night(1, 'hypno.tsv')], /given 1 times, for 2 recordings/],
  ])('refuses %j', async (words, message) => {
    expect(await sigmaloop('sweep', night(1), ...words, '--out', scratch())).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });
});

describe('the grid', () => {
  const grid = (...vary: [string, ...string[]][]) =>
    candidatesOf(
      [{ holdOffSeconds: { gap: 7 } }],
      vary.map(([field, ...values]) => ({ field, values })),
    );

  it('takes lists, inner fields and words, and leaves the rest of the protocol alone', () => {
    const all = grid(
      ['stages', 'n2', 'N2+N3'],
      ['holdOffSeconds.arousal', '60'],
      ['maxRhythmP', 'off', '0.05'],
      ['blinded', 'TRUE'],
      ['target', '45'],
    );
    expect(all.map(({ protocol }) => [protocol.stages, protocol.maxRhythmP])).toEqual([
      [['N2'], null],
      [['N2'], 0.05],
      [['N2', 'N3'], null],
      [['N2', 'N3'], 0.05],
    ]);
    expect(all[3].protocol).toMatchObject({ holdOffSeconds: { gap: 7, arousal: 60 }, blinded: true, targets: [45] });
  });

  it('names what is wrong', () => {
    const many = Array.from({ length: 32 }, (_, i) => String(i + 1));
    expect(() => grid(['maxPhaseSd', '4'])).toThrow(/did you mean "maxPhaseSdDeg"/);
    expect(() => grid(['shamShare', '50'])).toThrow(/shamShare=50: shamShare is 50/);
    expect(() => grid(['target', '1'], ['targets', '2'])).toThrow(/varied twice/);
    expect(() => grid(['seed', '1', '1'])).toThrow(/one twice/);
    expect(() => grid(['seed', ...many], ['blockSize', ...many])).toThrow(/1024 protocols, and the limit is 1000/);
  });
});

it('weighs each second by how much of it lies in a span', () => {
  expect([
    meanOver([2, 4, 8], 0.5, 2.5),
    meanOver([2, 4], 1, 2),
    meanOver([2, 4], -1, 1),
    meanOver([2, 4], 1, 2.1),
  ]).toEqual([4.5, 4, NaN, NaN]);
});
