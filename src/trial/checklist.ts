/** What a night's checklist, and the earlier ones of its sleeper, say tonight. */
import { now } from './folder.js';
import type { Entry } from './ledger/entries.js';
import type { Level, Night, NightRecord, Trial } from './ledger/state.js';
import { looseKey, personCalled, sameSubject } from './subjects.js';

const CHECKLIST_HOURS = 12;

/** Both are times on the lab's clock. */
export const isWithinChecklistHours = (at: string, later: string): boolean =>
  Date.parse(`${later}Z`) - Date.parse(`${at}Z`) < CHECKLIST_HOURS * 3_600_000;

/** A checklist that was gone through for a night that then did not take place says nothing about tonight. */
export function tonightsRecord({ record }: Night, at = now()): NightRecord {
  const fresh = <Step extends { at: string }>(step?: Step): Step | undefined =>
    step && isWithinChecklistHours(step.at, at) ? step : undefined;
  const { safety, electrodes, sound, alarm } = record;
  return { ...record, safety: fresh(safety), electrodes: fresh(electrodes), sound: fresh(sound), alarm: fresh(alarm) };
}

/** The last time that this night's sleeper said yes or unsure, whichever night that was for. */
export function epilepsyOnRecord(trial: Trial, night: Night): Entry<'safety'> | null {
  const isSleeper = (other: string | null): boolean =>
    other !== null &&
    night.subject !== null &&
    looseKey(other) === looseKey(night.subject) &&
    personCalled(trial.people, other) === personCalled(trial.people, night.subject);
  const given = trial.epilepsy.findLast(
    (each) => each.night === night || isSleeper(each.subject) || isSleeper(each.night.subject),
  );
  return given?.entry ?? null;
}

/** The level at which a sound of the set-up was last set with a person. */
export function keptLevel({ levels }: Trial, subject: string, sound: string): Level | null {
  const kept = levels.findLast(({ of, level }) => level.sound === sound && sameSubject(of.subject ?? '', subject));
  return kept?.level ?? null;
}
