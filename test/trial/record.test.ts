/** What a trial's record comes to in the study's table and its history. */
import { cpSync, existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { checkTrial, unblindVisit } from '../../src/index.js';
import { readScoringFile, saveScoring } from '../../src/scoring/store.js';
import { scratch } from '../support/command.js';
import { GROUNDS, score, trial } from './support.js';

it('a visit that is repeated is analysed in the order slept, without the outcomes or scorings of the first try', async () => {
  const { sleep, keep, open } = trial();
  score(await sleep('P1', 1), 'first');
  keep({ type: 'outcomes', night: 'visit_P1_1', values: { recall: 10 } });
  await sleep('P1', 2);
  keep({ type: 'set-aside', night: 'visit_P1_1' });
  await sleep('P1', 1);
  const { rows, history } = await open();
  expect(rows.map(({ night, recording, hypnogram, recall }) => [night, recording, hypnogram, recall])).toEqual([
    ['1', 'nights/P1/visit-2', 'n/a', undefined],
    ['2', 'nights/P1/visit-1', 'n/a', undefined],
  ]);
  expect(history.nights.slice(0, 3)).toMatchObject([
    { visit: 1, fate: 'set-aside', reason: GROUNDS.reason, night: null },
    { visit: 1, fate: 'analysed', night: 2, dose: { stimuli: 0, undelivered: 0 } },
    { visit: 2, fate: 'analysed', night: 1 },
  ]);
  expect(history.deviations).toContainEqual({ subject: 'P1', visit: 1, text: expect.stringContaining('as night 2') });
});

it('tells of what was excluded, missed, moved, guessed and suffered, under the ID that people have now', async () => {
  const { lab, sleep, keep, open } = trial({ subjects: ['P1', 'P2', 'P3', 'P4'] });
  for (const subject of ['P1', 'P2', 'P3']) await sleep(subject, 1);
  keep({ type: 'exclude', night: 'visit_P2_1' });
  keep({ type: 'miss', night: 'visit_P2_2' });
  keep({ type: 'withdraw', subject: 'P3', keepNights: false });
  keep({ type: 'guess', night: 'visit_P1_1', who: 'sleeper', guess: 'SHAM' });
  keep({ type: 'adverse-event', night: 'visit_P1_1', severity: 'moderate', text: 'A headache' });
  keep({ type: 'remark', night: 'visit_P1_1', kind: 'deviation', text: 'Coffee at ten.' });
  keep({ type: 'remark', night: 'visit_P1_1', kind: 'note', text: 'Slept well.' });
  const { condition } = unblindVisit(lab, 'P1', 1, GROUNDS);
  keep({ type: 'move', night: 'visit_P1_1', subject: 'P1', visit: 2 });
  keep({ type: 'rename', subject: 'P1', to: 'P9' });
  const { rows, history } = await open();
  expect(rows).toMatchObject([{ subject: 'P9', night: '1', condition }]);
  expect(history.nights.map(({ fate }) => fate).join(' ')).toBe(
    'due analysed excluded missed withdrawn withdrawn due due',
  );
  expect(history.nights.map(({ received }) => Number(received)).join('')).toBe('01101000');
  expect(history.frozenUtc).toBe(history.unblindedUtc);
  expect(history.nights[1].guesses).toEqual({ sleeper: 'sham' });
  expect(history.adverseEvents).toMatchObject([
    { subject: 'P9', visit: 2, condition, severity: 'moderate', serious: false },
  ]);
  const told = history.deviations.map(({ subject, text }) => `${subject}: ${text}`).join('\n');
  for (const text of [
    'Coffee at ten',
    'shown in an emergency',
    'moved from P1, visit 1',
    'corrected from P1 to P9',
    `ran ${condition} in place of`,
    'never armed',
  ])
    expect(told).toMatch(new RegExp(`^P9: .*${text}`, 'm'));
  expect([told.includes('Slept well'), existsSync(join(lab, 'nights/P1'))]).toEqual([false, false]);
});

it('flags every change after the freeze, and says which came after the unblinding', async () => {
  const { sleep, keep, open } = trial();
  const archive = await sleep('P1', 1);
  const enter = (recall: number) => keep({ type: 'outcomes', night: 'visit_P1_1', values: { recall } }).isLate;
  expect(enter(1)).toBe(false);
  keep({ type: 'freeze' });
  expect([enter(2), enter(2)]).toEqual([true, false]);
  score(archive, 'first');
  await sleep('pilot', undefined);
  expect((await open()).warnings).toContainEqual(expect.stringContaining('2 changes since the data were frozen'));
  keep({ type: 'freeze' });
  enter(3);
  score(archive, 'first', 'N2');
  const about = join(archive, 'archive.json');
  writeFileSync(about, JSON.stringify({ ...JSON.parse(readFileSync(about, 'utf8')), end: null }));
  await sleep('P2', 1);
  expect((await open()).history.lateChanges.map(({ text, afterUnblinding }) => [text, afterUnblinding])).toEqual([
    ['The outcome recall went from 1 to 2.', false],
    ['The outcome recall went from 2 to 3.', true],
    ['The night began in bed main.', true],
    ['Its scorings have changed.', false],
    ['Its archive has changed.', true],
    ['Its scorings have changed.', true],
  ]);
});

it('counts a whole scoring, or the one that the keeper names, or where two agree', async () => {
  const { sleep, keep, open } = trial();
  const archive = await sleep('P1', 1);
  const counted = async () => {
    const { out, rows, warnings } = await open();
    const beside = join(out, `${rows[0].recording}.scoring`);
    const scoring = rows[0].hypnogram === 'n/a' ? null : readScoringFile(join(out, rows[0].hypnogram));
    return { scoring, beside: existsSync(beside) ? readdirSync(beside).length : 0, warnings: warnings.join() };
  };
  const partial = score(archive, 'hasty', 'N2', 150);
  expect(await counted()).toMatchObject({
    scoring: null,
    beside: 0,
    warnings: expect.stringContaining('No scoring is whole'),
  });
  const careful = readScoringFile(score(join(scratch(), 'night'), 'careful', 'N2'));
  saveScoring(archive, { ...careful, scorer: 'a click', startedFrom: 'automatic', lookedAt: [] });
  expect(await counted()).toMatchObject({ scoring: null });
  saveScoring(archive, { ...careful, scorer: 'earlier', startedFrom: 'automatic', lookedAt: undefined });
  expect(await counted()).toMatchObject({
    scoring: { scorer: 'earlier' },
    warnings: expect.stringContaining('may not be whole'),
  });
  saveScoring(archive, careful);
  cpSync(partial, partial.replace('hasty', 'careful (conflicted copy)'));
  expect(await counted()).toMatchObject({
    scoring: { scorer: 'careful' },
    warnings: expect.stringContaining('conflicted copy'),
  });
  score(archive, 'second');
  expect((await counted()).warnings).toContain('counts unless the keeper chooses');

  const choose = (...scorers: string[]) => keep({ type: 'scoring', night: 'visit_P1_1', scorers });
  expect(() => choose('hasty', 'HASTY')).toThrow('two scorers');
  choose('Hasty', 'careful');
  expect(await counted()).toMatchObject({
    scoring: { stages: [{ durationSeconds: 150, stage: 'N2' }] },
    warnings: expect.stringContaining('is not whole'),
  });
  for (const file of [partial, partial.replace('hasty', 'careful (conflicted copy)')]) rmSync(file);
  expect(await counted()).toMatchObject({ scoring: null, warnings: expect.stringContaining('is gone') });
  choose();
  expect(await counted()).toMatchObject({ scoring: null, beside: 0 });
});

it('names the last adaptation night of each person for their virtual shams, and does not count it as a visit', async () => {
  const { lab, sleep, keep, open } = trial();
  for (const serial of [1, 2]) await sleep('P1', undefined, { adaptation: true, serial });
  for (const subject of ['P1', 'P2']) await sleep(subject, 1);
  const [first, second] = (await checkTrial(lab)).nights
    .filter(({ kind }) => kind === 'adaptation')
    .map(({ id }) => id);
  const named = async () =>
    (await open()).rows.map(
      ({ night, unstimulated }) => `${night} ${unstimulated.replace('adaptation/', 'adaptation_')}`,
    );
  expect(await named()).toEqual([`1 ${second}`, '1 n/a']);
  keep({ type: 'move', night: second, subject: 'P2' });
  expect(await named()).toEqual([`1 ${first}`, `1 ${second}`]);
});

it('lists what is unscored, missing or in doubt, until it is seen to', async () => {
  const { lab, sleep, keep } = trial({ statistics: { endpoint: 'recall' } });
  const archive = await sleep('P1', 1);
  await sleep('P1', 2, { cutOff: true });
  await sleep('P2', 1);
  keep({ type: 'guess', night: 'visit_P2_1', who: 'sleeper', guess: '?' });
  keep({ type: 'exclude', night: 'visit_P2_1' });
  const loose = async () =>
    (await checkTrial(lab)).looseEnds.map(({ kind, night, text }) => `${kind} ${night?.id}: ${text}`);
  expect(await loose()).toEqual([
    expect.stringMatching(/^unscored visit_P1_1: Nobody has scored it/),
    "missing visit_P1_1: It lacks recall and the sleeper's guess.",
    'doubt visit_P1_1: The loop was never armed.',
    expect.stringMatching(/^doubt visit_P1_1: Only 0% /),
    expect.stringMatching(/^doubt visit_P1_2: It was cut off/),
    expect.stringMatching(/^missing visit_P2_2: It has not been recorded/),
  ]);
  score(archive, 'first');
  keep({ type: 'outcomes', night: 'visit_P1_1', values: { recall: 3 } });
  keep({ type: 'guess', night: 'visit_P1_1', who: 'sleeper', guess: '?' });
  keep({ type: 'miss', night: 'visit_P2_2' });
  expect((await loose()).filter((text) => !text.startsWith('doubt'))).toEqual([]);
});
