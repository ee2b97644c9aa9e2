/** Resuming when the computer's clock cannot be trusted. */
import { hash } from 'node:crypto';
import { appendFileSync, cpSync, readFileSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import type * as System from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { morningSummary } from '../../src/archive/morning.js';
import { readAbout, readArchive } from '../../src/archive/reader.js';
import { minutesSinceCutOff } from '../../src/archive/unfinished.js';
import type { About } from '../../src/archive/about.js';
import { judgeOutage } from '../../src/archive/outage.js';
import { createNight } from '../../src/trial/create-night.js';
import type { NightOptions } from '../../src/night/options.js';
import { takeCutOffNight } from '../../src/night/resume/cut-off.js';
import { outageLength, reasonToAsk } from '../../src/night/resume/outage-length.js';
import { scratch, sigmaloop } from '../support/command.js';
import { RATE_HZ, expectVerified, rig, sleeper } from './rig.js';

const HOUR = 3600;
const KEPT_SECONDS = 20;
const CUT_AT_MS = Date.parse('2026-01-10T02:00:00Z');
const UPTIME_AT_CUT_SECONDS = 5 * HOUR;

const computer = vi.hoisted(() => ({ uptimeSeconds: 0 }));
vi.mock('node:os', async (original) => ({
  ...(await original<typeof System>()),
  uptime: () => computer.uptimeSeconds,
}));
vi.mock('../../src/core/moment.js', async (original) => ({ ...(await original<object>()), bootId: () => 'this boot' }));

/** Both clocks stand still, so that no length depends on how long a test takes. */
function setClocks(sinceCutSeconds: number, uptimeSeconds: number) {
  vi.setSystemTime(CUT_AT_MS + 1000 * sinceCutSeconds);
  computer.uptimeSeconds = uptimeSeconds;
}

let original: string;
beforeAll(async () => {
  setClocks(-KEPT_SECONDS, UPTIME_AT_CUT_SECONDS - KEPT_SECONDS);
  const { feed, written, snapshot, end } = await rig({ durationSeconds: 8 * HOUR });
  await feed(KEPT_SECONDS);
  await written();
  await vi.waitUntil(async () => (await readArchive((original = snapshot()))).about.anchors.length > 0);
  await end();
});

afterAll(() => void vi.useRealTimers());

const SAME_BOOT = {};
const RESTARTED = { boot: 'an earlier boot' };
const RELEASED = { boot: undefined, uptimeMs: undefined };

function cutOff(stamp: object, change: Partial<About> = {}) {
  const out = join(scratch(), 'night');
  cpSync(original, out, { recursive: true });
  const about = JSON.parse(readFileSync(join(out, 'archive.json'), 'utf8'));
  const anchors = [{ ...about.anchors[0], ...stamp }];
  writeFileSync(join(out, 'archive.json'), JSON.stringify({ ...about, anchors, ...change }));
  utimesSync(join(out, 'eeg.bdf'), CUT_AT_MS / 1000, CUT_AT_MS / 1000);
  return out;
}

const contents = (out: string) => readdirSync(out).map((name) => [name, hash('sha256', readFileSync(join(out, name)))]);

async function resumed(out: string, options: Partial<NightOptions> = {}, meanwhile = () => {}) {
  const { feed, end } = await rig({ resume: true, out, ...options });
  meanwhile();
  await feed(2);
  await end();
  const archive = await readArchive(out);
  const { outages, alarms } = morningSummary(archive);
  const [{ durationSeconds }] = outages;
  const outage = archive.about.resumes![0].outage!;
  const told = alarms.filter(({ kind, message }) => kind === 'resumed' && message.includes('outage'));
  expect(told.map(({ message }) => message)).toEqual(outage.remark ? [outage.remark] : []);
  return { seconds: durationSeconds, ...outage };
}

const about = (seconds: number) => expect.toSatisfy((found: number) => Math.abs(found - seconds) <= 1);

describe('without a restart the outage is measured', () => {
  it.each([
    ['right', 0, undefined],
    ['9 h ahead', 9 * HOUR, /set 9 h 00 min forward.*measured without it, as 2 min/],
    ['13 h ahead', 13 * HOUR, /set 13 h 00 min forward/],
    ['1 h back', -HOUR, /set 1 h 00 min back/],
  ])('with the clock %s', async (_, errorSeconds, remark) => {
    const out = cutOff(SAME_BOOT);
    setClocks(120 + errorSeconds, UPTIME_AT_CUT_SECONDS + 120);
    expect(minutesSinceCutOff(out)).toBeCloseTo(2, 1);
    const outage = await resumed(out);
    expect(outage).toMatchObject({ seconds: about(120), basis: 'measured', clockSeconds: about(120 + errorSeconds) });
    expect(outage.remark).toEqual(remark && expect.stringMatching(remark));
    await expectVerified(out);
  });

  it('in a simulation too', async () => {
    const out = join(scratch(), 'night');
    setClocks(0, 1000);
    const first = await createNight({ source: sleeper(), out, speed: 'max' });
    first.states$.subscribe(
      ({ timeSeconds }) => timeSeconds === 5 && queueMicrotask(() => first.command({ type: 'end' }, 'SIGTERM')),
    );
    await first.run();
    utimesSync(join(out, 'eeg.bdf'), CUT_AT_MS / 1000 + 10, CUT_AT_MS / 1000 + 10);
    setClocks(9 * HOUR, 1130);
    expect(minutesSinceCutOff(out)).toBeCloseTo(2, 1);
    // The clock was set before the cut, and so the EEG's date is wrong too. Anchors come every minute.
    utimesSync(join(out, 'eeg.bdf'), CUT_AT_MS / 1000 + 9 * HOUR - 120, CUT_AT_MS / 1000 + 9 * HOUR - 120);
    expect(minutesSinceCutOff(out)).toBeCloseTo(70 / 60, 1);
  });

  it('and after twelve hours it is too late, whatever is stated', async () => {
    setClocks(60, UPTIME_AT_CUT_SECONDS + 13 * HOUR);
    const out = cutOff(SAME_BOOT);
    expect(minutesSinceCutOff(out)).toBeNull();
    await expect(resumed(out, { outageSeconds: 60 })).rejects.toThrow(/cut off 13 h 00 min ago/);
  });
});

describe('after a restart', () => {
  it.each([
    ['a short outage', RESTARTED, 300, 100],
    ['a long one, most of which the computer has been on for', RESTARTED, 2000, 1800],
    ['a short outage of an earlier release', RELEASED, 300, 100],
  ])('the clock is believed for %s', async (_, stamp, seconds, uptimeSeconds) => {
    setClocks(seconds, uptimeSeconds);
    expect(await resumed(cutOff(stamp))).toEqual({
      seconds: about(seconds),
      basis: 'clock',
      clockSeconds: about(seconds),
    });
  });

  it.each<[string, object, number, number, RegExp, NightOptions['outageSeconds']?]>([
    ['9 h ahead', RESTARTED, 9 * HOUR, 100, /in doubt.*9 h 00 min ago.*Nothing has been changed.*outageSeconds: 600/],
    ['9 h ahead, on a computer that has long been on', RELEASED, 9 * HOUR, 99 * HOUR, /in doubt.*9 h 00 min ago/],
    ['9 h ahead, and believed', RESTARTED, 9 * HOUR, 100, /close it for good.*longer `durationSeconds`/, 'clock'],
    ['1 h ahead', RESTARTED, HOUR + 120, 100, /in doubt.*1 h 02 min ago/],
    ['13 h ahead', RESTARTED, 13 * HOUR, 100, /limit for resuming is 12 h.*outageSeconds/],
    ['1 h back', RESTARTED, 120 - HOUR, 100, /in doubt.*58 min earlier than at the cut/],
    ['back by less than the outage', RESTARTED, 120, 900, /restarted since, and that was 15 min ago/],
    ['9 h ahead, and the computer on for longer than before', RESTARTED, 9 * HOUR, 6 * HOUR, /in doubt/],
    ["9 h ahead, and the boot's name the same as before", SAME_BOOT, 9 * HOUR, 100, /in doubt/],
    ['right, and a stated length that is none', RESTARTED, 120, 100, /-5 is no length/, -5],
  ])('nothing is changed with the clock %s', async (_, stamp, seconds, uptimeSeconds, message, outageSeconds) => {
    const out = cutOff(stamp);
    const before = contents(out);
    setClocks(seconds, uptimeSeconds);
    await expect(resumed(out, { outageSeconds })).rejects.toThrow(message);
    expect(contents(out)).toEqual(before);
  });

  it('the clock alone does not close a night that had minutes left', async () => {
    setClocks(600, 100);
    await expect(resumed(cutOff(RESTARTED, { durationSeconds: 500 }))).rejects.toThrow(/fill the 8 min.*for good/);
  });

  it('a night whose files are new, since it was copied, goes by its anchor', () => {
    const out = cutOff(RESTARTED);
    utimesSync(join(out, 'eeg.bdf'), CUT_AT_MS / 1000 + 290, CUT_AT_MS / 1000 + 290);
    setClocks(300, 100);
    expect(minutesSinceCutOff(out)).toBeCloseTo(5, 1);
  });

  it('the clock is doubted if it went back just before the cut', async () => {
    const out = cutOff(RESTARTED);
    utimesSync(join(out, 'eeg.bdf'), CUT_AT_MS / 1000 - 600, CUT_AT_MS / 1000 - 600);
    setClocks(120, 100);
    await expect(resumed(out)).rejects.toThrow(/in doubt: its EEG is dated 10 min earlier/);
  });

  it.each<[NightOptions['outageSeconds'], number, number, string, RegExp]>([
    [180, 13 * HOUR, 180, 'stated', /gave the outage as 3 min.*clock makes it 13 h 00 min/],
    ['unknown', -HOUR, 1, 'unknown', /is unknown.*1 h 00 min earlier/],
    ['clock', 2000, 2000, 'clock', /in doubt.*went on with the clock's word/],
  ])('the operator goes on with %s, and the doubt is kept', async (outageSeconds, byClock, seconds, basis, remark) => {
    const out = cutOff(RESTARTED);
    setClocks(byClock, 100);
    const outage = await resumed(out, { outageSeconds });
    expect(outage).toMatchObject({ seconds: about(seconds), basis, remark: expect.stringMatching(remark) });
    await expectVerified(out);
  });

  it('a clock that is set while the amplifier is awaited does not lengthen the gap', async () => {
    setClocks(120, 100);
    const outage = await resumed(cutOff(RESTARTED), {}, () => setClocks(9 * HOUR, 130));
    expect(outage.seconds).toEqual(about(150));
  });
});

it.each([
  ['measured', SAME_BOOT, 600, null],
  ['too short to matter', RESTARTED, 50, null],
  ["only the clock's word", RESTARTED, 600, expect.stringContaining('would have reached its set length')],
])('an outage that closes the night is asked about only if it may be wrong (%s)', (_, stamp, seconds, reason) => {
  const out = cutOff(stamp);
  setClocks(seconds, stamp === SAME_BOOT ? UPTIME_AT_CUT_SECONDS + seconds : 30);
  const outage = judgeOutage(out, readAbout(out));
  expect(reasonToAsk(outage, 30)).toEqual(reason);
  if (reason === null) expect(outageLength(out, outage, undefined, 30).seconds).toEqual(about(seconds));
});

it('a night that seems long cut off on another computer is not resumed while it grows', async () => {
  const out = cutOff(RESTARTED);
  const lock = join(out, 'running.1.lock');
  writeFileSync(lock, JSON.stringify({ ...JSON.parse(readFileSync(lock, 'utf8')), host: 'elsewhere' }));
  for (const file of [lock, join(out, 'state.tsv')]) utimesSync(file, CUT_AT_MS / 1000, CUT_AT_MS / 1000);
  setClocks(300, 100);
  const taking = takeCutOffNight(out);
  appendFileSync(join(out, 'eeg.bdf'), 'more');
  await expect(taking).rejects.toThrow('another sigmaloop is writing');
});

it('a new night takes no outage', async () => {
  await expect(rig({ outageSeconds: 5 })).rejects.toThrow('it is for a night that is resumed');
});

it('the command refuses, and goes on with --outage', async () => {
  vi.useRealTimers();
  const out = join(scratch(), 'night');
  const simulated = ['monitor', '--source', 'sim', '--channels', 1, '--rate', RATE_HZ, '--headless', '--speed', 'max'];
  expect((await sigmaloop(...simulated, '--outage', 5)).stderr).toMatch(/--outage: it is for a night that is resumed/);
  await sigmaloop(...simulated, '--duration', 5, '--out', out);
  const stored = JSON.parse(readFileSync(join(out, 'archive.json'), 'utf8'));
  writeFileSync(join(out, 'archive.json'), JSON.stringify({ ...stored, anchors: [], end: null }));
  utimesSync(join(out, 'eeg.bdf'), Date.now() / 1000 + HOUR, Date.now() / 1000 + HOUR);
  const resume = ['monitor', '--resume', out, '--headless', '--duration', 200];
  expect(await sigmaloop(...resume)).toMatchObject({ status: 2, stderr: expect.stringContaining('--outage unknown') });
  expect((await sigmaloop(...resume, '--outage', 'soon')).stderr).toMatch(/seconds from 0 to 43200, or clock/);
  expect(await sigmaloop(...resume, '--outage', 90)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('gave the outage as 2 min'),
  });
  const archive = await readArchive(out);
  expect(morningSummary(archive).outages[0].durationSeconds).toBeGreaterThanOrEqual(90);
  expect(archive.about.launch!.flags).not.toHaveProperty('outage');
});
