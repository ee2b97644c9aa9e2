/** Setting a sound's level with the sleeper. */
import type { Subscription } from 'rxjs';
import type { Outlet } from '../../device/stimulators/reconnecting.js';
import type { OpenedSound } from '../../device/stimulators/sound/child.js';
import { connectSound } from '../../device/stimulators/sound/open.js';
import { soundSettings } from '../../device/stimulators/sound/settings.js';
import { OutputSpec } from '../../device/stimulators/spec.js';
import { Failure, InputError, messageOf } from '../core/errors.js';
import { type SoundCard, testStimulus } from '../core/stimulator.js';
import type { Level } from '../trial/ledger/state.js';
import { soundAt } from './setup.js';

export const STARTING_DB = -70;
export const STEP_DB = 3;

/** A level, and the card on which it was heard. */
export type Heard = Pick<Level, 'levelDb' | 'card'>;

/** The sound card is held between two sounds, since opening it takes a while and may click. */
export class SoundCheck {
  private readonly heard: Heard[] = [];
  private open: { outlet: Outlet & OpenedSound; health: Subscription } | null = null;
  private levelDb = STARTING_DB;

  /** @param kept The level that was set with this sleeper before, if any. */
  constructor(
    private readonly lab: string,
    readonly nightId: string,
    readonly sound: string,
    private readonly kept: Heard | null,
  ) {}

  /** The card that the sound would now come from; null if it is to play on none. */
  async card(): Promise<SoundCard | null> {
    return (await this.outlet()).card;
  }

  /** The sound grows by one step at a time on each card, so that no slip can make it suddenly loud. */
  async play(levelDb: number): Promise<Heard> {
    const outlet = await this.outlet();
    const card = outlet.card ? { name: outlet.card.name, identity: outlet.card.identity } : undefined;
    const known = [...(this.kept ? [this.kept] : []), ...this.heard];
    const onThisCard = known.filter((level) => !level.card || level.card.identity === card?.identity);
    const loudestDb = Math.max(STARTING_DB, ...onThisCard.map((level) => level.levelDb)) + STEP_DB;
    if (levelDb > loudestDb) {
      const elsewhere = known.findLast((level) => level.levelDb + STEP_DB >= levelDb)?.card;
      if (elsewhere) await this.close();
      throw elsewhere
        ? new InputError(
            'Sound level',
            `it was heard on "${elsewhere.name}", but the sound would now come from "${card?.name}"`,
            'Plug the first in and play it again, or start again softly on this one.',
          )
        : new InputError(
            'Sound level',
            `${levelDb} dB is more than a step above what the sleeper has heard`,
            `Go on from ${loudestDb} dB or less.`,
          );
    }
    this.levelDb = levelDb;
    try {
      await outlet.fire(testStimulus(0));
    } catch (error) {
      await this.close();
      throw new Failure(`The sound did not play: ${messageOf(error)}`);
    }
    this.heard.push({ levelDb, card });
    return { levelDb, card };
  }

  /** The level as it was last heard tonight. */
  requireHeard(levelDb: number): Heard {
    const heard = this.heard.findLast((level) => level.levelDb === levelDb);
    if (heard) return heard;
    throw new InputError('Sound level', `the sleeper has not heard ${levelDb} dB tonight`, 'Play it first.');
  }

  async close(): Promise<void> {
    const { open } = this;
    this.open = null;
    open?.health.unsubscribe();
    await open?.outlet.close();
  }

  private async outlet(): Promise<Outlet & OpenedSound> {
    if (this.open) return this.open.outlet;
    const settings = soundSettings(new OutputSpec(soundAt(this.lab, this.sound, STARTING_DB)));
    const outlet = await connectSound(settings, () => this.levelDb);
    this.open = { outlet, health: outlet.health$.subscribe({ error: () => void this.close() }) };
    return outlet;
  }
}
