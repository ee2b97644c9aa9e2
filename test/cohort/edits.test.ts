import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { accountOf } from '../../src/cohort/account/account.js';
import { designOf } from '../../src/cohort/statistics/design.js';
import { readStudy } from '../../src/cohort/study/read.js';
import { score, trial } from '../trial/support.js';
import { rowsOf } from './recorded.js';

it('flags what is changed in the folder of an unblinded study, and nothing else', async () => {
  const { sleep, keep, open } = trial({
    strata: { group: ['all', 'other'], site: ['01', '02'] },
    subjects: ['P1:all:01', 'P2:all:02'],
  });
  for (const subject of ['P1', 'P2']) score(await sleep(subject, 1, { serial: Number(subject[1]) }), 'first');
  keep({ type: 'outcomes', night: 'visit_P1_1', values: { recall: 1 / 3, mood: '=A1, "ill"', age: 30 } });
  const { out, history } = await open();
  const table = join(out, 'study.tsv');
  const edit = (change: (text: string) => string) => writeFileSync(table, change(readFileSync(table, 'utf8')));
  const flagged = async (afterReading = () => {}) => {
    const rows = (await readStudy(table)).nights.map((night, index) => ({ ...rowsOf(history)[index], ...night }));
    afterReading();
    const { lateChanges } = accountOf(history, rows, designOf(rows, ['C3'], { seed: 1 })).history;
    return lateChanges.map(({ subject, text }) => `${subject}: ${text}`);
  };
  expect(await flagged()).toEqual([]);

  const [first, second] = ['P1', 'P2'].map((subject) => join(out, 'nights', subject, 'visit-1'));
  edit((text) => text.replace('0.333333', '0.4').replace('\tage\t', '\tweight\t'));
  edit((text) => text.replace('nights/P1/visit-1.scoring', 'nights/P2/visit-1.scoring'));
  cpSync(first, second, { recursive: true });
  const columns = [
    'null: The column weight was added to the study table.',
    'null: The column age was taken out of the study table.',
  ];
  const ofFirst = ['P1: In the study table, recall went from 0.333333 to 0.4.', 'P1: Its scorings have changed.'];
  expect(await flagged()).toEqual([...ofFirst, 'P2: Its archive has changed.', ...columns]);
  expect(await flagged(() => rmSync(second, { recursive: true }))).toEqual([...ofFirst, ...columns]);
});
