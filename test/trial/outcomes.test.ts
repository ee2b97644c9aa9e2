import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { type ImportOptions, importOutcomes } from '../../src/index.js';
import { readTrial } from '../../src/trial/ledger/ledger.js';
import { outcomesOf } from '../../src/trial/outcomes.js';
import { scratch } from '../support/command.js';
import { trial } from './support.js';

const entered = (lab: string) =>
  outcomesOf(readTrial(lab)).map(({ subject, visit, values }) => [`${subject}/${visit}`, values]);

describe('an outcome that is typed', () => {
  const { lab, keep } = trial({ statistics: { endpoint: 'score' } });
  const enter = (name: string, value: string | number, night = 'visit_P2_1') =>
    keep({ type: 'outcomes', night, values: { [name]: value } });
  enter('recall', '−1.5', 'visit_P1_1');
  enter('mood', 'fine', 'visit_P1_1');

  it.each([
    ['recall', 'none yet', 'not a number, as recall must be'],
    ['score', 'good', 'not a number, as score must be'],
    ['words', '3O', 'nearly a number'],
    ['words', 'l2', 'nearly a number'],
    ['words', '63.5%', 'nearly a number'],
    ['words', '1,500', 'two ways'],
    ['mood', '3', '"P1, visit 1" has the text "fine"'],
    ['Recall', '3', 'would be taken for "recall"'],
    ['Condition', '3', 'column of its own'],
  ])('is refused as %s: %s', (name, text, problem) => expect(() => enter(name, text)).toThrow(problem));

  it('is kept as a number or as text, and is taken away by n/a', () => {
    enter('recall', '１２');
    enter('mood', 'ill');
    enter('age', 24);
    enter('age', 'n/a');
    expect(entered(lab)).toEqual([
      ['P1/1', { recall: -1.5, mood: 'fine' }],
      ['P2/1', { recall: 12, mood: 'ill' }],
    ]);
  });
});

describe('a table of outcomes', () => {
  function table() {
    const { lab, keep } = trial({ subjects: ['01', '02'], statistics: { endpoint: 'recall' } });
    const path = join(scratch(), 'outcomes.csv');
    const take = (text: string, options?: ImportOptions) => {
      writeFileSync(path, text);
      return importOutcomes(lab, path, options);
    };
    return { lab, keep, take };
  }

  it('is read as a spreadsheet saves it, which drops leading zeros', async () => {
    const { lab, take } = table();
    const { remarks } = await take(
      '\uFEFFOur results\r\n\r\nID;Session;Recall;mood\r\n1;V1;12,5;fine\r\n1;2;NA;\r\n2;visit 2;1.200,5;\r\n',
    );
    expect(remarks).toEqual([
      expect.stringContaining('3 new values'),
      expect.stringContaining('"Session" was taken for the number of the visit'),
    ]);
    expect(entered(lab)).toEqual([
      ['01/1', { recall: 12.5, mood: 'fine' }],
      ['02/2', { recall: 1200.5 }],
    ]);
  });

  it('holds for all visits if it names none, and says so', async () => {
    const { lab, take } = table();
    expect((await take('subject,age\n02,24\n')).remarks[1]).toContain("all of that person's visits");
    expect(entered(lab).map(([visit]) => visit)).toEqual(['02/1', '02/2']);
  });

  it('enters nothing if any row is wrong, and names each by its line', async () => {
    const { lab, take } = table();
    await expect(take('subject,visit,recall\n01,1,30\n01,2,3O\n03,1,4\n01,1,31\n02,3,4\n02,x,4\n')).rejects.toThrow(
      /5 rows are wrong.*\nLine 3: recall "3O".*\nLine 4: nobody called "03".*\nLine 5: .* on line 2 too.*\nLine 6: there is no visit 3.*\nLine 7: .*its visit is "x"/,
    );
    expect(entered(lab)).toEqual([]);
  });

  it('replaces a value only if it is asked to, and leaves one whose cell is empty', async () => {
    const { lab, keep, take } = table();
    keep({ type: 'outcomes', night: 'visit_01_1', values: { recall: 5, age: 30 } });
    const text = 'subject,visit,recall,age\n01,1,6,\n';
    await expect(take(text)).rejects.toThrow('its recall is 5 already, not 6');
    keep({ type: 'freeze' });
    expect(await take(text, { replace: true })).toMatchObject({ added: 0, changed: 1, isLate: true });
    expect(await take(text)).toMatchObject({ added: 0, changed: 0, isLate: false });
    expect(entered(lab)).toEqual([['01/1', { recall: 6, age: 30 }]]);
  });

  it.each([
    ['name,visit,recall\nx,1,3\n', 'no column of IDs'],
    ['subject,visit\n01,1\n', 'no column of outcomes'],
    ['subject,visit,,recall\n01,1,3,4\n', 'column 3 has values and no name'],
    ['subject,visit,words\n01,1,#DIV/0!\n01,2,4\n', 'Line 2: words "#DIV/0!": this is not a number'],
    ['subject,visit,words\n01,1,3\n,2,4\n', 'Line 3: this row: it has no ID'],
    ['subject,visit,words,Words\n01,1,3,4\n', 'would be taken for another'],
  ])('refuses %j', (text, problem) => expect(table().take(text)).rejects.toThrow(problem));
});
