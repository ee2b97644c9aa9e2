import { cpSync, existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { soundFilesOf } from '../../device/stimulators/sound/settings.js';
import { builtInModel, readModel } from '../../src/live/model.js';
import { type TrialPlan, addSubjects } from '../../src/trial/allocate.js';
import { stimAndSham } from '../../src/trial/conditions.js';
import { unblindVisit } from '../../src/trial/emergency.js';
import { checkKey } from '../../src/trial/key.js';
import { readTrial } from '../../src/trial/ledger/ledger.js';
import { allocationOf } from '../../src/trial/places.js';
import { scratch, sigmaloop } from '../support/command.js';
import { GROUNDS, PLAN, protocolOf, trial } from './support.js';

const loadAllocation = (lab: string) => allocationOf(readTrial(lab));

describe('the command', () => {
  const place = scratch();
  const [lab, key, protocol] = ['lab', 'keeper/lab.key', 'mine.json'].map((name) => join(place, name));
  writeFileSync(protocol, '{ "name": "Secret aim", "targets": ["peak"] }');
  const flags = ['--protocol', protocol, '--design', 'crossover', '--key', key];
  const shares = (ids: string) =>
    [...ids].map((id) => [1, 2].map((visit) => protocolOf(lab, id, visit).shamShare).join(''));

  it('draws a balanced schedule that no file shows, and adds people without moving anyone', async () => {
    expect(await sigmaloop('allocate', lab, '--subjects', 'a,b,c', ...flags)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('multiple of 2'),
    });
    const first = shares('abc');
    expect(await sigmaloop('allocate', lab, '--subjects', 'C,d', ...flags)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Added d.'),
    });
    expect(await sigmaloop('allocate', lab, '--subjects', 'e,f')).toMatchObject({ status: 0 });
    expect(shares('abc')).toEqual(first);
    expect(new Set(shares('ab').concat(shares('cdef')))).toEqual(new Set(['01', '10']));
    expect(shares('ab').sort()).toEqual(['01', '10']);
    expect(protocolOf(lab, 'A', 1)).toMatchObject({ targets: [0], blinded: true });

    expect(readdirSync(lab)).toEqual(['ledger.head', 'ledger.jsonl']);
    const text = readFileSync(join(lab, 'ledger.jsonl'), 'utf8');
    expect(text).not.toMatch(/stim|sham|Secret|target/i);
    expect(text).not.toContain(/-1-(\w+)/.exec(readFileSync(key, 'utf8'))![1]);
  });

  it.each([
    [[lab, '--design', 'parallel'], /allocated with another design/],
    [[lab, '--strata', 'sex=f,m'], /other strata/],
    [[join(place, 'new'), ...flags, '--key', join(place, 'k'), '--strata', 'sex=f,m'], /Write it as z:f/],
    [[lab, '--key', join(place, 'new.key')], /has a key already/],
    [[lab, '--protocol', 'docs/examples/protocols/four-phases.json'], /other conditions or protocols/],
    [[join(place, 'new'), ...flags], /never overwritten/],
    [[join(place, 'new'), ...flags, '--key', join(place, 'new/key')], /would lie in the lab/],
    [[join(place, 'new'), '--protocol', protocol], /needs --design and --key/],
    [[join(place, 'new'), ...flags, '--condition', `a=${protocol}`], /no condition uses it/],
  ])('refuses, and changes nothing (%#)', async (words, message) => {
    expect(await sigmaloop('allocate', ...words, '--subjects', 'z')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
    expect([existsSync(join(place, 'new')), readTrial(lab).people.length]).toEqual([false, 6]);
  });

  it('takes conditions that are different protocols', async () => {
    const other = join(place, 'other');
    const conditions = ['stim', 'sham', 'four=docs/examples/protocols/four-phases.json'].flatMap((one) => [
      '--condition',
      one,
    ]);
    await sigmaloop(
      'allocate',
      other,
      '--subjects',
      'a,b,c',
      '--protocol',
      protocol,
      ...conditions,
      '--design',
      'parallel',
      '--visits',
      2,
      '--key',
      `${other}.key`,
    );
    const arms = [...'abc'].map((id) =>
      [1, 2].map((visit) => unblindVisit(other, id, visit, { by: 'keeper', reason: 'test' }).condition).join(),
    );
    expect(arms.sort()).toEqual(['four,four', 'sham,sham', 'stim,stim']);
  });
});

it.each<[Partial<TrialPlan>, RegExp]>([
  [{ subjects: ['../up'] }, /cannot name a folder/],
  [{ subjects: ['=1+1'] }, /cannot name a folder/],
  [{ subjects: ['NUL'] }, /meaning of its own/],
  [{ subjects: ['p1', 'P1'] }, /stands twice/],
  [{ subjects: ['01', '1'] }, /stands twice/],
  [{ subjects: ['P1:f'] }, /has no strata/],
  [{ subjects: ['P1:x'], strata: { sex: ['f', 'm'] } }, /stratified by sex \(f or m\)/],
  [{ strata: { sex: ['f', 'F'] } }, /two levels or more/],
  [{ strata: { sex: ['f', '=m'] } }, /cannot name a folder/],
  [{ strata: { night: ['a', 'b'] } }, /column of its own/],
  [{ strata: { a: [...'abcdef'], b: [...'abcdef'] } }, /36 groups/],
  [{ visitCount: 3 }, /one visit for each condition/],
  [{ conditions: stimAndSham({ shamShare: 1 }) }, /does the same as "stim"/],
  [{ conditions: [PLAN.conditions[0]] }, /from 2 to 8/],
])('a plan with %j is refused', (plan, message) => {
  expect(() => trial(plan)).toThrow(message);
});

it('a fitted model is copied, so that the folder can be moved without it', () => {
  const model = join(scratch(), 'model.json');
  writeFileSync(model, JSON.stringify({ ...builtInModel(), description: 'ours' }));
  const [{ lab: folder }, moved] = [trial({ conditions: stimAndSham({ model }) }), scratch()];
  cpSync(folder, moved, { recursive: true });
  for (const path of [model, folder]) rmSync(path, { recursive: true });
  expect(readModel(protocolOf(moved, 'P1', 1).model!).description).toBe('ours');
});

it('a sound of a condition is copied too, and makes a condition of its own', () => {
  const folder = scratch();
  const [list, cue] = ['list.txt', 'cue.wav'].map((name) => join(folder, name));
  writeFileSync(cue, 'RIFF');
  writeFileSync(list, 'cue.wav');
  const conditions = [
    { name: 'cue', protocol: { sound: `${list},ramp=9` } },
    { name: 'control', protocol: { sound: 'tone,hz=500' } },
  ];
  const { lab } = trial({ conditions });
  writeFileSync(cue, 'changed');
  const sounds = [1, 2].map((visit) => protocolOf(lab, 'P1', visit).sound!).sort();
  expect(sounds).toEqual([expect.stringMatching(/allocation-sounds.\w+.list\.txt,ramp=9$/), 'tone,hz=500']);
  expect(soundFilesOf(sounds[0]).map((path) => [path.startsWith(lab), readFileSync(path, 'utf8')])).toEqual([
    [true, 'cue.wav'],
    [true, 'RIFF'],
  ]);
  const outside = join(scratch(), 'far.wav');
  writeFileSync(outside, 'RIFF');
  writeFileSync(list, outside);
  expect(() => trial({ conditions })).toThrow('outside the folder of its list');
});

it('each stratum is balanced by itself, and its levels reach the study table', async () => {
  const subjects = [...'abcdefgh'].map((id, index) => `${id}:${index % 2 === 0 ? 'F' : 'm'}`);
  for (let draw = 0; draw < 8; draw++) {
    const { lab } = trial({ design: 'parallel', strata: { sex: ['f', 'm'] }, subjects });
    expect([...'aceg'].map((id) => protocolOf(lab, id, 1).shamShare).sort()).toEqual([0, 0, 1, 1]);
  }
  const { lab, sleep, keep, open } = trial({ strata: { sex: ['f', 'm'] }, subjects });
  expect(() => addSubjects(lab, ['a:m', 'i:f'])).toThrow('enrolled as f');
  expect(() => keep({ type: 'outcomes', night: 'visit_a_1', values: { Sex: 'm' } })).toThrow('as a stratum');
  await sleep('a', 1);
  expect((await open()).rows).toMatchObject([{ subject: 'a', sex: 'f' }]);
});

it('a trial takes no more than 2000 people', () => {
  const { lab } = trial({ subjects: Array.from({ length: 2000 }, (_, index) => `P${index}`) });
  expect(() => addSubjects(lab, ['one-more'])).toThrow('there would be 2001');
});

it('IDs may be in Hindi or Thai, and leading zeros make nobody new', () => {
  const { lab } = trial({ subjects: ['रोगी-१', 'ผู้ป่วย1', '01'] });
  expect(() => addSubjects(lab, ['1'])).toThrow('would be taken for 01');
  expect(protocolOf(lab, '1', 1)).toEqual(protocolOf(lab, '01', 1));
});

it('an allocation can be discarded and drawn anew, until its first night', async () => {
  const { lab, keep } = trial();
  expect(() => trial({}, lab)).toThrow('allocated already');
  keep({ type: 'outcomes', night: 'visit_P1_1', values: { recall: 3 } });
  keep({ type: 'discard' });
  const again = trial({ subjects: ['P1', 'P3'] }, lab);
  await again.sleep('P1', 1);
  expect(() => keep({ type: 'discard' })).toThrow('has been recorded');
  const { rows, history } = await again.open();
  expect([Object.keys(rows[0]).includes('recall'), history.people.length]).toEqual([false, 2]);
  expect(history.deviations[0].text).toContain(GROUNDS.reason);
});

it('a visit must be one of the trial’s', () => {
  const { lab: folder } = trial();
  expect(() => protocolOf(folder, 'P3', 1)).toThrow(/nobody called "P3"/);
  for (const visit of [0, 3]) expect(() => protocolOf(folder, 'P1', visit)).toThrow(/no visit/);
  expect(() => addSubjects(folder, ['p1'])).toThrow(/allocated already/);
});

it('the key fits its own study alone, however it was copied', () => {
  const [{ lab: folder, key }, other] = [trial(), trial()];
  checkKey(key.toUpperCase().replace(/(.{30})/g, '$1\r\n '), loadAllocation(folder));
  expect(() => checkKey(other.key, loadAllocation(folder))).toThrow(/does not fit/);
  expect(() => checkKey(key.trim().slice(0, -1), loadAllocation(folder))).toThrow(/not a whole key/);
});

describe('the design of a trial, at allocation', () => {
  const allocated = async (protocols: Record<string, object>, ...flags: string[]) => {
    const [folder, lab] = [scratch(), scratch()];
    const conditions = Object.entries(protocols).flatMap(([name, protocol]) => {
      writeFileSync(join(folder, `${name}.json`), JSON.stringify(protocol));
      return ['--condition', `${name}=${join(folder, `${name}.json`)}`];
    });
    const usual = ['--subjects', 'a,b', '--design', 'crossover', '--key', join(folder, 'key')];
    return { lab, ...(await sigmaloop('allocate', lab, ...conditions, ...usual, ...flags)) };
  };
  const [peak, trough] = [{ targets: ['peak'] }, { targets: ['trough'] }];

  it('is warned of if stimuli will have no fair control, or the report no endpoint', async () => {
    const { status, stderr } = await allocated({ peak: { ...peak, shamShare: 0.3 }, trough });
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(/no primary endpoint.*The stimuli of trough will have no fair control.*shamShare/s),
    ]);
  });

  it('has its endpoint sealed for good', async () => {
    const { lab, stdout, stderr } = await allocated(
      { peak, trough, sham: { shamShare: 1 } },
      '--primary',
      'recall',
      '--contrast',
      'Peak,sham',
    );
    expect([stdout, stderr]).toEqual([
      expect.stringContaining('sealed: recall, peak less sham'),
      expect.not.stringContaining('warning'),
    ]);
    const adding = (id: string, primary: string) =>
      sigmaloop('allocate', lab, '--subjects', id, '--primary', primary, '--contrast', 'peak,sham');
    expect(await adding('c', 'mood')).toMatchObject({ status: 2, stderr: expect.stringContaining('another endpoint') });
    expect(await adding('c', 'recall')).toMatchObject({ status: 0 });
    expect(loadAllocation(lab).statistics?.plan).toEqual({
      endpoint: { measure: 'recall', contrast: ['peak', 'sham'] },
    });
  });
});
