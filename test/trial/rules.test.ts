import { cpSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createNight, createSimulator, keepTrial } from '../../src/index.js';
import { admitNight, admitResume, labNightAt } from '../../src/trial/admission.js';
import { auditOf } from '../../src/trial/audit.js';
import { keptLevel } from '../../src/trial/checklist.js';
import { hindranceToResume } from '../../src/trial/hindrances.js';
import { type NightDraft, ofNight, readTrial, record } from '../../src/trial/ledger/ledger.js';
import { findNight, listNights, newNight } from '../../src/trial/nights.js';
import { scratch } from '../support/command.js';
import { GROUNDS, resumed, slept, started, trial } from './support.js';

const step = (lab: string, id: string, draft: NightDraft) =>
  record(lab, {}, (now) => ofNight(now, findNight(now, id), draft));
const CLEARED = { epilepsy: 'yes', clearance: 'the study physician' } as const;

function hoursLater(hours: number) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + hours * 3_600_000, shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
}

function twoBeds() {
  const made = trial();
  mkdirSync(join(made.lab, 'beds'));
  for (const file of ['setup.json', 'beds/b.json'])
    writeFileSync(join(made.lab, file), '{ "amplifier": { "source": "sim" } }');
  return made;
}

describe('a night may not start', () => {
  it('before the earlier visit is over or missed', async () => {
    const { sleep, keep } = trial();
    await expect(sleep('P1', 2)).rejects.toThrow('Visit 1 comes first');
    keep({ type: 'miss', night: 'visit_P1_1' });
    await expect(sleep('P1', 1)).rejects.toThrow('marked as missed');
    await sleep('P1', 2);
    await sleep('P2', 1, { cutOff: true });
    await expect(sleep('P2', 2)).rejects.toThrow('was cut off');
    keep({ type: 'close', night: 'visit_P2_1' });
    await sleep('P2', 2);
  });

  it('unless the earlier visit was cut off too long ago to be resumed', async () => {
    const { sleep } = trial();
    const path = join(await sleep('P1', 1, { cutOff: true }), 'archive.json');
    // Without the computer's uptime, only the clock can tell.
    writeFileSync(
      path,
      JSON.stringify(JSON.parse(readFileSync(path, 'utf8')), (name, value) =>
        /^(uptimeMs|boot)$/.test(name) ? undefined : value,
      ),
    );
    hoursLater(13);
    expect(await sleep('P1', 2)).toContain('visit-2');
  });

  it('for somebody who has ever said yes to epilepsy, without a clearance for that night', async () => {
    const { lab, sleep, keep } = trial();
    await expect(sleep('P1', 1, { safety: { epilepsy: 'unsure' } })).rejects.toThrow('physician');
    for (const safety of [undefined, { epilepsy: 'no' } as const])
      await expect(sleep('P1', 1, { safety })).rejects.toThrow('answered "unsure"');
    await sleep('P1', 1, { safety: CLEARED });
    await expect(sleep('P1', 2, { safety: { epilepsy: 'no' } })).rejects.toThrow('physician');
    await expect(sleep('p01', undefined)).rejects.toThrow('physician');
    keep({ type: 'rename', subject: 'P1', to: 'P7' });
    keep({ type: 'move', night: 'visit_P7_1', subject: 'P2', visit: 1 });
    for (const [subject, visit] of [
      ['P7', 1],
      ['P2', 2],
    ] as const)
      await expect(sleep(subject, visit)).rejects.toThrow('physician');
    await sleep('P7', undefined, { adaptation: true });
    expect(listNights(readTrial(lab)).filter(({ kind }) => kind === 'open')).toEqual([]);
    await sleep('P2', 2, { safety: { ...CLEARED, epilepsy: 'no' } });
  });

  it('on a clearance, or a change of answer, from another evening', async () => {
    const { lab, sleep } = trial();
    step(lab, 'visit_P1_1', { type: 'safety', ...CLEARED });
    hoursLater(13);
    await expect(sleep('P1', 1)).rejects.toThrow('physician');
    step(lab, 'visit_P1_1', { type: 'safety', epilepsy: 'no', mends: true });
    await expect(sleep('P1', 1)).rejects.toThrow('physician');
  });

  it('for somebody who is withdrawn, also as an open night', async () => {
    const { sleep, keep } = trial();
    const out = await sleep('P1', 1, { cutOff: true });
    keep({ type: 'withdraw', subject: 'P1', keepNights: true });
    for (const visit of [2, undefined]) await expect(sleep('P1', visit)).rejects.toThrow('has been withdrawn');
    await expect(resumed(out)).rejects.toThrow('has been withdrawn');
  });

  it("while its sleeper or its bed's amplifier is being recorded, even if that began after it was admitted", async () => {
    const { lab, keep, sleep } = twoBeds();
    const second = findNight(readTrial(lab), 'visit_P2_1');
    const early = admitNight(lab, second, { bed: 'main', takesBed: true, outputs: [] });
    const running = await started(lab, 'P1', 1, { bed: 'main', takesBed: true });
    expect(() => early.enter(() => undefined)).toThrow('is being recorded in bed main');
    await expect(sleep('P1', 2, { bed: 'b' })).rejects.toThrow(/Visit 1 comes first.*is being recorded/);
    await expect(sleep('P1', undefined, { bed: 'b', adaptation: true })).rejects.toThrow('is being recorded');
    for (const act of [
      { type: 'freeze' },
      { type: 'discard' },
      { type: 'rename', subject: 'P1', to: 'P5' },
      { type: 'withdraw', subject: 'P1', keepNights: true },
    ] as const)
      expect(() => keep(act)).toThrow('is still running');
    await sleep('P2', 1, { bed: 'b', takesBed: true });
    await running.finish();
  });

  it('through the library either', async () => {
    const { lab } = trial();
    const source = createSimulator({ seed: 1, rateHz: 100, channelCount: 1, durationSeconds: 30 });
    await expect(createNight({ source, out: join(lab, 'nights/P1/visit-2') })).rejects.toThrow('Visit 1 comes first');
  });

  it('but does if only its line cannot be written', () => {
    const { lab } = trial();
    const admitted = admitNight(lab, findNight(readTrial(lab), 'visit_P1_1'), {
      bed: 'main',
      takesBed: true,
      outputs: [],
    });
    rmSync(join(lab, 'ledger.head'));
    mkdirSync(join(lab, 'ledger.head'));
    const warn = vi.fn();
    admitted.enter(warn);
    expect(warn).toHaveBeenCalledWith(expect.stringContaining('the night goes on'));
  });
});

describe('the stimulus', () => {
  const outputs = ['sound:pink,level=-50,device=none', 'serial:COM4,stim=11'];

  it('is locked by the first visit, whatever its level, card and port, until it is amended', async () => {
    const { sleep, keep, open } = trial();
    expect(() => keep({ type: 'amend', outputs })).toThrow('nothing to amend');
    await sleep('P1', 1, { outputs });
    await sleep('P2', 1, { outputs: ['serial:COM9,stim=11,baud=9600', 'sound,ms=50,level=-70,card=other'] });
    const longer = ['sound:pink,ms=500', outputs[1]];
    for (const changed of [longer, [outputs[0], 'serial:COM4,stim=12'], [outputs[1]]])
      await expect(sleep('P1', 2, { outputs: changed })).rejects.toThrow(
        /stimulus is serial,stim=11 and sound:pink,ms=50,.*amend/,
      );
    await sleep('P1', undefined, { outputs: longer });
    keep({ type: 'amend', outputs: longer });
    await expect(sleep('P1', 2, { outputs })).rejects.toThrow('amend');
    await sleep('P1', 2, { outputs: longer });
    expect((await open()).history.stimuli).toMatchObject([
      { outputs: ['serial,stim=11', 'sound:pink,ms=50,ramp=5'] },
      { outputs: ['serial,stim=11', 'sound:pink,ms=500,ramp=5'], ...GROUNDS },
    ]);
  });

  it("has one sound in all beds, down to its file's bytes, and each bed's own trigger box", async () => {
    const { sleep } = twoBeds();
    const cue = join(scratch(), 'cue.wav');
    writeFileSync(cue, 'one');
    await sleep('P1', 1, { bed: 'main', outputs: [`sound:${cue}`, 'serial:COM4'] });
    await expect(sleep('P2', 1, { bed: 'b', outputs: ['sound'] })).rejects.toThrow('amend');
    await sleep('P2', 1, { bed: 'b', outputs: [`sound:${cue}`, 'cedrus:COM5'] });
    const { trial: now, night } = labNightAt(
      await sleep('P2', 2, { bed: 'b', outputs: [`sound:${cue}`, 'cedrus:COM5'], cutOff: true }),
    )!;
    writeFileSync(cue, 'two');
    expect(() => admitResume(now, night, [`sound:${cue}`], {})).toThrow('It began with');
    await expect(sleep('P1', 2, { bed: 'main', outputs: [`sound:${cue}`, 'serial:COM4'] })).rejects.toThrow(
      'files of the trial',
    );
  });

  it('may lose an output in a resumed night, but not gain or change one', async () => {
    const { sleep, open } = trial();
    const { trial: now, night } = labNightAt(await sleep('P1', 1, { outputs, cutOff: true }))!;
    expect(() => admitResume(now, night, ['sound:pink,ms=500'], {})).toThrow('It began with');
    admitResume(now, night, [outputs[0]], {}).enter(() => undefined);
    expect((await open()).history.deviations[0].text).toContain('outputs that were given anew: sound:pink');
  });
});

describe('a night that was cut off may not be resumed', () => {
  it('once somebody else has had its bed, though another bed or a rehearsal does not count', async () => {
    const { lab, sleep } = twoBeds();
    const out = await sleep('P1', 1, { bed: 'main', cutOff: true });
    await sleep('P2', 1, { bed: 'b' });
    await slept(lab, undefined, undefined, { bed: 'main' });
    await resumed(out, true);
    await sleep('P2', 2, { bed: 'main' });
    await expect(resumed(out)).rejects.toThrow('"P2, visit 2" has had its bed');
  });

  it('once somebody else is being wired up there, unless that is cancelled', async () => {
    const { lab, sleep } = trial();
    const out = await sleep('P1', 1, { cutOff: true });
    for (const check of [
      { type: 'electrodes', notGood: [] },
      { type: 'sound', output: 'sound', levelDb: -60 },
    ] as NightDraft[]) {
      step(lab, 'visit_P2_1', check);
      await expect(resumed(out)).rejects.toThrow('has had its bed');
      step(lab, 'visit_P2_1', { type: 'cancelled' });
    }
    await resumed(out);
  });

  it('once its sleeper has slept elsewhere, or it is closed or set aside', async () => {
    const { lab, sleep, keep } = twoBeds();
    const out = await sleep('P1', 1, { bed: 'main', cutOff: true });
    await sleep('P1', undefined, { bed: 'b', adaptation: true });
    await expect(resumed(out)).rejects.toThrow('or its sleeper');
    keep({ type: 'close', night: 'visit_P1_1' });
    await expect(resumed(out)).rejects.toThrow('has been closed');
    const { id } = keep({ type: 'set-aside', night: 'visit_P1_1' });
    await expect(resumed(join(lab, 'set-aside', id!.replace('aside_', '')))).rejects.toThrow('has been set aside');
  });

  it('if its bed was taken after it was admitted, and no night begins that was cancelled meanwhile', async () => {
    const { lab, sleep } = trial();
    const { trial: now, night } = labNightAt(await sleep('P1', 1, { cutOff: true }))!;
    const resume = admitResume(now, night, null, {});
    const start = admitNight(lab, newNight(now, 'open', { subject: 'pilot' }), {
      bed: 'main',
      takesBed: true,
      outputs: [],
    });
    start.giveUp!();
    await sleep('P2', 1);
    expect(() => resume.enter(() => undefined)).toThrow('has had its bed');
    expect(() => start.enter(() => undefined)).toThrow('cancelled meanwhile');
  });

  it('as a copy, which would leave the lab with two nights of one visit', async () => {
    const out = await trial().sleep('P1', 1, { cutOff: true });
    cpSync(out, `${out} (2)`, { recursive: true });
    await expect(resumed(`${out} (2)`)).rejects.toThrow('this is a copy of "P1, visit 1"');
  });

  it('but may be if the other night ran beside it, on other equipment', async () => {
    const { lab, sleep } = trial();
    const first = await started(lab, 'P1', 1, { cutOff: true });
    await sleep('P2', 1);
    await resumed(await first.finish());
  });

  it.skipIf(process.platform === 'win32')(
    "if the lab's folder was renamed under it, which names the whole night",
    async () => {
      const { lab } = trial({}, join(scratch(), 'lab'));
      const night = await started(lab, 'P1', 1);
      renameSync(lab, `${lab} renamed`);
      const whole = await night.finish();
      expect(auditOf(readTrial(`${lab} renamed`))).toEqual([
        expect.stringContaining(`Put the whole night, ${whole}, in its place`),
      ]);
      const moved = readTrial(`${lab} renamed`);
      expect(hindranceToResume(moved, moved.slept[0], null)).toContain(whole);
      await expect(resumed(join(`${lab} renamed`, 'nights/P1/visit-1'))).rejects.toThrow(whole);
    },
  );
});

it('a level goes with its night to whoever slept it, and another bed wants the checks again', async () => {
  const { lab, sleep, keep } = twoBeds();
  step(lab, 'visit_P1_1', { type: 'bed', bed: 'main' });
  step(lab, 'visit_P1_1', { type: 'sound', output: 'sound', levelDb: -34 });
  expect(step(lab, 'visit_P1_1', { type: 'bed', bed: 'b' }).log.at(-1)!.night!.record.sound).toBeUndefined();
  await sleep('P1', 1);
  keep({ type: 'move', night: 'visit_P1_1', subject: 'P2', visit: 1 });
  expect(['P1', 'P2'].map((subject) => keptLevel(readTrial(lab), subject, 'sound')?.levelDb)).toEqual([undefined, -34]);
});

it("a checklist ends as its night begins, and its steps from another evening are not that night's", async () => {
  const { lab, sleep } = trial();
  step(lab, 'visit_P1_1', { type: 'alarm' });
  hoursLater(13);
  await sleep('P1', 1);
  expect(findNight(readTrial(lab), 'visit_P1_1').record.alarm).toBeUndefined();
  for (const type of ['alarm', 'cancelled'] as const)
    expect(() => step(lab, 'visit_P1_1', { type })).toThrow('has ended');
});

it('a move needs a place that is free or over, and keeps the outcomes that were entered there', async () => {
  const { lab, sleep, keep } = trial();
  await sleep('P1', 1);
  await sleep('P2', 1, { cutOff: true });
  const move = (subject: string, visit: number) =>
    keep({ type: 'move', night: 'visit_P1_1', subject, visit, swap: true });
  expect(() => move('P2', 1)).toThrow('was cut off');
  keep({ type: 'miss', night: 'visit_P1_2' });
  expect(() => move('P1', 2)).toThrow('marked as missed');
  keep({ type: 'outcomes', night: 'visit_P1_1', values: { recall: 1 } });
  keep({ type: 'outcomes', night: 'visit_P2_2', values: { recall: 2, age: 30 } });
  expect(() => move('P2', 2)).toThrow('another recall');
  keep({ type: 'outcomes', night: 'visit_P2_2', values: { recall: null } });
  move('P2', 2);
  expect(Object.fromEntries(findNight(readTrial(lab), 'visit_P2_2').outcomes)).toEqual({ recall: 1, age: 30 });
});

it("another archive in a visit's folder is not taken for that visit's night", async () => {
  const { lab, sleep, keep } = trial();
  cpSync(await sleep('P1', 1), join(lab, 'nights/P2/visit-1'), { recursive: true });
  keep({ type: 'outcomes', night: 'visit_P2_1', values: { recall: 1 } });
  expect(() => keep({ type: 'set-aside', night: 'visit_P2_1' })).toThrow('is not its own');
  expect(() => keep({ type: 'move', night: 'visit_P1_1', subject: 'P2', visit: 1 })).toThrow('has ended');
});

describe('the keeper is refused', async () => {
  const { lab, sleep, keep } = trial();
  await sleep('P1', 1);
  await sleep('P2', 1);
  await sleep('P2', undefined, { adaptation: true });
  await sleep('pilot', undefined);
  const [adaptation, open] = ['adaptation', 'open'].map(
    (wanted) => `${wanted}_${listNights(readTrial(lab)).find(({ kind }) => kind === wanted)!.name}`,
  );
  keep({ type: 'exclude', night: 'visit_P2_1' });
  keep({ type: 'miss', night: 'visit_P2_2' });
  keep({ type: 'withdraw', subject: 'P2', keepNights: true });

  it.each<[Parameters<typeof keep>[0], string]>([
    [{ type: 'exclude', night: 'visit_P1_2' }, 'has not begun'],
    [{ type: 'exclude', night: 'visit_P2_1' }, 'excluded already'],
    [{ type: 'exclude', night: open }, 'no visit of the trial'],
    [{ type: 'set-aside', night: adaptation }, 'no visit of the trial'],
    [{ type: 'miss', night: 'visit_P1_1' }, 'has ended'],
    [{ type: 'miss', night: 'visit_P2_2' }, 'missed already'],
    [{ type: 'move', night: 'visit_P1_1', subject: 'P1', visit: 1 }, 'there already'],
    [{ type: 'close', night: 'visit_P1_1' }, 'has ended'],
    [{ type: 'restore', night: 'visit_P1_1' }, 'nothing to take back'],
    [{ type: 'readmit', subject: 'P1' }, 'nothing to take back'],
    [{ type: 'withdraw', subject: 'P2', keepNights: false }, 'withdrawn already'],
    [{ type: 'rename', subject: 'P1', to: 'P02' }, 'would be taken for P2'],
    [{ type: 'rename', subject: 'P1', to: 'P1' }, 'the ID already'],
    [{ type: 'rename', subject: 'P1', to: '../P3' }, 'cannot name a folder'],
    [{ type: 'move', night: 'visit_P1_1', subject: 'P2', visit: 1 }, 'has a night already'],
    [{ type: 'move', night: 'visit_P1_1', subject: 'P2' }, 'cannot be moved there'],
    [{ type: 'move', night: adaptation, subject: 'P1', visit: 2 }, 'cannot be moved there'],
    [{ type: 'outcomes', night: open, values: { recall: 1 } }, 'no visit of the trial'],
    [{ type: 'scoring', night: 'visit_P1_1', scorers: ['nobody'] }, 'no scoring by nobody'],
    [{ type: 'guess', night: 'visit_P1_2', who: 'sleeper', guess: 'stim' }, 'has not begun'],
    [{ type: 'guess', night: 'visit_P1_1', who: 'sleeper', guess: 'loud' }, 'no condition "loud"'],
    [{ type: 'adverse-event', severity: 'mild', text: 'A rash' }, 'whose it is'],
    [{ type: 'adverse-event', severity: 'mild', text: 'A rash', subject: 'P2', night: 'visit_P1_1' }, 'no night of P2'],
    [{ type: 'freeze', now: true } as never, 'not a field'],
  ])('%j', (act, problem) => {
    const before = readFileSync(join(lab, 'ledger.jsonl'));
    expect(() => keep(act)).toThrow(problem);
    expect(readFileSync(join(lab, 'ledger.jsonl'))).toEqual(before);
  });

  it('without a reason or a name, and in a folder that is no lab', () => {
    expect(() => keepTrial(lab, { type: 'exclude', night: 'visit_P1_1' })).toThrow('a name and a reason');
    expect(() => keepTrial(lab, { type: 'freeze' }, { by: ' ' })).toThrow('a name and a reason');
    expect(() => keepTrial(join(scratch(), 'none'), { type: 'freeze' })).toThrow('it has no trial');
  });
});
