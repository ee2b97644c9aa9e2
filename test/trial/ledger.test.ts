import { execFile } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { builtFile } from '../../src/core/package.js';
import { lockFile, unlockAndClose } from '../../src/core/system-lock.js';
import { checkTrial } from '../../src/lab/check-trial.js';
import { addSubjects } from '../../src/trial/allocate.js';
import { auditOf, tornLinesOf } from '../../src/trial/audit.js';
import { unblindVisit } from '../../src/trial/emergency.js';
import { checkKey } from '../../src/trial/key.js';
import { readTrial } from '../../src/trial/ledger/ledger.js';
import { logOf } from '../../src/trial/ledger/state.js';
import { outcomesOf } from '../../src/trial/outcomes.js';
import { personCalled } from '../../src/trial/subjects.js';
import { allocationOf } from '../../src/trial/places.js';
import { scratch, sigmaloop } from '../support/command.js';
import { GROUNDS, protocolOf, rowsOf, trial } from './support.js';

const audit = (lab: string) => auditOf(readTrial(lab));
const recalls = (lab: string) => outcomesOf(readTrial(lab)).map(({ values }) => values.recall);

/** A trial whose ledger ends with the outcomes 11 and 22. */
function entered() {
  const made = trial();
  made.keep({ type: 'outcomes', night: 'visit_P1_1', values: { recall: 11 } });
  made.keep({ type: 'outcomes', night: 'visit_P2_1', values: { recall: 22, mood: 'müde 😴' } });
  const path = join(made.lab, 'ledger.jsonl');
  const rewrite = (change: (text: string) => string | Buffer) =>
    writeFileSync(path, change(readFileSync(path, 'utf8')));
  return { ...made, path, rewrite };
}

const withLines = (change: (lines: string[]) => string[]) => (text: string) =>
  `${change(text.trimEnd().split('\n')).join('\n')}\n`;

describe('a ledger that has been changed', () => {
  it.each<[string, (text: string) => string, string]>([
    ['a value', (text) => text.replace(':11}', ':12}'), 'Line 4 has been edited'],
    ['a type', (text) => text.replace('"outcomes"', '"other"'), 'Line 4 has been edited'],
    ['a line less', withLines((lines) => lines.toSpliced(3, 1)), 'before line 4 has been removed'],
    ['a line spoilt', withLines((lines) => lines.with(3, '{')), 'before line 5 has been removed'],
    ['its end less', withLines((lines) => lines.slice(0, -2)), '2 lines are gone from its end'],
  ])('by %s is noticed, and holds the trial up until it is accepted', async (_, change, text) => {
    const { lab, rewrite, keep, sleep, open } = entered();
    rewrite(change);
    keep({ type: 'adverse-event', subject: 'P1', severity: 'mild', text: 'It can still be told.' });
    expect(audit(lab)).toEqual([expect.stringContaining(text)]);
    await expect(sleep('P1', 1)).rejects.toThrow('The ledger has been changed');
    await expect(open()).rejects.toThrow('The ledger has been changed');
    expect(() => addSubjects(lab, ['P3'])).toThrow('The ledger has been changed');
    expect(unblindVisit(lab, 'P1', 1, GROUNDS).warnings).toEqual([expect.stringContaining('may be wrong')]);
    keep({ type: 'accept' });
    expect(audit(lab)).toEqual([]);
    expect(() => keep({ type: 'accept' })).toThrow('its ledger is whole');
    expect((await open()).history.deviations.map((each) => each.text).join()).toContain(text);
  });

  it('is noticed again after an acceptance, and cannot be allocated over when it is deleted', () => {
    const { lab, path, rewrite, keep } = entered();
    rewrite((text) => text.replace(':11}', ':12}'));
    keep({ type: 'accept' });
    rewrite((text) => text.replace(':12}', ':13}'));
    expect(audit(lab)).toHaveLength(1);
    rmSync(path);
    expect(() => protocolOf(lab, 'P1', 1)).toThrow('its allocation is gone');
    expect(() => trial({}, lab)).toThrow('The ledger has been changed');
  });

  it('in its design, or by a later release, is refused', () => {
    const { lab, rewrite } = entered();
    rewrite((text) => text.replace('"crossover"', '"parallel"'));
    expect(() => readTrial(lab)).toThrow('its allocation has been edited');
    rewrite((text) => text.replace('"formatVersion":1', '"formatVersion":2'));
    expect(() => readTrial(lab)).toThrow('Upgrade sigmaloop');
  });
});

it.each<[string, (text: string) => string | Buffer]>([
  ['Windows line ends and a byte-order mark', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
  ['no last line end', (text) => text.trimEnd()],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
])('a ledger that was saved with %s is whole, and goes on', (_, change) => {
  const { lab, rewrite, keep } = entered();
  rewrite(change);
  keep({ type: 'outcomes', night: 'visit_P2_2', values: { recall: 33 } });
  expect([audit(lab), recalls(lab)]).toEqual([[], [11, 22, 33]]);
});

it('a last line that is torn at any byte costs only itself', () => {
  const { lab, path, keep } = entered();
  const [whole, head] = [path, join(lab, 'ledger.head')].map((file) => readFileSync(file));
  const start = whole.lastIndexOf('\n', -2) + 1;
  const insideEmoji = whole.indexOf('😴') + 2;
  for (const end of [start + 1, start + 40, insideEmoji, whole.length - 70, whole.length - 2]) {
    writeFileSync(path, whole.subarray(0, end));
    writeFileSync(join(lab, 'ledger.head'), head);
    expect([audit(lab), recalls(lab)]).toEqual([[], [11]]);
    keep({ type: 'outcomes', night: 'visit_P2_2', values: { recall: 33 } });
    expect([audit(lab), recalls(lab), tornLinesOf(readTrial(lab))]).toEqual([
      [],
      [11, 33],
      [expect.stringContaining('Line 6')],
    ]);
  }
});

it('several processes that write at once lose nothing, and keep one chain', async () => {
  const { lab } = trial();
  const script = (who: string) => `
    const { keepTrial } = await import(${JSON.stringify(new URL(`file://${builtFile('src/index.js')}`))});
    const { existsSync, writeFileSync } = await import('node:fs');
    writeFileSync(${JSON.stringify(join(lab, who))}, '');
    while (!${JSON.stringify([...'ab'].map((name) => join(lab, name)))}.every(existsSync));
    for (let i = 0; i < 40; i++) keepTrial(${JSON.stringify(lab)}, { type: 'remark', night: 'visit_P1_1', kind: 'note', text: '${who}' });`;
  await Promise.all(
    [...'ab'].map((who) => promisify(execFile)(process.execPath, ['--input-type=module', '-e', script(who)])),
  );
  expect([logOf(readTrial(lab), 'remark').length, audit(lab)]).toEqual([80, []]);
});

it('a ledger that another process holds for ten seconds is left alone', () => {
  const { lab, keep } = trial();
  const held = openSync(join(lab, 'ledger.head'), 'r+');
  lockFile(held);
  let seconds = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => {
    if (++seconds === 20) unlockAndClose(held);
    return 1000 * seconds;
  });
  onTestFinished(() => void vi.restoreAllMocks());
  expect(() => keep({ type: 'freeze' })).toThrow('has held it');
});

describe('the ledger, held against the disk', () => {
  it('takes in a night that it lost to an older copy of itself, and names the copy', async () => {
    const { lab, sleep, open } = trial();
    const older = scratch();
    cpSync(lab, older, { recursive: true });
    await sleep('P2', 1);
    renameSync(join(lab, 'ledger.jsonl'), join(lab, 'ledger (conflicted copy).jsonl'));
    cpSync(older, lab, { recursive: true });
    const { rows, warnings, history } = await open();
    expect(rows).toMatchObject([{ subject: 'P2' }]);
    expect(warnings.at(-1)).toContain("ledger (conflicted copy).jsonl looks like a sync tool's conflict copy");
    expect(history.deviations).toContainEqual({
      subject: 'P2',
      visit: 1,
      text: expect.stringContaining('found on the disk'),
    });
  });

  it('puts a night from another computer in the order slept, and locks the stimulus that it had', async () => {
    const { lab, sleep, keep, open } = trial();
    const other = scratch();
    cpSync(lab, other, { recursive: true });
    const flags = ['--source', 'sim', '--channels', 1, '--rate', 100, '--duration', 30, '--speed', 'max', '--headless'];
    const receiver = createSocket('udp4').bind(0, '127.0.0.1');
    onTestFinished(() => void receiver.close());
    await once(receiver, 'listening');
    await sigmaloop(
      'monitor',
      '--lab',
      other,
      '--subject',
      'P1',
      '--visit',
      1,
      ...flags,
      '--output',
      `udp:127.0.0.1:${receiver.address().port}`,
    );
    keep({ type: 'miss', night: 'visit_P1_1' });
    await sleep('P1', 2);
    cpSync(join(other, 'nights'), join(lab, 'nights'), { recursive: true });
    const { rows, history } = await open();
    expect(rows.map(({ night, recording }) => night + recording.slice(-2))).toEqual(['1-1', '2-2']);
    expect(history.stimuli).toMatchObject([
      { outputs: [] },
      { outputs: ['udp'], reason: expect.stringContaining('no amendment') },
    ]);
  });

  it('names a night whose sleeper it lacks, and takes it in once they are enrolled again, under the same condition', async () => {
    const { lab, sleep, open } = trial();
    const older = scratch();
    cpSync(lab, older, { recursive: true });
    addSubjects(lab, ['P3']);
    await sleep('P3', 1);
    cpSync(older, lab, { recursive: true });
    expect(audit(lab)).toEqual([
      expect.stringMatching(/visit-1 holds a night, of P3 visit 1, that is not in the ledger/),
    ]);
    addSubjects(lab, ['P3']);
    expect([audit(lab), (await open()).rows.length]).toEqual([[], 1]);
  });

  it('names an archive that is gone, moved by hand or replaced, and analyses none of them', async () => {
    const { lab, sleep, keep, open } = trial({ subjects: ['P1', 'P2', 'P3'] });
    const twin = trial({ subjects: ['P3', 'P4'] });
    const [first, second, third] = [await sleep('P1', 1), await sleep('P2', 1), await sleep('P3', 1)];
    renameSync(first, `${first} (1)`);
    keep({ type: 'set-aside', night: 'visit_P2_1' });
    await sleep('P2', 1);
    rmSync(second, { recursive: true });
    cpSync(join(lab, 'set-aside', readTrial(lab).slept[1].name!), second, { recursive: true });
    rmSync(third, { recursive: true });
    cpSync(await twin.sleep('P3', 1), third, { recursive: true });
    expect(audit(lab)).toEqual([
      expect.stringMatching(/^P1, visit 1, in .*: its archive is gone/),
      expect.stringMatching(/^P3, visit 1, in .*: it holds another night than the one that began/),
      expect.stringMatching(/^P2, visit 1, in .*: it holds the night "P2, visit 1, set aside"/),
      expect.stringMatching(/visit-1 \(1\) holds the night "P1, visit 1", whose place is/),
    ]);
    const { rows, history } = await open();
    expect([rows, history.nights.filter(({ fate }) => fate === 'unreadable').length]).toEqual([[], 3]);
    await expect(sleep('P1', 1)).rejects.toThrow('recorded already');
    keep({ type: 'set-aside', night: 'visit_P1_1' });
    await sleep('P1', 1);
  });

  it('does not take a night that was moved by hand for its repeat, nor for another visit', async () => {
    const { lab, sleep, keep } = trial();
    const archive = await sleep('P1', 1);
    keep({ type: 'set-aside', night: 'visit_P1_1' });
    cpSync(join(lab, 'set-aside', readTrial(lab).slept[0].name!), archive, { recursive: true });
    cpSync(archive, await sleep('P2', 1), { recursive: true });
    expect(audit(lab)).toEqual([
      expect.stringContaining('it holds the night of P1 visit 1'),
      expect.stringContaining('whose place is set-aside'),
    ]);
  });

  it('moves nothing, and enters nothing, if a folder is in the way', async () => {
    const { lab, sleep, keep } = trial();
    const archive = await sleep('P1', 1);
    mkdirSync(join(lab, 'nights/P2/visit-1/notes'), { recursive: true });
    expect(() => keep({ type: 'move', night: 'visit_P1_1', subject: 'P2', visit: 1 })).toThrow('in the way');
    expect([existsSync(join(archive, 'archive.json')), logOf(readTrial(lab), 'moved')]).toEqual([true, []]);
  });
});

describe('an emergency unblinding', () => {
  it('needs a name and a reason, and is logged without the condition', () => {
    const { lab } = trial();
    expect(() => unblindVisit(lab, 'P1', 2, { by: 'night nurse', reason: ' ' })).toThrow(/needs a name and a reason/);
    const { condition } = unblindVisit(lab, 'p1', 2, { by: 'night nurse', reason: 'headache\non waking' });
    expect(condition).toBe(protocolOf(lab, 'P1', 2).shamShare === 1 ? 'sham' : 'stim');
    expect(logOf(readTrial(lab), 'emergency')).toMatchObject([
      { entry: { subject: 'P1', visit: 2, reason: 'headache\non waking' } },
    ]);
    expect(readFileSync(join(lab, 'ledger.jsonl'), 'utf8')).not.toContain(condition);
  });

  it('answers when the ledger cannot be written, is logged where it can be, and reaches the ledger once', () => {
    const { lab, keep } = trial();
    const [blocked, refuge] = [join(scratch(), 'file'), scratch()];
    writeFileSync(blocked, '');
    onTestFinished(() => void vi.unstubAllEnvs());
    const withPlaces = (home: string, temporary: string) => {
      for (const name of ['HOME', 'USERPROFILE']) vi.stubEnv(name, home);
      for (const name of ['TMPDIR', 'TEMP']) vi.stubEnv(name, temporary);
    };
    // Even root cannot write to a folder as if it were a file.
    rmSync(join(lab, 'ledger.head'));
    mkdirSync(join(lab, 'ledger.head'));
    withPlaces(blocked, blocked);
    expect(unblindVisit(lab, 'P1', 1, GROUNDS)).toMatchObject({
      condition: expect.stringMatching(/^(stim|sham)$/),
      warnings: [expect.stringContaining('Write down')],
    });
    withPlaces(blocked, refuge);
    expect(unblindVisit(lab, 'P2', 1, GROUNDS).warnings).toEqual([expect.stringContaining(refuge)]);
    rmSync(join(lab, 'ledger.head'), { recursive: true });
    for (let turn = 0; turn < 2; turn++) keep({ type: 'freeze' });
    expect(readFileSync(join(lab, 'ledger.jsonl'), 'utf8').match(/"emergency".*"P2"/g)).toHaveLength(1);
  });

  it('tells the condition that a moved night ran', async () => {
    const { lab, sleep, keep } = trial();
    await sleep('P1', 1);
    const ran = unblindVisit(lab, 'P1', 1, GROUNDS).condition;
    keep({ type: 'move', night: 'visit_P1_1', subject: 'P1', visit: 2 });
    expect(unblindVisit(lab, 'P1', 2, GROUNDS).condition).toBe(ran);
    expect(readTrial(lab).shown.map(({ visit }) => visit)).toEqual([1, 1]);
  });
});

describe('a trial of format 1, which must never be written again', () => {
  const fixture = join(import.meta.dirname, 'fixtures/trial-1');
  const copy = () => {
    const lab = scratch();
    cpSync(fixture, lab, { recursive: true });
    return lab;
  };

  it.each([false, true])('opens whole with its key (with its ledger written: %s)', (written) => {
    const lab = copy();
    if (written) addSubjects(lab, ['P9']);
    const opened = readTrial(lab);
    checkKey(readFileSync(`${fixture}.key`, 'utf8'), allocationOf(opened));
    expect(protocolOf(lab, 'P1', 2)).toMatchObject({ targets: [0], shamShare: 1 });
    expect(outcomesOf(opened)).toEqual([{ subject: 'P1', visit: 2, values: { recall: 12.5 } }]);
    expect(logOf(opened, 'emergency')).toMatchObject([{ entry: { subject: 'P1', visit: 2, reason: 'headache' } }]);
    expect([existsSync(join(lab, 'ledger.jsonl')), audit(lab)]).toEqual([written, []]);
  });

  it('names a file that is written after the ledger took its place, and loses nobody to it', () => {
    const lab = copy();
    addSubjects(lab, ['P9']);
    appendFileSync(join(lab, 'outcomes.json'), '\n');
    expect(audit(lab)).toEqual([expect.stringMatching(/^outcomes\.json has been written since/)]);
  });

  it('notices an edit of its list of people', () => {
    const path = join(copy(), 'allocation.json');
    const file = JSON.parse(readFileSync(path, 'utf8'));
    writeFileSync(path, JSON.stringify({ ...file, subjects: ['P0', ...file.subjects] }));
    expect(() => readTrial(join(path, '..'))).toThrow(/has been edited/);
  });

  it('answers an emergency even if its outcomes cannot be read', () => {
    const lab = copy();
    vi.stubEnv('HOME', scratch()).stubEnv('USERPROFILE', scratch());
    onTestFinished(() => void vi.unstubAllEnvs());
    writeFileSync(join(lab, 'outcomes.json'), '{');
    expect(unblindVisit(lab, 'P1', 2, GROUNDS).condition).toBe('sham');
  });
});

describe('a lab of release 0.2', () => {
  it("that was unblinded has no late change for its nights, and doubts outcomes that may be another night's", async () => {
    const lab = scratch();
    cpSync(join(import.meta.dirname, '../release/fixtures/stored/0.2.0/lab'), lab, { recursive: true });
    const unblinding = { formatVersion: 1, utc: '2026-12-20T00:00:00.000Z', ...GROUNDS, subject: null, visit: null };
    appendFileSync(join(lab, 'unblindings.jsonl'), `${JSON.stringify(unblinding)}\n`);
    cpSync(join(lab, 'nights/P01/visit-1'), join(lab, 'set-aside/2026-12-18_08-00-00_P01_visit-1'), {
      recursive: true,
    });
    const visits = [
      { subject: 'P01', visit: 1, values: { recall: '3O' } },
      { subject: 'P01', visit: 2, values: { recall: 30 } },
    ];
    writeFileSync(join(lab, 'outcomes.json'), JSON.stringify({ formatVersion: 1, visits }));
    const { frozenUtc, lateChanges, looseEnds } = await checkTrial(lab);
    expect([frozenUtc, lateChanges]).toEqual([unblinding.utc, []]);
    expect(looseEnds.map(({ text }) => text).join()).toMatch(/night that was set aside.*Its recall is "3O"/);
  });

  it('may hold both 01 and 1, who stay two people', () => {
    const people = [{ subject: '01' }, { subject: '1' }];
    expect(['1', '01', '001'].map((id) => personCalled(people, id))).toEqual([people[1], people[0], null]);
  });
});

it('a ledger of format 1, which must never be written again, opens whole with the schedule that it had', () => {
  const lab = join(import.meta.dirname, 'fixtures/ledger-1');
  const opened = readTrial(lab);
  checkKey(readFileSync(`${lab}.key`, 'utf8'), allocationOf(opened));
  const schedule = rowsOf(`${lab}.schedule.tsv`);
  expect(schedule.map(({ subject, night }) => protocolOf(lab, subject, Number(night)).shamShare)).toEqual(
    schedule.map(({ condition }) => Number(condition === 'sham')),
  );
  expect([opened.faults, schedule.length, opened.slept.length]).toEqual([[], 24, 4]);
  expect(outcomesOf(opened)).toEqual([{ subject: 'P02', visit: 1, values: { recall: 12.5 } }]);
});
