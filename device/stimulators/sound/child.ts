/** The process that holds the stimulus's sound card. */
import type { SoundCard } from '../../../src/core/stimulator.js';
import { sharedNowMs } from '../../native/messages.js';
import { serve } from '../../native/serve.js';
import { unnamed } from './cues.js';
import { listCards, openCard } from './open-card.js';
import type { CardPlayer } from './player.js';
import type { Playable, SoundSettings } from './settings.js';
import { Speaker } from './speaker.js';

/** A request that has waited longer, as behind a frozen process, is refused. */
const PLAY_WITHIN_MS = 250;
const CHECK_SOUND_EVERY_MS = 10;

export interface OpenedSound {
  readonly card: SoundCard | null;
  readonly warning?: string;
  readonly cardRateHz: number;
  readonly belowLevelDb: readonly number[];
}

let opened: { player: CardPlayer; speaker: Speaker; instead?: Speaker } | undefined;
let watching: NodeJS.Timeout | undefined;

/** Cuts a sound short if its card goes over to the loudspeaker meanwhile. The parent learns of that by its own check. */
function watch(player: CardPlayer, lengthMs: number): void {
  const untilMs = performance.now() + lengthMs;
  clearInterval(watching);
  watching = setInterval(() => {
    if (performance.now() > untilMs) return clearInterval(watching);
    try {
      player.check();
    } catch {
      clearInterval(watching);
      player.stop();
    }
  }, CHECK_SOUND_EVERY_MS);
}

const methods = {
  list: listCards,
  async open(settings: SoundSettings): Promise<OpenedSound> {
    const player = await openCard(settings, settings.latency);
    const speaker = await Speaker.load(player, settings.sound, settings.rampMs);
    player.check();
    opened = { player, speaker };
    const { card, warning, context } = player;
    return { card, warning, cardRateHz: context.sampleRate, belowLevelDb: speaker.belowLevelDb };
  },
  /** Loads a second sound. Returns how far the peak of each of its cues lies below the level. */
  async load({ playable, concealed }: { playable: Playable; concealed: boolean }): Promise<number[]> {
    if (!opened) throw new Error('no sound card is open');
    opened.instead = await Speaker.load(opened.player, playable.sound, playable.rampMs).catch((error: unknown) => {
      throw concealed ? unnamed() : error;
    });
    return opened.instead.belowLevelDb;
  },
  play({
    instead,
    turn,
    levelDb,
    atMs,
  }: {
    instead: boolean;
    turn: number;
    levelDb: number | null;
    atMs: number;
  }): void {
    opened?.player.check();
    const speaker = instead ? opened?.instead : opened?.speaker;
    if (!opened || !speaker || sharedNowMs() - atMs > PLAY_WITHIN_MS)
      throw new Error('the sound would have come late, and was dropped');
    // Both speakers have one player, so either cuts off the other.
    watch(opened.player, speaker.play(turn, levelDb));
  },
  stop: (): void => opened?.player.stop(),
  check: (): void => opened?.player.check(),
};

export type SoundMethods = typeof methods;

serve(methods, methods.stop);
