/** A night as its checklist shows it. */
import { LEVEL_DB } from '../../../device/stimulators/sound/settings.js';
import { readAbout } from '../../archive/reader.js';
import { minutesSinceCutOff, outageOf } from '../../archive/unfinished.js';
import type { WakingBaseline } from '../../live/estimates.js';
import type { Alarm } from '../../night/night.js';
import { reasonToAsk } from '../../night/resume/outage-length.js';
import { BASELINE_SECONDS } from '../../protocol/commands.js';
import type { Call } from '../../server/routes.js';
import { epilepsyOnRecord, keptLevel, tonightsRecord } from '../../trial/checklist.js';
import { hindranceToResume } from '../../trial/hindrances.js';
import type { Entry } from '../../trial/ledger/entries.js';
import type { Level, NightRecord } from '../../trial/ledger/state.js';
import { type ListedNight, listedNight } from '../../trial/progress.js';
import { listBeds } from '../beds.js';
import type { Bedsides } from '../bedside.js';
import { type Electrode, gradeElectrodes } from '../electrodes.js';
import type { LiveNight } from '../link.js';
import { bedOf, obstacleTo } from '../obstacles.js';
import { nightFile, readAnnouncement } from '../running.js';
import { isAudible, readSetup, soundOf } from '../setup.js';
import { STARTING_DB, STEP_DB } from '../sound-check.js';
import type { Asked } from './asked.js';

export interface NightView extends ListedNight {
  readonly record: NightRecord;
  readonly simulated: boolean;
  /** The lab's beds, of which the night must be given one if there are several. */
  readonly beds: readonly string[];
  /** The last answer of yes or unsure that its sleeper gave, for whichever night. It calls for a clearance. */
  readonly epilepsy: Pick<Entry<'safety'>, 'at' | 'epilepsy'> | null;
  /** What keeps it from starting or, if it was cut off, from being resumed. */
  readonly obstacle: string | null;
  readonly starting: boolean;
  /** For a night that was cut off: how long ago, or null if that is too long for it to be resumed. */
  readonly outageMinutes: number | null;
  /** Why `outageMinutes` cannot be believed, so that resuming needs `outageSeconds`; otherwise null. */
  readonly outageDoubt: string | null;
  /** Null if the set-up has no sound. */
  readonly sound: {
    readonly kept: Level | null;
    readonly startingDb: number;
    readonly stepDb: number;
    readonly floorDb: number;
    readonly ceilingDb: number;
  } | null;
  /** Whether this page may chime by itself. If not, it asks for `night/chime`, which keeps off the stimulus's card. */
  readonly chimesInPage: boolean;
  /** Null unless the night is running and answers. */
  readonly live: {
    readonly dashboard: string;
    readonly timeSeconds: number;
    readonly armed: boolean;
    /** How much of the baseline is still to be taken. */
    readonly baselineLeft: { readonly seconds: number; readonly share: number } | null;
    /** Null until one has given a result. */
    readonly baseline: WakingBaseline | null;
    readonly warnings: readonly string[];
    /** Those whose cause lasts, and then those that are over but not acknowledged. */
    readonly alarms: readonly Alarm[];
    readonly electrodes: readonly Electrode[];
  } | null;
}

function liveElectrodes({ night, electrodes: states }: LiveNight): Electrode[] {
  const { channels, loop, impedancesOhm, fallbacks = [] } = night;
  return gradeElectrodes(
    channels,
    loop,
    fallbacks.flatMap(({ channels }) => channels),
    { states, impedancesOhm },
  );
}

function baselineLeft({ status, timeSeconds }: LiveNight): { seconds: number; share: number } | null {
  const seconds = Math.ceil((status.baselineUntilSeconds ?? 0) - timeSeconds);
  return seconds > 0 ? { seconds, share: Math.min(1, seconds / BASELINE_SECONDS) } : null;
}

function outageDoubt(archive: string): string | null {
  const outage = outageOf(archive);
  return outage && reasonToAsk(outage, readAbout(archive).durationSeconds);
}

export async function nightView(
  { trial, night }: Asked,
  bedsides: Bedsides,
  { rights, isLocal }: Call,
): Promise<NightView> {
  const { lab } = trial;
  const listed = listedNight(trial, night);
  const { state, archive } = listed;
  const beds = listBeds(lab);
  const bed = bedOf(lab, night);
  const setup = bed === null ? null : readSetup(lab, bed);
  const sound = night.kind === 'adaptation' ? null : soundOf(setup);
  const live = state === 'running' ? (await bedsides.linkTo(night))?.live : null;
  const announced = live && readAnnouncement(nightFile(lab, archive, 'json'));
  const kept = sound === null || night.subject === null ? null : keptLevel(trial, night.subject, sound);
  const steps = { startingDb: STARTING_DB, stepDb: STEP_DB, floorDb: LEVEL_DB.floor, ceilingDb: LEVEL_DB.ceiling };
  const said = epilepsyOnRecord(trial, night);
  const hasCard =
    beds.some((each) => isAudible(readSetup(lab, each))) ||
    setup?.alarmCard ||
    live?.status.outputs.some(({ card }) => card);
  return {
    ...listed,
    bed: night.began ? night.bed : bed,
    beds,
    record: state === 'planned' ? tonightsRecord(night) : night.record,
    epilepsy: said && { at: said.at, epilepsy: said.epilepsy },
    simulated: night.kind === 'rehearsal' || setup?.amplifier.source === 'sim',
    obstacle:
      state === 'planned'
        ? obstacleTo(trial, night)
        : state === 'cut-off'
          ? hindranceToResume(trial, night, null)
          : null,
    starting: bedsides.isStarting(night),
    outageMinutes: state === 'cut-off' ? minutesSinceCutOff(archive) : null,
    outageDoubt: state === 'cut-off' ? outageDoubt(archive) : null,
    sound: sound === null ? null : { kept, ...steps },
    chimesInPage: !isLocal || !hasCard,
    live:
      !live || !announced
        ? null
        : {
            dashboard: rights === 'control' ? announced.url : announced.viewUrl,
            timeSeconds: live.timeSeconds,
            armed: live.status.armed,
            baselineLeft: baselineLeft(live),
            baseline: live.baseline,
            warnings: live.status.warnings ?? [],
            alarms: [...live.status.alarms, ...(live.status.finishedAlarms ?? [])],
            electrodes: liveElectrodes(live),
          },
  };
}
