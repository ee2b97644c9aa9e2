import { exhaustMap, interval, merge } from 'rxjs';
import { InputError } from '../../../src/core/errors.js';
import type { Setting, Stimulator, Stimulus } from '../../../src/core/stimulator.js';
import { sharedNowMs } from '../../native/messages.js';
import { NativeProcess } from '../../native/process.js';
import { type Outlet, reconnecting } from '../reconnecting.js';
import type { OutputSpec } from '../spec.js';
import type { ListedCard } from './cards.js';
import type { OpenedSound, SoundMethods } from './child.js';
import { cuesOf, unnamed } from './cues.js';
import { LEVEL_DB, type Playable, type SoundSettings, protocolSound, soundSettings } from './settings.js';

export const SOUND_PROCESS_MS = { opensWithin: 60_000, answersWithin: 3000, checkedEvery: 250 } as const;

const soundProcess = (): NativeProcess<SoundMethods> => new NativeProcess('device/stimulators/sound/child.js', 'sound');

/** Throws an `InputError` with a remedy if this computer cannot play sounds at all. */
export async function findSoundCards(): Promise<ListedCard[]> {
  const child = soundProcess();
  const cards = await child.setUp(undefined, () => child.call('list', undefined, SOUND_PROCESS_MS.opensWithin));
  await child.stop();
  return cards;
}

/** Cues go by the trigger's number. A test has the first. */
const turnOf = ({ number }: Stimulus): number => Math.max(0, number - 1);

export interface SoundOutlet extends Outlet, OpenedSound {
  /** Loads a second sound beside the own one, and gives its cues' `belowLevelDb`. */
  loadInstead(playable: Playable, concealed: boolean): Promise<readonly number[]>;
}

/**
 * @param levelDb Asked at each stimulus, so that it can be changed while it is being set.
 * @param isInstead Whether a stimulus takes the sound of `loadInstead`. It fails if that has not been loaded.
 */
export async function connectSound(
  settings: SoundSettings,
  levelDb: () => number,
  signal?: AbortSignal,
  isInstead: (stimulus: Stimulus) => boolean = () => false,
): Promise<SoundOutlet> {
  const { opensWithin, answersWithin, checkedEvery } = SOUND_PROCESS_MS;
  const child = soundProcess();
  const opened = await child.setUp(signal, () => child.call('open', settings, opensWithin));
  const checks$ = interval(checkedEvery).pipe(exhaustMap(() => child.call('check', undefined, answersWithin)));
  return {
    ...opened,
    health$: merge(child.batches$, checks$),
    loadInstead: (playable, concealed) =>
      child.setUp(signal, () => child.call('load', { playable, concealed }, opensWithin)),
    fire: (stimulus) =>
      child.call(
        'play',
        {
          instead: isInstead(stimulus),
          turn: turnOf(stimulus),
          levelDb: stimulus.condition === 'sham' ? null : levelDb(),
          atMs: sharedNowMs(),
        },
        answersWithin,
      ),
    // A process that does not answer is noticed by its checks.
    silence: () => void child.call('stop', undefined, answersWithin).catch(() => undefined),
    close: () => child.stop(),
  };
}

/** A sound that a card has loaded. */
interface Loaded extends Playable {
  readonly cues: readonly { readonly name: string; readonly sha256: string; readonly belowLevelDb: number }[];
}

const hundredths = (db: number): number => Number(db.toFixed(2));

function loaded({ sound, rampMs }: Playable, belowLevelDb: readonly number[]): Loaded {
  return {
    sound,
    rampMs,
    cues: cuesOf(sound).map((cue, i) => ({ ...cue, belowLevelDb: hundredths(belowLevelDb[i]) })),
  };
}

function readProtocolSound(sound: string, concealed: boolean): Playable {
  try {
    return protocolSound(sound);
  } catch (error) {
    throw concealed ? unnamed() : error;
  }
}

/** What the archive keeps. It describes what triggers play, and under `testSound` the output's own if that is another. */
function archived(
  { levelDb, device, latency }: SoundSettings,
  opened: OpenedSound,
  own: Loaded,
  instead?: Loaded,
): Record<string, Setting> {
  const { card, cardRateHz } = opened;
  const { sound, rampMs, cues } = instead ?? own;
  const testSound = { sound: own.sound.kind, rampMs: own.rampMs, cues: own.cues };
  return {
    ...(sound.kind !== 'cues' && sound),
    ...{ kind: 'sound', sound: sound.kind, levelDb, ceilingDb: LEVEL_DB.ceiling, rampMs },
    ...{ device: device ?? null, latency, cardRateHz },
    ...(card && { card: card.name, portIdentity: card.identity }),
    cues,
    ...(instead && { testSound: { ...(own.sound.kind !== 'cues' && own.sound), kind: 'sound', ...testSound } }),
  };
}

/** @param identity The card that a resumed night had, which goes before any that `spec` names. */
export async function openSound(spec: OutputSpec, identity?: string): Promise<Stimulator> {
  const settings = soundSettings(spec);
  const { floor: floorDb, ceiling: ceilingDb } = LEVEL_DB;
  let { levelDb } = settings;
  let instead: Loaded | undefined;
  let concealed = false;
  const isInstead = ({ condition }: Stimulus): boolean => instead !== undefined && condition !== 'test';
  const connect = (card: string | undefined, signal?: AbortSignal): Promise<SoundOutlet> =>
    connectSound({ ...settings, card }, () => levelDb, signal, isInstead);
  let outlet = await connect(identity ?? settings.card);
  const first = outlet;
  const { card } = first;
  const own = loaded(settings, first.belowLevelDb);
  const kept = archived(settings, first, own);
  const { describeAgain, ...output } = await reconnecting(
    'sound',
    () => ({
      detail: `${concealed ? 'concealed sound' : (instead ?? own).sound.kind} at ${levelDb} dB, on ${card?.name ?? 'no sound card'}`,
      settings: kept,
    }),
    async (signal) => {
      // Whatever chose the card at first, it is that one or none from now on.
      outlet = await connect(card?.identity, signal);
      if (instead) await outlet.loadInstead(instead, concealed);
      return outlet;
    },
    first,
  );
  const unset = `The sound has no level, so it plays at ${levelDb} dB, which may be far louder than this sleeper chose. Add the level= that "sigmaloop sound-level" gives.`;
  return {
    ...output,
    card: card ?? undefined,
    warnings: [spec.word('level') === undefined ? unset : undefined, first.warning].filter(
      (text) => text !== undefined,
    ),
    get level() {
      return { levelDb, floorDb, ceilingDb };
    },
    setLevel(wantedDb) {
      if (!(wantedDb >= floorDb && wantedDb <= ceilingDb))
        throw new InputError('sound', `its level cannot be ${wantedDb} dB`, `Give from ${floorDb} to ${ceilingDb}.`);
      levelDb = wantedDb;
      describeAgain();
    },
    doseOf(stimulus) {
      const isTest = stimulus.condition === 'test';
      const { cues } = isTest ? own : (instead ?? own);
      const { name, belowLevelDb } = cues[turnOf(stimulus) % cues.length];
      return {
        cue: name,
        levelDb: hundredths(levelDb - belowLevelDb),
        ...(concealed && !isTest && { shownDb: hundredths(levelDb) }),
      };
    },
    async followPlan(plan) {
      concealed = plan.concealed;
      const playable = plan.sound === undefined ? undefined : readProtocolSound(plan.sound, concealed);
      instead = playable && loaded(playable, await outlet.loadInstead(playable, concealed));
      // In place, since a program may hold a copy of this output.
      for (const name of Object.keys(kept)) Reflect.deleteProperty(kept, name);
      Object.assign(kept, archived(settings, first, own, instead));
      describeAgain();
    },
  };
}
