import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createSimulator } from '../../sim/simulator.js';
import { morningSummary } from '../../src/archive/morning.js';
import { readArchive } from '../../src/archive/reader.js';
import type { SampleBlock } from '../../src/core/stream.js';
import { openInput } from '../../src/input/open.js';
import { createNight } from '../../src/trial/create-night.js';
import type { Command } from '../../src/protocol/commands.js';
import { scratch } from '../support/command.js';
import { EAGER, RATE_HZ, expectVerified, handStimulator, rig, sleeper, watch } from './rig.js';

const WRONG_RATE = { kind: 'wrong_rate', message: 'It sends 250 Hz, not 100.', shutsGate: true } as const;
const BURSTS = { kind: 'bursts', message: 'Its data come in bursts.', shutsGate: false } as const;

/** A simulated night at full speed, in which each command is given at its second. */
async function simulated(options: object, durationSeconds: number, commands: Record<number, Command>, more = {}) {
  const source = createSimulator({
    seed: 3,
    rateHz: RATE_HZ,
    channelCount: 2,
    durationSeconds: 3600,
    artifacts: false,
    ...options,
  });
  const out = join(scratch(), 'night');
  const night = await createNight({ source, out, durationSeconds, protocol: EAGER, arm: true, speed: 'max', ...more });
  const seen = watch(night);
  const answers: unknown[] = [];
  night.states$.subscribe(
    ({ timeSeconds }) => timeSeconds in commands && answers.push(night.command(commands[timeSeconds], 'test')),
  );
  await night.run();
  return { out, seen, answers, archive: await readArchive(out) };
}

describe('an alarm', () => {
  it('stays on show until it is over and acknowledged, and is archived', async () => {
    const { night, concerns$, feed, end, seen, out } = await rig();
    const [shown, finished] = (['alarms', 'finishedAlarms'] as const).map(
      (list) => () => seen.status[list]!.filter(({ kind }) => kind === 'bursts'),
    );
    await feed(2);
    concerns$.next([BURSTS]);
    night.command({ type: 'acknowledge', kind: 'bursts' }, 'test');
    expect(shown()).toMatchObject([{ active: true, acknowledged: true, sinceSeconds: 2 }]);
    await feed(3);
    concerns$.next([]);
    expect([shown(), finished()]).toEqual([[], []]);
    concerns$.next([BURSTS]);
    concerns$.next([]);
    night.command({ type: 'acknowledge', kind: 'disk_low' }, 'test');
    expect([shown(), finished()]).toMatchObject([[], [{ active: false, acknowledged: false }]]);
    night.command({ type: 'arm' }, 'test');
    expect(finished()).toEqual([]);
    await end();
    expect(morningSummary(await readArchive(out)).alarms.filter(({ kind }) => kind === 'bursts')).toEqual([
      { kind: 'bursts', message: BURSTS.message, timeSeconds: 2, durationSeconds: 3 },
      { kind: 'bursts', message: BURSTS.message, timeSeconds: 5, durationSeconds: 0 },
    ]);
  });

  it('for a failed trigger outlasts the news that its output is connected', async () => {
    const { feed, end, box, seen } = await rig();
    box.broken = true;
    await feed(120);
    box.link$.next({ connected: true, detail: 'again' });
    expect(seen.status.finishedAlarms).toContainEqual(
      expect.objectContaining({ message: expect.stringContaining('EIO') }),
    );
    await end();
  });

  it('for a wrong rate shuts the gate by a logged command, while one for bursts does not', async () => {
    const { concerns$, feed, end, box, seen, out } = await rig();
    concerns$.next([BURSTS, WRONG_RATE]);
    await feed(150);
    expect([box.fired, seen.states.filter(({ gate }) => gate === 'open')]).toEqual([[], []]);
    concerns$.next([BURSTS]);
    await feed(80);
    await end();
    expect(box.fired.length).toBeGreaterThan(0);
    await expectVerified(out);
  });

  it('for an implausible scale keeps the electrodes from being blamed', async () => {
    const { concerns$, feed, end, seen } = await rig();
    concerns$.next([{ kind: 'implausible_scale', message: 'These are volts.', shutsGate: true }]);
    await feed(20, (block) => ({ ...block, data: block.data.map((values) => values.map((value) => value / 1e6)) }));
    expect(seen.status.alarms.map(({ kind }) => kind)).not.toContain('electrode_off');
    concerns$.next([]);
    await feed(2, (block) => ({ ...block, data: block.data.map((values) => values.map(() => 0)) }));
    expect(seen.status.alarms.map(({ kind }) => kind)).toContain('electrode_off');
    await end();
  });

  it('sounds for a lead that is loose within every fixed limit, though the loop has left it for a fallback', async () => {
    const faults = [{ type: 'electrode_off', onsetSeconds: 200, durationSeconds: 40, sizeUv: 30 }];
    const [own, other] = sleeper().info.channels.map(({ label }) => label);
    const montages = { channels: [own], fallbacks: [other] };
    const { seen, archive } = await simulated({ sleepLatencySeconds: 0, faults }, 270, {}, montages);
    expect(seen.states[230].montageIndex).toBe(1);
    expect(morningSummary(archive).alarms).toMatchObject([
      { kind: 'electrode_off', message: expect.stringContaining(`from ${own}.`) },
    ]);
    expect(seen.status.finishedAlarms).toMatchObject([{ sinceSeconds: expect.closeTo(215, -1) }]);
  });

  it('disarms when a stage set by hand is contradicted, until the stage is given back', async () => {
    const commands = {
      5: { type: 'stage', stage: 'N2', durationSeconds: 600 },
      390: { type: 'arm' },
      392: { type: 'stage', stage: null },
      394: { type: 'arm' },
    } as const;
    const { archive, answers, out } = await simulated({ sleepLatencySeconds: 900 }, 400, commands);
    expect(answers).toMatchObject([
      { ok: true },
      { reason: expect.stringContaining('set to N2 by hand') },
      { ok: true },
      { ok: true },
    ]);
    const disarmed = archive.events.find(({ logged }) => logged?.by === 'alarm override_contradicted')!;
    expect(disarmed.onsetSeconds).toBeGreaterThanOrEqual(185);
    expect(
      archive.events.filter(({ trigger, onsetSeconds }) => trigger && onsetSeconds > disarmed.onsetSeconds),
    ).toEqual([]);
    await expectVerified(out);
  });

  it('for wake that is set in plain sleep does not disarm, since nothing fires under it', async () => {
    const { seen } = await simulated({ sleepLatencySeconds: 0 }, 500, { 5: { type: 'stage', stage: 'W' } });
    expect(seen.status.alarms).toMatchObject([{ kind: 'override_withholds' }]);
    expect(seen.states.at(-1)!.hold).not.toBe('disarmed');
  });

  it('for N1 that is set in plain wake disarms, since a protocol may stimulate in it', async () => {
    const { seen } = await simulated({ sleepLatencySeconds: 900 }, 260, { 5: { type: 'stage', stage: 'N1' } });
    expect(seen.status).toMatchObject({ armed: false, alarms: [{ kind: 'override_contradicted' }] });
  });

  it('questions a baseline that was taken in sleep, which can be discarded', async () => {
    const asleep = { sleepLatencySeconds: 0 };
    const take = { 200: { type: 'baseline' } } as const;
    const kept = await simulated(asleep, 700, take);
    const discarded = await simulated(asleep, 700, { ...take, 300: { type: 'discard_baseline' } });
    const [withIt, withoutIt] = [kept, discarded].map(({ archive }) => morningSummary(archive));
    expect(kept.seen.status.alarms).toMatchObject([{ kind: 'baseline_doubted', sinceSeconds: 261 }]);
    expect([discarded.seen.status.alarms, discarded.seen.states[300].baseline]).toEqual([[], null]);
    expect(withoutIt.baselines).toEqual([{ timeSeconds: 200, doubted: true, discardedAtSeconds: 300 }]);
    expect(withoutIt.sleep.gateOpenSeconds).toBeGreaterThan(withIt.sleep.gateOpenSeconds + 100);
    await expectVerified(discarded.out);

    const awake = await simulated({ sleepLatencySeconds: 900 }, 300, take);
    expect(morningSummary(awake.archive).baselines).toEqual([
      { timeSeconds: 200, doubted: false, discardedAtSeconds: null },
    ]);
  });

  it.each([
    [1, 0],
    [-1, 1],
  ])('for sleep times %i says %i times that it is upside down, and does not disarm', async (sign, times) => {
    const night = { seed: 4, rateHz: 50, channelCount: 1, durationSeconds: 5400, preset: 'after-learning' } as const;
    const supply = createSimulator(night);
    const turned = (block: SampleBlock | null) =>
      block && { ...block, data: [block.data[0].map((value) => sign * value)] };
    const { seen } = await simulated(
      {},
      3000,
      {},
      { source: { info: supply.info, next: (count: number) => turned(supply.next(count)) } },
    );
    expect(
      seen.events.filter(({ alarm, text }) => alarm?.kind === 'polarity' && /upside down/.test(text!)),
    ).toHaveLength(times);
    expect(seen.states.at(-1)!.hold).not.toBe('disarmed');
  });

  it('warns of a replay that drives an output faster than real time', async () => {
    const { out } = await simulated({}, 3, {});
    const night = await createNight({
      source: await openInput(out),
      out: scratch(),
      speed: 'max',
      outputs: [handStimulator()],
    });
    const seen = watch(night);
    await night.run();
    expect(seen.status.alarms).toContainEqual(expect.objectContaining({ kind: 'fast_replay' }));
  });
});

describe('a fallback', () => {
  const [own, other] = sleeper().info.channels.map(({ label }) => label);
  const flat = (block: SampleBlock) => ({ ...block, data: [block.data[0].map(() => 7), block.data[1]] });

  it('takes over from a failed electrode, and each move is logged and verified', async () => {
    const { night, feed, end, out, seen, triggers } = await rig({ channels: [own], fallbacks: [other] });
    await feed(100);
    await feed(100, flat);
    expect(triggers().at(-1)).toMatchObject({ channel: other });
    expect(night.command({ type: 'channel', channel: 'Oz' }, 'test')).toMatchObject({
      reason: expect.stringContaining(`${own} and ${other}`),
    });
    night.command({ type: 'channel', channel: own }, 'test');
    await feed(3);
    await end();
    expect(seen.status.channel).toBe(own);
    expect(morningSummary(await readArchive(out)).electrodes.moves).toMatchObject([
      { text: expect.stringContaining(`from ${own} to ${other}: bad signal`) },
      { timeSeconds: 201, text: `from ${other} to ${own}: chosen by the operator` },
    ]);
    await expectVerified(out);
  });

  it("cannot be the loop's own channel", async () => {
    await expect(rig({ channels: [own], fallbacks: [own] })).rejects.toThrow(/own channel/);
  });
});

it.each([
  [{ channels: ['Cz'] }, []],
  [{ channels: ['Fp1'] }, ['Fp1']],
  [{ channels: ['F3'], reference: ['Fp1'], fallbacks: ['C3', 'F8', 'Fp2'] }, ['Fp2 and F8']],
])('a night on %j warns of the forehead electrodes %j', async (montage, named) => {
  const { seen } = await simulated({ channelCount: 19 }, 1, {}, montage);
  expect(seen.status.warnings).toEqual(named.map((labels) => expect.stringContaining(`${labels}, on the forehead`)));
});

it('only the simulator rehearses a fault, and only one that it has', async () => {
  const commands = {
    2: { type: 'rehearse', fault: 'dropout', durationSeconds: 3 },
    8: { type: 'rehearse', fault: 'flood' },
  } as const;
  const { archive, answers } = await simulated({}, 10, commands);
  expect(answers).toMatchObject([{ ok: true }, { reason: expect.stringContaining('no such fault') }]);
  expect(morningSummary(archive).gaps).toEqual({ count: 1, seconds: 3 });
  const { night, end } = await rig();
  expect(night.command(commands[2], 'test').ok).toBe(false);
  await end();
});

it('a replay that nobody watches carries the EOG and the chin, and keeps its inversion', async () => {
  const { out } = await simulated({ channelCount: 3, eog: true, emg: true, ecg: true }, 40, {});
  const replayed = scratch();
  const night = await createNight({ source: await openInput(out, { invert: true }), out: replayed, speed: 'max' });
  await night.run();
  expect(night.info.stream.channels.map(({ kind }) => kind)).toEqual(['eeg', 'eog', 'eog', 'emg']);
  const [upright, turned] = (await Promise.all([openInput(out), openInput(replayed)])).map(({ recording }) => {
    const samples = new Float64Array(5);
    recording.read([0], 0, [samples]);
    return [...samples];
  });
  expect(turned).toEqual(upright.map((value) => -value));
  await expectVerified(replayed);
});
