/** What may be entered in the ledger. Every entry passes here, whether a page, the terminal or a program made it. */
import { InputError } from '../core/errors.js';
import { listed } from '../core/wording.js';
import { scorerKey } from '../scoring/scoring.js';
import { surveyScorings } from '../scoring/store.js';
import { hindranceToResume, hindranceToStart, ledgerHindrance } from './hindrances.js';
import { NO_GUESS } from './questions.js';
import type { Entry, EntryType } from './ledger/entries.js';
import { type Night, type Person, type Trial, nightAt } from './ledger/state.js';
import { archiveOf, isOfTrial, titleOf } from './nights.js';
import { checkOutcomes } from './outcomes.js';
import { allocationOf, findPerson } from './places.js';
import { OVER, requireState, runningNights } from './progress.js';
import { stimulusChange } from './stimulus.js';
import { MAX_SUBJECTS, checkSubjectId, looseKey } from './subjects.js';

const NEED_A_REASON: readonly EntryType[] = [
  'damage_accepted',
  'allocation_discarded',
  'renamed',
  'withdrawn',
  'readmitted',
  'amended',
  'set_aside',
  'moved',
  'excluded',
  'missed',
  'restored',
  'emergency',
];
/** These build on all that went before. Whatever only tells what happened is taken even by a ledger in doubt. */
const NEED_A_SOUND_LEDGER: readonly EntryType[] = ['allocated', 'enrolled', 'frozen', 'unblinded'];

function refuse(subject: string, problem: string, remedy: string): never {
  throw new InputError(subject, problem, remedy);
}

function refuseWhileRunning(trial: Trial, concerns: (night: Night) => boolean): void {
  const running = runningNights(trial).find(concerns);
  if (running) refuse(trial.lab, `the night "${titleOf(running)}" is still running`, 'End it first.');
}

function checkFreeId(trial: Trial, id: string, self?: Person): void {
  checkSubjectId(id);
  const twin = trial.people.find((person) => person !== self && looseKey(person.subject) === looseKey(id));
  if (twin) refuse(`subject "${id}"`, `it would be taken for ${twin.subject}`, 'Give each person an ID of their own.');
}

function checkEnrolment(trial: Trial, { people }: Entry<'enrolled'>): void {
  const strata = Object.entries(allocationOf(trial).strata);
  const count = trial.people.length + people.length;
  if (count > MAX_SUBJECTS)
    refuse('subjects', `there would be ${count}`, `A trial takes up to ${MAX_SUBJECTS} people.`);
  for (const { subject, levels } of people) {
    checkFreeId(trial, subject);
    if (levels.length === strata.length && strata.every(([, known], index) => known.includes(levels[index]))) continue;
    const given = `subject "${[subject, ...levels].join(':').slice(0, 100)}"`;
    if (strata.length === 0) refuse(given, 'the trial has no strata', 'Give the ID alone.');
    const wanted = strata.map(([name, known]) => `${name} (${known.join(' or ')})`);
    refuse(
      given,
      `the trial is stratified by ${listed(wanted)}`,
      `Write it as ${[subject, ...strata.map(([, [first]]) => first)].join(':')}.`,
    );
  }
}

function checkMove(trial: Trial, night: Night, { subject, visit }: Entry<'moved'>): void {
  if ((night.kind !== 'visit' || visit === null) && (night.kind !== 'adaptation' || visit !== null))
    refuse(
      titleOf(night),
      'it cannot be moved there',
      'A visit moves to a visit, and an adaptation night to a person.',
    );
  if (night.subject === subject && night.visit === visit)
    refuse(titleOf(night), 'it is there already', 'Name another place.');
  const other = visit === null ? undefined : nightAt(trial, { subject, visit });
  if (!other) return;
  if (other.began) return requireState(trial, other, ...OVER);
  requireState(trial, other, 'planned');
  if (other.out) refuse(titleOf(other), 'it is marked as missed', 'Take that back first.');
  const twice = [...other.outcomes].find(([name, value]) => (night.outcomes.get(name) ?? value) !== value);
  if (twice)
    refuse(
      titleOf(other),
      `it has another ${twice[0]} than the night that would move there`,
      'Take the wrong one away first.',
    );
}

function checkScorers(trial: Trial, night: Night, { scorers }: Entry<'scoring_chosen'>): void {
  const known = surveyScorings(archiveOf(trial.lab, night)).found.map(({ scoring }) => scoring.scorer);
  const unknown = scorers.find((name) => !known.some((scorer) => scorerKey(scorer) === scorerKey(name)));
  if (unknown !== undefined)
    refuse(
      titleOf(night),
      `it has no scoring by ${unknown}`,
      known.length > 0 ? `Name ${known.join(' or ')}.` : 'Score it first.',
    );
  if (new Set(scorers.map(scorerKey)).size < scorers.length)
    refuse(titleOf(night), 'a consensus takes two scorers', 'Name two.');
}

/** An archive that is not the night's own may lie in its place, and is no night to work on. */
function requireOver(trial: Trial, night: Night): void {
  requireState(trial, night, ...OVER);
  if (!night.began)
    refuse(
      titleOf(night),
      'the archive in its folder is not its own',
      'See "sigmaloop trial status", or the keeper\'s page.',
    );
}

function requireVisit(night: Night): void {
  if (night.kind !== 'visit') refuse(titleOf(night), 'it is no visit of the trial', 'Name a visit.');
}

function checkOfNight(trial: Trial, night: Night, entry: Entry): void {
  const hinder = (problem: string, hindrance: string | null): void =>
    hindrance === null ? undefined : refuse(titleOf(night), problem, hindrance);
  switch (entry.type) {
    case 'bed':
    case 'safety':
    case 'electrodes':
    case 'sound':
    case 'cancelled':
      return requireState(trial, night, 'planned');
    case 'alarm':
      return requireState(trial, night, 'planned', 'running');
    case 'began':
      return hinder('it cannot start', hindranceToStart(trial, night, entry));
    case 'resumed':
      return hinder('it cannot be resumed', hindranceToResume(trial, night, entry.stimulus));
    case 'left':
      return requireState(trial, night, 'cut-off');
    case 'set_aside':
      requireVisit(night);
      return requireOver(trial, night);
    case 'moved':
      requireOver(trial, night);
      return checkMove(trial, night, entry);
    case 'excluded':
      if (night.kind !== 'adaptation') requireVisit(night);
      requireOver(trial, night);
      return hinder('it is excluded already', night.out && 'Leave it so.');
    case 'missed':
      requireVisit(night);
      requireState(trial, night, 'planned');
      return hinder('it is marked as missed already', night.out && 'Leave it so.');
    case 'restored':
      return hinder('it is neither excluded nor missed', night.out ? null : 'There is nothing to take back.');
    case 'outcomes':
      requireVisit(night);
      return checkOutcomes(trial, night, entry.values);
    case 'scoring_chosen':
      requireOver(trial, night);
      return checkScorers(trial, night, entry);
    case 'guessed': {
      if (night.kind !== 'aside') requireVisit(night);
      hinder('this night has not begun', night.began ? null : 'Ask for the guess in the morning.');
      const names = allocationOf(trial).conditions.map(({ name }) => name);
      const isKnown = entry.guess === NO_GUESS || names.includes(entry.guess);
      return hinder(
        `the trial has no condition "${entry.guess}"`,
        isKnown ? null : `Give ${names.join(', ')}, or ${NO_GUESS} for no idea.`,
      );
    }
    default:
  }
}

function checkOfTrial(trial: Trial, entry: Entry): void {
  switch (entry.type) {
    case 'damage_accepted':
      if (entry.faults.length === 0) refuse(trial.lab, 'its ledger is whole', 'There is nothing to accept.');
      return;
    case 'allocated':
      if (trial.allocation)
        refuse(trial.lab, 'its trial has been allocated already', 'Add people to it, or use a new folder.');
      return;
    case 'allocation_discarded': {
      allocationOf(trial);
      refuseWhileRunning(trial, isOfTrial);
      const first = trial.slept.find(({ visit }) => visit !== null);
      if (first) refuse(trial.lab, `"${titleOf(first)}" has been recorded`, 'For another trial, use a new folder.');
      return;
    }
    case 'enrolled':
      return checkEnrolment(trial, entry);
    case 'renamed':
      if (entry.to === entry.subject) refuse(entry.subject, 'this is the ID already', 'Give the right one.');
      checkFreeId(trial, entry.to, findPerson(trial, entry.subject));
      return refuseWhileRunning(trial, ({ subject }) => subject === entry.subject);
    case 'withdrawn':
      if (findPerson(trial, entry.subject).withdrawn)
        refuse(entry.subject, 'this person is withdrawn already', 'To change how, take it back first.');
      return refuseWhileRunning(trial, ({ subject }) => subject === entry.subject);
    case 'readmitted':
      if (!findPerson(trial, entry.subject).withdrawn)
        refuse(entry.subject, 'this person is not withdrawn', 'There is nothing to take back.');
      return;
    case 'amended':
      if (stimulusChange(trial, entry.bed, entry.stimulus) === null)
        refuse(
          'The stimulus',
          'there is nothing to amend',
          'Change the set-up first. The first visit locks the stimulus.',
        );
      return;
    case 'frozen':
    case 'unblinded':
      allocationOf(trial);
      return refuseWhileRunning(trial, isOfTrial);
    default:
  }
}

/** Throws an `InputError` that says why an entry cannot follow those of the trial. */
export function checkEntry(trial: Trial, entry: Entry): void {
  if (entry.by === '' || (entry.reason === '' && NEED_A_REASON.includes(entry.type)))
    refuse('The ledger', 'this needs a name and a reason', 'Say who does it, and why.');
  const doubt = NEED_A_SOUND_LEDGER.includes(entry.type) ? ledgerHindrance(trial) : null;
  if (doubt !== null) refuse(trial.lab, 'this cannot be done now', doubt);
  checkOfTrial(trial, entry);
  if (!('night' in entry) || entry.night === null || entry.type === 'planned') return;
  const night = trial.nights.get(entry.night);
  if (!night) refuse('The night', 'it has been cancelled meanwhile', 'Prepare it again.');
  checkOfNight(trial, night, entry);
}
