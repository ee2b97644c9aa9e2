/** A night on an amplifier and a stimulator that the test works by hand. */
import { copyFileSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { BehaviorSubject, Subject, filter, firstValueFrom } from 'rxjs';
import { expect, vi } from 'vitest';
import { createSimulator } from '../../sim/simulator.js';
import type { Stimulator, Stimulus } from '../../src/core/stimulator.js';
import { type Concern, type Link, type SampleBlock, blockLength } from '../../src/core/stream.js';
import { createNight } from '../../src/trial/create-night.js';
import type { LoopState, Night, NightStatus, ShownEvent } from '../../src/night/night.js';
import type { NightOptions } from '../../src/night/options.js';
import type { ProtocolInput } from '../../src/protocol/schema.js';
import { statedSeconds } from '../../src/verify/completeness.js';
import { verifyArchive } from '../../src/verify/verify.js';
import { scratch } from '../support/command.js';

export const RATE_HZ = 100;

/** Fires at nearly every cycle, so that a few minutes hold several triggers. */
export const EAGER: ProtocolInput = {
  maxPhaseSdDeg: 180,
  phaseToleranceDeg: 90,
  stableSleepSeconds: 0,
  refractorySeconds: 10,
  maxPerMinute: 6,
  maxLatenessSeconds: 1,
  seed: 1,
};
export const ALL_N2 = [{ onsetSeconds: 0, durationSeconds: 86_400, stage: 'N2' as const }];

export const sleeper = (channelCount = 2) =>
  createSimulator({
    seed: 3,
    rateHz: RATE_HZ,
    channelCount,
    durationSeconds: 3600,
    sleepLatencySeconds: 0,
    artifacts: false,
  });

export const statusWhere = (night: Night, holds: (status: NightStatus) => boolean) =>
  firstValueFrom(night.status$.pipe(filter(holds)));

export function watch(night: Night) {
  const seen = { states: [] as LoopState[], events: [] as ShownEvent[], status: {} as NightStatus };
  night.states$.subscribe((state) => seen.states.push(state));
  night.events$.subscribe((event) => seen.events.push(event));
  night.status$.subscribe((status) => (seen.status = status));
  night.rewound$.subscribe(() => Object.assign(seen, { states: [], events: [] }));
  return seen;
}

export function handStimulator() {
  const box = {
    name: 'box',
    link$: new BehaviorSubject<Link>({ connected: true, detail: '' }),
    fired: [] as Stimulus[],
    silenced: 0,
    closed: false,
    broken: false,
    fire: (stimulus: Stimulus) =>
      box.broken ? Promise.reject(new Error('EIO')) : Promise.resolve(void box.fired.push(stimulus)),
    silence: () => void box.silenced++,
    close: () => Promise.resolve(void (box.closed = true)),
  } satisfies Stimulator & Record<string, unknown>;
  return box;
}

/** A box that plays a sound, whose level can be set. */
export function soundStimulator(ownDb = -40) {
  const level = { levelDb: ownDb, floorDb: -80, ceilingDb: -20 };
  return Object.assign(handStimulator(), {
    level,
    settings: { cues: { pink: 'abc123' }, levelDb: ownDb },
    setLevel: (levelDb: number) => void (level.levelDb = levelDb),
    doseOf: () => ({ cue: 'pink', levelDb: level.levelDb }),
  });
}

/** With `resume`, the night in `out` goes on. */
export async function rig(options: Partial<NightOptions> = {}, box = handStimulator()) {
  const supply = sleeper();
  const samples$ = new Subject<SampleBlock>();
  const concerns$ = new BehaviorSubject<readonly Concern[]>([]);
  const amplifier = {
    info: supply.info,
    samples$,
    concerns$,
    link$: new BehaviorSubject({ connected: true, detail: '' }),
    close: () => Promise.resolve(),
  };
  const { out = join(scratch(), 'night') } = options;
  const usual = options.resume ? {} : { protocol: EAGER, hypnogram: ALL_N2, arm: true };
  const night = await createNight({ source: amplifier, out, outputs: [box], ...usual, ...options });
  const seen = watch(night);
  const done = night.run();
  await Promise.race([done, vi.waitUntil(() => samples$.observed, PATIENTLY)]);

  /** Sends so many seconds, `ageMs` old, with `change` applied to each block. */
  const feed = async (seconds: number, change: (block: SampleBlock) => SampleBlock = (block) => block, ageMs = 0) => {
    for (let left = Math.round(seconds * RATE_HZ); left > 0;) {
      const block = supply.next(Math.min(left, 10))!;
      left -= blockLength(block);
      samples$.next({ ...change(block), sampledAtMs: performance.now() - ageMs });
    }
    await new Promise(setImmediate);
  };
  const end = async (by = 'test') => {
    night.command({ type: 'end' }, by);
    await done;
  };
  const triggers = () => seen.events.filter((event) => event.trigger);
  /** Waits until all that was fed is on the disk. */
  const written = () =>
    vi.waitUntil(
      async () => (await statedSeconds(out)) >= seen.states.length && !existsSync(join(out, 'archive.json.new')),
      PATIENTLY,
    );
  /** What a crash would leave at this very moment. */
  const snapshot = () => {
    const copy = join(scratch(), 'night');
    mkdirSync(copy);
    // Against the order in which they are written, since the night goes on meanwhile.
    const last = ['state.tsv', 'eeg.bdf', 'events.tsv', 'gaps.tsv'];
    const others = readdirSync(out).filter((name) => !last.includes(name) && !name.endsWith('.new'));
    for (const name of [...others, ...last]) copyFileSync(join(out, name), join(copy, name));
    return copy;
  };
  return { night, box, out, seen, supply, samples$, concerns$, done, feed, end, triggers, written, snapshot };
}

export const PATIENTLY = { timeout: 120_000, interval: 20 };

export const expectVerified = async (out: string) => expect((await verifyArchive(out)).problems).toEqual([]);
