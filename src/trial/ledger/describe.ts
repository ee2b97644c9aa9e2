/** An entry in words, for the keeper's list and the study's report. */
import { counted, listed } from '../../core/wording.js';
import { describeStimulus } from '../stimulus.js';
import type { Entry } from './entries.js';
import { type Night, type Trial, nightAt } from './state.js';

function describeOutcomes({ values }: Entry<'outcomes'>, night: Night | null): string {
  const changes = Object.entries(values).map(([name, value]) => {
    const before = night?.outcomes.get(name);
    if (before === undefined) return `${name} was entered as ${value ?? 'n/a'}`;
    return value === null ? `${name} was taken away (it was ${before})` : `${name} went from ${before} to ${value}`;
  });
  return `The outcome ${changes.join('; ')}.`;
}

/** @param trial As it was before the entry. */
export function describeEntry(entry: Entry, trial: Trial, night: Night | null): string {
  switch (entry.type) {
    case 'migrated':
      return `The ledger took over ${counted(Object.keys(entry.files).length, 'file')} of an earlier release.`;
    case 'lines_lost':
      return `${counted(entry.count, 'line was', 'lines were')} found to be gone from the ledger's end.`;
    case 'damage_accepted':
      return `The ledger had been changed, and was accepted as it stood. ${trial.faults.flatMap(({ id, text }) => (entry.faults.includes(id) ? text : [])).join(' ')}`;
    case 'allocated':
      return `Study ${entry.studyId} was allocated as a ${entry.design} trial.`;
    case 'allocation_discarded':
      return 'The allocation was discarded before its first night.';
    case 'enrolled':
      return `Enrolled: ${listed(entry.people.map(({ subject }) => subject))}.`;
    case 'renamed':
      return `The ID was corrected from ${entry.subject} to ${entry.to}.`;
    case 'withdrawn':
      return `Withdrawn; the nights so far ${entry.keepNights ? 'stay in' : 'are left out of'} the study.`;
    case 'readmitted':
      return 'The withdrawal was taken back.';
    case 'amended':
      return `The stimulus was amended to ${describeStimulus(entry.stimulus)}.`;
    case 'planned':
      return 'The night was planned.';
    case 'bed':
      return `The bed is ${entry.bed}.`;
    case 'safety':
      return `Epilepsy: ${entry.epilepsy}${entry.clearance ? `, cleared: ${entry.clearance}` : ''}.`;
    case 'electrodes':
      return 'The electrodes were checked.';
    case 'sound':
    case 'earlier_level':
      return `The sound was set to ${entry.levelDb} dB.`;
    case 'alarm':
      return entry.silent ? 'Silent alarms were accepted.' : 'The alarm was heard.';
    case 'cancelled':
      return 'The checklist was cancelled.';
    case 'began':
      return `The night began in bed ${entry.bed}.`;
    case 'found':
      return entry.beforeLedger ? 'The night began.' : 'The night was found on the disk, with no start in the ledger.';
    case 'resumed':
      return 'The night was resumed.';
    case 'mark':
      return `Marked: ${entry.text}.`;
    case 'remark':
      return `A ${entry.kind}: ${entry.text}`;
    case 'left':
      return 'The night was closed as it was cut off.';
    case 'set_aside':
      return 'The night was set aside, to be repeated.';
    case 'moved': {
      const { subject, visit } = entry;
      if (visit === null) return `The night was moved from ${night?.subject} to ${subject}.`;
      const swap = nightAt(trial, { subject, visit })?.began ? ', and the two nights changed places' : '';
      return `The night was moved from ${night?.subject}, visit ${night?.visit} to ${subject}, visit ${visit}${swap}.`;
    }
    case 'excluded':
      return 'The night was excluded.';
    case 'missed':
      return 'The visit was marked as missed.';
    case 'restored':
      return night?.out?.type === 'missed' ? 'The visit is due again.' : 'The exclusion was taken back.';
    case 'outcomes':
      return describeOutcomes(entry, night);
    case 'scoring_chosen':
      if (entry.scorers.length === 0) return 'Automatic stages were chosen to count.';
      return `The ${entry.scorers.length > 1 ? 'consensus' : 'scoring'} of ${listed(entry.scorers)} was chosen to count.`;
    case 'guessed':
      // A guess may well be right, so it is not repeated to those who must stay blind.
      return `The ${entry.who}'s guess was noted.`;
    case 'adverse_event':
      return `A ${entry.serious ? 'serious, ' : ''}${entry.severity} adverse event: ${entry.text}`;
    case 'frozen':
      return 'The data were frozen.';
    case 'emergency':
      return `The condition of visit ${entry.visit} was shown in an emergency.`;
    case 'unblinded':
      return 'The study was unblinded.';
  }
}
