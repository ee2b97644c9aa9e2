/**
 * Ten hours from the Cyton emulator over a real pseudo-terminal, on a made-up clock, with a fault every five minutes.
 * Channel 8 carries each sample's number, so the archive itself shows whether every sample is in its place.
 */
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Subject, tap } from 'rxjs';
import { stepUvAt } from '../../device/amplifiers/cyton/board.js';
import { contactWith } from '../../device/amplifiers/open.js';
import { supervise } from '../../device/amplifiers/supervisor.js';
import { TICK_MS, hostClock } from '../../device/amplifiers/timing/host-clock.js';
import { createEmulator } from '../../sim/emulators/create.js';
import type { Emulator } from '../../sim/emulators/emulator.js';
import { openInput } from '../../src/input/open.js';
import { verifyArchive } from '../../src/verify/verify.js';
import { endOf } from '../../src/core/span.js';
import { createNight } from '../../src/trial/create-night.js';
import { serveNight } from '../../src/server/server.js';
import { scratch } from '../support/command.js';
import { simulatedEeg } from '../support/watched-night.js';
import type { Figure } from './figure.js';

const HOURS = 10;
const RATE_HZ = 250;
const FAULT_EVERY_MS = 300_000;
const STEP_UV = stepUvAt(24);
const NUMBER_OFFSET = 2 ** 23 - 1;

type HostTime = { steadyMs: number; wallMs: number; uptimeMs: number };

/** Each may return what to do 20 s later. */
const FAULTS: ((emulator: Emulator, time: HostTime) => (() => unknown) | void)[] = [
  (emulator) => emulator.garbage(500),
  (emulator) => emulator.lose(7),
  (emulator) => emulator.lose(900),
  (emulator) => emulator.lose(512),
  (emulator) => emulator.stall(3),
  (emulator) => ((emulator.burstMs = 500), () => (emulator.burstMs = 0)),
  (emulator) => emulator.cutPower(15),
  (emulator) => (emulator.unplug(), () => emulator.plug()),
  (_, time) => ((time.wallMs += 3_600_000), () => (time.wallMs -= 3_600_000)),
  // The host sleeps for a minute, and its monotonic clock with it.
  (emulator, time) => {
    emulator.lose(Math.floor(60 * RATE_HZ * (1 + emulator.clockError)));
    emulator.advance(60_000);
    time.wallMs += 60_000;
    time.uptimeMs += 60_000;
  },
];

function retainedMegabytes() {
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
  const { heapUsed, external, rss } = process.memoryUsage();
  return { retained: (heapUsed + external) / 1e6, resident: rss / 1e6 };
}

/** Compares the archive with what the board made. */
async function account(out: string, eeg: Float32Array) {
  const { recording, archive } = await openInput(out);
  const { sampleCount } = recording.channels[0];
  const [first, numbers] = [new Float64Array(sampleCount), new Float64Array(sampleCount)];
  recording.read([0, 7], 0, [first, numbers]);
  recording.close();
  const filled = new Uint8Array(sampleCount);
  const gaps = archive!.events.filter(({ type }) => type === 'gap');
  for (const gap of gaps) filled.fill(1, Math.round(gap.onsetSeconds * RATE_HZ), Math.round(endOf(gap) * RATE_HZ));
  let [unaccounted, slip, previous] = [0, 0, -1];
  for (let i = 0; i < sampleCount; i++) {
    if (filled[i]) continue;
    const number = Math.round(numbers[i] / STEP_UV) + NUMBER_OFFSET;
    const inOrder = filled[i - 1] ? number > previous : number === previous + 1;
    if (!inOrder || Math.round(first[i] / STEP_UV) !== Math.round(eeg[number % eeg.length] / STEP_UV)) unaccounted++;
    slip = Math.max(slip, Math.abs(number - i));
    previous = number;
  }
  return { sampleCount, unaccounted, slip, gapCount: gaps.length };
}

export async function run(): Promise<Figure[]> {
  const eeg = simulatedEeg(RATE_HZ, 5400);
  const emulator = createEmulator('cyton', (sample, channel) =>
    channel === 7 ? (sample - NUMBER_OFFSET) * STEP_UV : eeg[sample % eeg.length],
  );
  emulator.clockError = -0.005;
  const time: HostTime = { steadyMs: 0, wallMs: 0, uptimeMs: 0 };
  const ticks$ = new Subject<void>();
  const clock = hostClock({ steadyMs: () => time.steadyMs, wallMs: () => time.wallMs, uptimeMs: () => time.uptimeMs });
  const connect = await contactWith({ source: 'cyton', device: emulator.path, labels: ['Cz'] });
  let heard = () => {};
  const source = await supervise(
    async (signal) => {
      const connection = await connect(signal);
      return { ...connection, batches$: connection.batches$.pipe(tap(() => heard())) };
    },
    { ...clock, ticks$ },
  );
  const out = join(scratch(), 'night');
  const night = await createNight({ source, out, arm: true, durationSeconds: HOURS * 3600 });
  const server = await serveNight(night, { listen: { host: '127.0.0.1', port: 0 } });
  let ended = false;
  const running = night.run().finally(() => (ended = true));

  const hourly: ReturnType<typeof retainedMegabytes>[] = [];
  let [faults, undo] = [0, undefined as ReturnType<(typeof FAULTS)[number]>];
  while (!ended) {
    for (const key of ['steadyMs', 'wallMs', 'uptimeMs'] as const) time[key] += TICK_MS;
    emulator.advance(TICK_MS);
    // Time waits for the bytes to cross the terminal, unless none are coming.
    await Promise.race([new Promise<void>((resolve) => (heard = resolve)), sleep(3)]);
    ticks$.next();
    if (time.steadyMs % FAULT_EVERY_MS === 20_000) undo = void undo?.();
    if (time.steadyMs % FAULT_EVERY_MS === 0) undo = FAULTS[faults++ % FAULTS.length](emulator, time);
    if (emulator.sampleCount >= (hourly.length + 1) * 3590 * RATE_HZ) hourly.push(retainedMegabytes());
  }
  await running;
  await server.close();
  emulator.close();

  const { sampleCount, unaccounted, slip, gapCount } = await account(out, eeg);
  const { problems, triggers } = await verifyArchive(out);
  const growth = (key: 'retained' | 'resident') => Math.max(...hourly.map((memory) => memory[key])) - hourly[0][key];
  return [
    { work: 'hours archived', value: sampleCount / RATE_HZ / 3600, unit: 'h', atLeast: HOURS },
    { work: 'faults', value: faults, unit: '' },
    { work: 'gaps annotated', value: gapCount, unit: '' },
    { work: 'samples wrong, or missing outside a gap', value: unaccounted, unit: '', atMost: 0 },
    { work: 'furthest that a sample is from its true time', value: (1000 * slip) / RATE_HZ, unit: 'ms', atMost: 250 },
    { work: 'triggers', value: triggers, unit: '', atLeast: 1 },
    { work: 'problems that verify finds', value: problems.length, unit: '', atMost: 0 },
    { work: 'growth of retained memory after the first hour', value: growth('retained'), unit: 'MB', atMost: 10 },
    { work: 'growth of resident memory after the first hour', value: growth('resident'), unit: 'MB' },
  ];
}
