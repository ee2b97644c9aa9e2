/** What raises alarms in any night: its archive, its electrodes, their polarity, and a stage or baseline in doubt. */
import { resolve } from 'node:path';
import { Subscription, startWith, switchMap, take } from 'rxjs';
import { isNrem } from '../core/stage.js';
import type { Alarms } from './alarms.js';
import { bytesNeeded, lowSpaceMessage, watchSpace } from './disk-space.js';
import { electrodeAlarm } from './electrode-alarm.js';
import type { LoopState, NightStatus, OwnedNight } from './night.js';
import type { SessionParts } from './parts.js';
import { polarityWarning } from './polarity-warning.js';

export function watchArchive(
  { info, logbook, eeg }: SessionParts,
  alarms: Alarms,
  nowSeconds: () => number,
  measured: (space: NonNullable<NightStatus['disk']>) => void,
): Subscription {
  const watching = new Subscription();
  const neededBytes = (): number => bytesNeeded(eeg?.bytesPerSecond ?? 0, info.durationSeconds, nowSeconds());
  watching.add(logbook.trouble$.subscribe((trouble) => alarms.set('disk_failed', trouble)));
  watching.add(
    logbook.rescued$.subscribe((path) =>
      alarms.report(
        'archive_moved',
        `The night's folder, or a file in it, was deleted or moved. Nothing is lost: the whole night has been written again, and goes on in ${resolve(path)}. Leave that folder alone until the night has ended.`,
      ),
    ),
  );
  watching.add(
    watchSpace(() => info.archivePath, neededBytes).subscribe((space) => {
      alarms.set('disk_low', lowSpaceMessage(space));
      measured(space);
    }),
  );
  return watching;
}

const BASELINE_DOUBTED =
  'The waking baseline looks like N2 or N3 sleep, and keeps the gate shut in all sleep that is like it. If the sleeper was asleep, discard it. If they were awake, keep it, since their waking can pass for sleep.';

/** Wake and REM shut the gate under every protocol, so setting one of them wrongly is no reason to disarm. */
function reviewOverride({ overrideContradicted, stage }: LoopState, alarms: Alarms): void {
  const message = overrideContradicted
    ? `The stage was set to ${stage} by hand, but for three minutes the EEG has plainly said otherwise. Look at the EEG, then return to the stager or set the stage again.`
    : null;
  const mayStimulate = stage === 'N1' || isNrem(stage);
  alarms.set('override_contradicted', mayStimulate ? message : null);
  alarms.set('override_withholds', mayStimulate ? null : message);
}

export function watchSleeper(night: OwnedNight, alarms: Alarms): Subscription {
  const { mode, stream, montage, fallbacks = [] } = night.info;
  let contactLost: readonly boolean[] = [];
  const watching = night.states$.subscribe((state) => {
    contactLost = state.contactLost ?? [];
    reviewOverride(state, alarms);
    alarms.set('baseline_doubted', state.baselineDoubted ? BASELINE_DOUBTED : null);
  });
  watching.add(
    night.rewound$
      .pipe(
        startWith(undefined),
        switchMap(() => polarityWarning(night)),
        take(1),
      )
      .subscribe({
        next: (message) => alarms.report('polarity', message),
        error: (error) => night.fault(error),
      }),
  );
  if (mode === 'replay') return watching;
  watching.add(
    night.electrodes$.pipe(electrodeAlarm(stream.channels, [montage, ...fallbacks], () => contactLost)).subscribe({
      // At a wrong scale every electrode looks flat or railed, and none is to blame.
      next: (message) => alarms.set('electrode_off', alarms.isActive('implausible_scale') ? null : message),
      error: (error) => night.fault(error),
    }),
  );
  return watching;
}
