import { appendFileSync, cpSync, readFileSync, statSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { OUTAGE_CAUSE, morningSummary } from '../../src/archive/morning.js';
import { readArchive } from '../../src/archive/reader.js';
import { COMMIT } from '../../src/core/package.js';
import { openInput } from '../../src/input/open.js';
import { createNight } from '../../src/trial/create-night.js';
import { parseProtocol } from '../../src/protocol/read.js';
import { shamDraw } from '../../src/protocol/sequence.js';
import { verifyArchive } from '../../src/verify/verify.js';
import { scratch } from '../support/command.js';
import { EAGER, PATIENTLY, RATE_HZ, expectVerified, rig, sleeper, soundStimulator } from './rig.js';

const CAP = 14;
const PROTOCOL = { ...EAGER, shamShare: 0.5, maxPerNight: CAP, seed: 5 };
const triggersOf = async (out: string) => (await readArchive(out)).events.filter(({ trigger }) => trigger);

function copyOf(folder: string) {
  const copy = join(scratch(), 'night');
  cpSync(folder, copy, { recursive: true });
  return copy;
}

function rewrite(folder: string, file: string, change: (text: string) => string) {
  writeFileSync(join(folder, file), change(readFileSync(join(folder, file), 'utf8')));
}

/** Makes it look as if the night had been cut off so long ago. */
function age(folder: string, seconds: number) {
  const then = new Date(Date.now() - 1000 * seconds);
  utimesSync(join(folder, 'eeg.bdf'), then, then);
  rewrite(folder, 'archive.json', (text) => JSON.stringify({ ...JSON.parse(text), anchors: [] }));
}

/** Cut off with 100 s of EEG on the disk, and with triggers and commands beyond it that only their rows tell of. */
let cutOff: string;
let firedBefore: string[];
beforeAll(async () => {
  const { night, box, feed, written, snapshot, end } = await rig({ protocol: PROTOCOL }, soundStimulator());
  await feed(100.5);
  await written();
  const feeding = feed(60);
  night.command({ type: 'level', levelDb: -30 }, 'test');
  night.command({ type: 'note', text: 'just before' }, 'test');
  cutOff = snapshot();
  firedBefore = box.fired.map(({ condition }) => condition);
  await feeding;
  await end();
});

describe('a night that was cut off', () => {
  it('has a row for every stimulus, even one that no output had answered yet', async () => {
    const rows = await triggersOf(cutOff);
    expect(rows.map(({ type }) => type)).toEqual(firedBefore);
    const lost = rows.filter(({ onsetSeconds }) => onsetSeconds > 100.5);
    expect(new Set(lost.map(({ trigger }) => trigger!.delivery))).toEqual(new Set(['unconfirmed']));
    const { problems, uncomparedTriggers } = await verifyArchive(cutOff);
    expect(problems).toEqual([]);
    expect(uncomparedTriggers).toBeGreaterThanOrEqual(lost.length);
  });

  it('is never louder than the operator last set it, through any number of resumes', async () => {
    let out = cutOff;
    const resumeWith = async (ownDb: number, commandDb?: number) => {
      const { night, box, seen, feed, written, snapshot, end } = await rig(
        { resume: true, out: copyOf(out) },
        soundStimulator(ownDb),
      );
      const found = {
        levelDb: box.level.levelDb,
        said: seen.status.finishedAlarms.map(({ message }) => message).join(' '),
      };
      if (commandDb !== undefined) night.command({ type: 'level', levelDb: commandDb }, 'test');
      await feed(3);
      await written();
      out = snapshot();
      await end();
      return found;
    };
    expect((await resumeWith(-60)).levelDb).toBe(-60);
    expect((await resumeWith(-60)).levelDb).toBe(-60);
    expect(await resumeWith(-25, -55)).toEqual({ levelDb: -60, said: expect.stringContaining('stays at -60 dB') });
    expect((await resumeWith(-25)).levelDb).toBe(-55);
  });

  it("is no louder than a program's own stimulator that does not state its level, nor than its ceiling", async () => {
    const [quieter, weaker] = [Object.assign(soundStimulator(-60), { settings: {} }), soundStimulator()];
    weaker.level.ceilingDb = -35;
    for (const box of [quieter, weaker]) await (await rig({ resume: true, out: copyOf(cutOff) }, box)).end();
    expect([quieter.level.levelDb, weaker.level.levelDb]).toEqual([-60, -35]);
  });

  it('goes on disarmed, with its cap, its order of shams and its level, through a second crash', async () => {
    const second = await rig({ resume: true, out: copyOf(cutOff) }, soundStimulator());
    expect(second.seen.status).toMatchObject({
      armed: false,
      level: { levelDb: -30 },
      finishedAlarms: [{ kind: 'resumed' }],
    });
    expect(second.triggers()).toHaveLength(firedBefore.length);
    await second.feed(60);
    expect(second.box.fired).toEqual([]);
    second.night.command({ type: 'arm' }, 'test');
    await second.feed(40);
    await second.written();
    const feeding = second.feed(20);
    const out = second.snapshot();
    await feeding;
    await second.end();
    await expectVerified(out);

    const third = await rig({ resume: true, out, arm: true }, soundStimulator());
    await third.feed(300);
    await third.end();
    const fired = [...firedBefore, ...[...second.box.fired, ...third.box.fired].map(({ condition }) => condition)];
    const isSham = shamDraw({ ...parseProtocol(PROTOCOL), seed: 5 });
    const trial = { targetIndex: 0, targetDeg: 180, control: false };
    expect(Math.min(second.box.fired.length, third.box.fired.length)).toBeGreaterThan(0);
    expect(fired).toEqual(Array.from({ length: CAP }, () => (isSham(trial) ? 'sham' : 'stim')));
    expect((await triggersOf(out)).map(({ type, trigger }) => [type, trigger!.number])).toEqual(
      fired.map((type, i) => [type, i + 1]),
    );
    expect(await verifyArchive(out)).toMatchObject({ problems: [], closed: true });
    expect(morningSummary(await readArchive(out))).toMatchObject({
      notes: [{ text: 'just before' }],
      outages: [{ timeSeconds: 100 }, {}],
    });
  });

  it('keeps its samples, and has the outage as a gap of its true length', async () => {
    const out = copyOf(cutOff);
    age(out, 600);
    const beganMs = Date.now();
    const { feed, end } = await rig({ resume: true, out });
    await feed(5);
    const tookSeconds = (Date.now() - beganMs) / 1000;
    await end();
    const [before, after] = await Promise.all([openInput(cutOff), openInput(out)]);
    const [kept, still] = [before, after].map(({ recording }) => {
      const samples = new Float64Array(100 * RATE_HZ);
      recording.read([1], 0, [samples]);
      return samples;
    });
    expect(still).toEqual(kept);
    expect(after.archive!.about.resumes).toMatchObject([{ programCommit: COMMIT }]);
    expect(after.recording.gaps).toMatchObject([{ onsetSeconds: 100, cause: OUTAGE_CAUSE }]);
    const { durationSeconds } = after.recording.gaps[0];
    expect(durationSeconds).toBeGreaterThanOrEqual(600);
    expect(durationSeconds).toBeLessThan(601 + tookSeconds);
    expect(after.recording.durationSeconds).toBeCloseTo(105 + durationSeconds, 6);
    await expectVerified(out);
  });

  it('goes on after a power cut has torn every file and left zeros', async () => {
    const out = copyOf(cutOff);
    for (const [file, bytes] of [
      ['eeg.bdf', 4000],
      ['state.tsv', 900],
      ['events.tsv', 9],
    ] as const) {
      truncateSync(join(out, file), statSync(join(out, file)).size - bytes);
      if (file === 'eeg.bdf')
        truncateSync(join(out, file), 1024 + 930 * Math.floor((statSync(join(out, file)).size - 1024) / 930));
      appendFileSync(join(out, file), Buffer.alloc(4096));
    }
    const { feed, end, seen } = await rig({ resume: true, out, arm: true });
    await feed(5);
    expect(seen.status.armed).toBe(true);
    await end();
    await expectVerified(out);
  });

  it('records but does not stimulate, if its triggers are not those that its EEG gives', async () => {
    const out = copyOf(cutOff);
    rewrite(out, 'archive.json', (text) => text.replace('"refractorySeconds": 10', '"refractorySeconds": 300'));
    const { night, feed, end } = await rig({ resume: true, out, arm: true });
    expect(night.command({ type: 'arm' }, 'test')).toMatchObject({
      reason: expect.stringContaining('number is in doubt'),
    });
    await feed(2);
    await end();
    expect((await verifyArchive(out)).problems.join()).toContain('logged but not decided again');
  });

  it('does not verify with a trigger counted as lost outside an outage', async () => {
    const out = copyOf(cutOff);
    await (await rig({ resume: true, out })).end();
    rewrite(out, 'gaps.tsv', (text) => text.replaceAll(OUTAGE_CAUSE, 'lost packets'));
    expect((await verifyArchive(out)).problems.join()).toContain('counted as lost in a crash');
  });

  it.each([
    ['another number of channels', { source: sleeper(3) }, /was live, and is now simulation|set of channels/],
    ['another protocol', { protocol: {} }, /protocol.*keeps its own/],
    ['a length that it has passed', { durationSeconds: 50 }, /has 100 s already/],
  ])('refuses %s, and can be resumed after that', async (_, options, message) => {
    const out = copyOf(cutOff);
    await expect(rig({ resume: true, out, ...options })).rejects.toThrow(message);
    expect(readFileSync(join(out, 'events.tsv'))).toEqual(readFileSync(join(cutOff, 'events.tsv')));
    await (await rig({ resume: true, out })).end();
  });

  it('is refused after twelve hours', async () => {
    const out = copyOf(cutOff);
    age(out, 13 * 3600);
    await expect(rig({ resume: true, out })).rejects.toThrow(/cut off 13 h 00 min ago.*limit.*12 h/);
  });
});

it('the emergency stop outlasts a crash that follows it at once', async () => {
  const first = await rig();
  await first.feed(0.5);
  first.night.command({ type: 'stop' }, 'test');
  await vi.waitUntil(() => readFileSync(join(first.out, 'events.tsv'), 'utf8').includes('emergency'), PATIENTLY);
  const out = first.snapshot();
  await first.end();
  const { night, seen, feed, end } = await rig({ resume: true, out, arm: true });
  expect(seen.status).toMatchObject({ stopped: true, armed: false });
  expect(night.command({ type: 'arm' }, 'test').ok).toBe(false);
  await feed(3);
  await end();
  await expectVerified(out);
});

it('a night that a shutdown ended goes on with every sample, and one that was ended on purpose does not', async () => {
  const first = await rig();
  await first.feed(80.37);
  await first.end('SIGTERM');
  const { out, feed, end } = await rig({ resume: true, out: first.out });
  await expect(rig({ resume: true, out })).rejects.toThrow(/still running/);
  await feed(3);
  await end();
  expect((await readArchive(out)).gaps[0]).toEqual({ firstSample: 8037, sampleCount: 63, cause: OUTAGE_CAUSE });
  await expectVerified(out);
  await expect(rig({ resume: true, out })).rejects.toThrow(/ended properly/);
});

it('a night of format 1 that was cut off is refused with the reason', async () => {
  const out = copyOf(join(import.meta.dirname, '../archive/fixtures/format-1'));
  rewrite(out, 'archive.json', (text) => JSON.stringify({ ...JSON.parse(text), end: null }));
  await expect(createNight({ resume: true, out, source: sleeper() })).rejects.toThrow(/format 1.*analysed as it is/);
});
