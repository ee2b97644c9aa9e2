/** What has changed since a trial's data were frozen. It is allowed, and the report says so. */
import { changesBetween, digestsOf } from './digests.js';
import type { TrialHistory } from './history.js';
import type { Digests, EntryType } from './ledger/entries.js';
import type { Logged, Trial } from './ledger/state.js';
import { isOfTrial } from './nights.js';

export type LateChange = TrialHistory['lateChanges'][number];

const CHANGE_THE_STUDY: readonly EntryType[] = [
  'damage_accepted',
  'enrolled',
  'renamed',
  'withdrawn',
  'readmitted',
  'amended',
  'began',
  'found',
  'resumed',
  'set_aside',
  'moved',
  'excluded',
  'missed',
  'restored',
  'outcomes',
  'scoring_chosen',
  'guessed',
];

export function isLate({ entry, night, stage }: Logged): boolean {
  if (stage === 'open' || (night && !isOfTrial(night))) return false;
  return CHANGE_THE_STUDY.includes(entry.type) && !(entry.type === 'found' && entry.beforeLedger);
}

/** Whom an entry concerns, as they are called now. */
export function concerning({ entry, night, person }: Logged): Pick<LateChange, 'subject' | 'visit'> {
  const subject = night?.subject ?? person?.subject ?? (entry.type === 'adverse_event' ? entry.subject : null);
  return { subject, visit: night?.visit ?? (entry.type === 'emergency' ? entry.visit : null) };
}

function changedFiles(
  { slept }: Trial,
  from: Digests | null,
  to: Digests | null,
  afterUnblinding: boolean,
): LateChange[] {
  return slept.flatMap(({ key, subject, visit }) => {
    const [before, after] = [from?.[key], to?.[key]];
    if (!before || !after) return [];
    return changesBetween(before, after).map((text) => ({
      subject,
      visit,
      utc: null,
      by: '',
      reason: '',
      text,
      afterUnblinding,
    }));
  });
}

export function lateChangesOf(trial: Trial): LateChange[] {
  const { frozen, unblinded, log } = trial;
  if (!frozen) return [];
  const present = digestsOf(trial);
  const entered = log.filter(isLate).map((logged): LateChange => {
    const { utc, by, reason } = logged.entry;
    return { ...concerning(logged), utc, by, reason, text: logged.text, afterUnblinding: logged.stage === 'unblinded' };
  });
  return [
    ...entered,
    ...changedFiles(trial, frozen.digests, unblinded ? unblinded.digests : present, false),
    ...changedFiles(trial, unblinded?.digests ?? null, present, true),
  ];
}
