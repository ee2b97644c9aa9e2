/** A bed's amplifier and its outputs: either a check has them, or a night. */
import { openBell } from '../../device/stimulators/sound/bell.js';
import { InputError } from '../core/errors.js';
import type { SiteOptions } from '../server/site.js';
import { keptLevel } from '../trial/checklist.js';
import { readTrial } from '../trial/ledger/ledger.js';
import { FIRST_BED, type Night, type Trial } from '../trial/ledger/state.js';
import { archiveOf, idOf, titleOf } from '../trial/nights.js';
import { runningNights } from '../trial/progress.js';
import { clashOfBeds } from './beds.js';
import { launchNight } from './launch.js';
import { NightLink } from './link.js';
import { nightFile, readAnnouncement } from './running.js';
import { type Setup, isAudible, readSetup, soundOf } from './setup.js';
import { SoundCheck } from './sound-check.js';

export class Bedside {
  /** The night that is being started or resumed. */
  starting: string | null = null;
  /** What the equipment is doing, in words. */
  private busy: string | null = null;
  private soundCheck: SoundCheck | null = null;

  constructor(
    private readonly lab: string,
    readonly bed: string,
    private readonly dashboardOptions: () => Promise<SiteOptions>,
  ) {}

  get setup(): Setup | null {
    return readSetup(this.lab, this.bed);
  }

  /**
   * Opening a port could reset a running night's amplifier, and a test sound would reach its sleeper.
   *
   * @param draft The set-up that is tried, if it is not the saved one.
   */
  async use<Result>(doing: string, work: () => Promise<Result>, draft?: Setup): Promise<Result> {
    const { lab, bed, busy } = this;
    if (busy) throw new InputError('The equipment', `the lab is still ${busy}`, 'Wait for that to finish.');
    const running = runningNights(readTrial(lab));
    const own = running.find((night) => (night.bed ?? FIRST_BED) === bed);
    if (own) throw new InputError('The equipment', `it is recording "${titleOf(own)}"`, 'End that night first.');
    const clash = running.length > 0 ? clashOfBeds(lab, draft && [bed, draft]) : null;
    if (clash !== null) throw new InputError('The equipment', `"${titleOf(running[0])}" is being recorded`, clash);
    this.busy = doing;
    try {
      return await work();
    } finally {
      this.busy = null;
    }
  }

  async soundCheckFor(trial: Trial, night: Night): Promise<SoundCheck> {
    const sound = soundOf(this.setup);
    if (sound === null) throw new InputError('Sound level', 'the set-up has no sound', 'Add one on the Set-up page.');
    if (this.soundCheck?.nightId === idOf(night) && this.soundCheck.sound === sound) return this.soundCheck;
    await this.endSoundCheck();
    const kept = night.subject === null ? night.record.sound : keptLevel(trial, night.subject, sound);
    return (this.soundCheck = new SoundCheck(this.lab, idOf(night), sound, kept ?? null));
  }

  /** The next sleeper starts softly, under whatever name, since they have heard none of its levels. */
  async endSoundCheck(): Promise<void> {
    const { soundCheck } = this;
    this.soundCheck = null;
    await soundCheck?.close();
  }

  /** Sounds the alarm once, on the card that the night will take for it. Gives that card's name. */
  async tryAlarm(trial: Trial, night: Night): Promise<string> {
    const { setup } = this;
    const card = isAudible(setup) ? await (await this.soundCheckFor(trial, night)).card() : null;
    const bell = await openBell({ device: setup?.alarmCard, taken: card ? [card] : [], guards: false });
    try {
      await bell.ring();
      return bell.card;
    } finally {
      await bell.close();
    }
  }

  launch(doing: string, night: Night, flags: string[]): Promise<void> {
    return this.use(doing, async () => {
      this.starting = idOf(night);
      try {
        await this.endSoundCheck();
        await launchNight(this.lab, archiveOf(this.lab, night), flags, await this.dashboardOptions());
      } finally {
        this.starting = null;
      }
    });
  }
}

/** All of a lab's beds, and its connections to the nights that run in them. */
export class Bedsides {
  private readonly beds = new Map<string, Bedside>();
  private readonly links = new Map<string, NightLink>();

  constructor(
    private readonly lab: string,
    private readonly dashboardOptions: () => Promise<SiteOptions>,
  ) {}

  at(bed: string): Bedside {
    const bedside = this.beds.get(bed) ?? new Bedside(this.lab, bed, this.dashboardOptions);
    this.beds.set(bed, bedside);
    return bedside;
  }

  isStarting(night: Night): boolean {
    return [...this.beds.values()].some(({ starting }) => starting === idOf(night));
  }

  /** Null if the night serves no dashboard, or does not answer. */
  async linkTo(night: Night): Promise<NightLink | null> {
    const archive = archiveOf(this.lab, night);
    const announced = readAnnouncement(nightFile(this.lab, archive, 'json'));
    if (!announced) return null;
    let link = this.links.get(archive);
    if (!link || link.closed) this.links.set(archive, (link = new NightLink(announced.url, archive)));
    await link.ready;
    return link.live ? link : null;
  }

  async close(): Promise<void> {
    for (const link of this.links.values()) link.close();
    for (const bedside of this.beds.values()) await bedside.endSoundCheck();
  }
}
