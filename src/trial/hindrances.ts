/** What keeps a night from starting, or from going on. Each is a sentence or two that say what to do. */
import { continuedAt } from '../archive/continued.js';
import { minutesSinceCutOff } from '../archive/unfinished.js';
import { dayOf } from '../core/clock.js';
import { epilepsyOnRecord, tonightsRecord } from './checklist.js';
import type { Stimulus } from './ledger/entries.js';
import { type Night, type Trial, logOf, nightAt } from './ledger/state.js';
import { archiveOf, titleOf } from './nights.js';
import { runningNights, standingOf, stateOf } from './progress.js';
import { describeStimulus, isPartOf, lockedStimulus, stimulusChange } from './stimulus.js';
import { personCalled, sameSubject } from './subjects.js';

/** Where a night is to run. What is not known is not held against it. */
export interface Setting {
  readonly bed: string | null;
  readonly stimulus: Stimulus | null;
  /** The keys of the running nights that have other equipment. */
  readonly beside: readonly string[];
}

const TO_AMEND = 'Put it back, or have the keeper amend the stimulus, on their page or with "sigmaloop trial amend".';

export function ledgerHindrance({ faults }: Trial): string | null {
  if (faults.length === 0) return null;
  return `The ledger has been changed. ${faults[0].text} Restore it from a backup, or have the keeper accept it as it stands, on their page or with "sigmaloop trial accept".`;
}

function standingHindrance(trial: Trial, night: Night): string | null {
  const { subject } = night;
  if (subject !== null && personCalled(trial.people, subject)?.withdrawn)
    return `${subject} has been withdrawn. Only the keeper can take that back.`;
  const kind = standingOf(trial, night)?.kind;
  return kind ? `It is marked as ${kind}. Only the keeper can take that back.` : null;
}

/** A night that was cut off long ago is as over as one that was closed. */
function orderHindrance(trial: Trial, { kind, subject, visit }: Night): string | null {
  if (kind !== 'visit' || subject === null) return null;
  for (let earlier = (visit ?? 1) - 1; earlier > 0; earlier--) {
    const night = nightAt(trial, { subject, visit: earlier });
    if (night?.out?.type === 'missed') continue;
    if (!night?.began)
      return `Visit ${earlier} comes first. If it will not take place, the keeper can mark it as missed.`;
    const isOpen = stateOf(trial, night) === 'cut-off' && minutesSinceCutOff(archiveOf(trial.lab, night)) !== null;
    return isOpen ? `Visit ${earlier} comes first, and was cut off. Resume it, or close it as it is.` : null;
  }
  return null;
}

function epilepsyHindrance(trial: Trial, night: Night): string | null {
  const said = night.kind === 'adaptation' ? null : epilepsyOnRecord(trial, night);
  if (!said || tonightsRecord(night).safety?.clearance) return null;
  return `Asked about epilepsy on ${dayOf(said.at)}, the sleeper answered "${said.epilepsy}". The study's physician must clear this night first.`;
}

const haveOneSleeper = (a: Night, b: Night): boolean =>
  a.subject !== null && b.subject !== null && sameSubject(a.subject, b.subject);

function sleeperHindrance(trial: Trial, night: Night): string | null {
  // Open nights may bear any name, and simulated ones may run side by side.
  const other = runningNights(trial).find(
    (each) => each !== night && haveOneSleeper(each, night) && (each.kind !== 'open' || night.kind !== 'open'),
  );
  if (!other) return null;
  const order = other.visit !== null && other.visit < (night.visit ?? 0) ? `Visit ${other.visit} comes first. ` : '';
  return `${order}"${titleOf(other)}" is being recorded. End that night first, or check the ID.`;
}

function bedHindrance(trial: Trial, night: Night, { bed, beside }: Setting): string | null {
  const other = runningNights(trial).find(
    (each) => each !== night && each.kind !== 'rehearsal' && each.bed === bed && !beside.includes(each.key),
  );
  return other && bed !== null ? `"${titleOf(other)}" is being recorded in bed ${bed}. End that night first.` : null;
}

function stimulusHindrance(trial: Trial, { kind }: Night, { bed, stimulus }: Setting): string | null {
  const change = kind === 'visit' && bed !== null && stimulus ? stimulusChange(trial, bed, stimulus) : null;
  return change && `${change} ${TO_AMEND}`;
}

export function hindranceToStart(trial: Trial, night: Night, setting: Setting): string | null {
  if (night.began) return 'It has been recorded already. To repeat it, set that night aside first.';
  return (
    (night.kind === 'rehearsal' ? null : ledgerHindrance(trial)) ??
    standingHindrance(trial, night) ??
    orderHindrance(trial, night) ??
    sleeperHindrance(trial, night) ??
    bedHindrance(trial, night, setting) ??
    epilepsyHindrance(trial, night) ??
    stimulusHindrance(trial, night, setting)
  );
}

/** Whoever has been in its bed since would be recorded, and stimulated, under its sleeper's name. */
function successorOf(trial: Trial, night: Night): Night | undefined {
  return [...trial.nights.values()].find((other) => {
    if (other === night || other.kind === 'rehearsal' || other.inBedAt < night.ranAt) return false;
    if (haveOneSleeper(other, night)) return other.began !== null;
    const ranTogether = other.began?.beside.includes(night.key) === true || night.began?.beside.includes(other.key);
    return (other.bed === null || other.bed === night.bed) && !ranTogether;
  });
}

/** @param stimulus That of the outputs which are given anew, if any are. A broken one may be left out. */
export function hindranceToResume(trial: Trial, night: Night, stimulus: Stimulus | null): string | null {
  const whole = continuedAt(archiveOf(trial.lab, night));
  if (whole !== null)
    return `Its folder was moved while it ran, and the whole night is in ${whole}. Put that in its place.`;
  if (night.kind === 'aside') return 'It has been set aside. Start the visit anew.';
  if (night.record.leftCutOff) return 'It has been closed as it was cut off. To repeat it, set it aside.';
  const successor = night.kind === 'rehearsal' ? undefined : successorOf(trial, night);
  if (successor)
    return `"${titleOf(successor)}" has had its bed or its sleeper since, so somebody else may be attached. Close it as it is.`;
  const ran = logOf(trial, 'began').find((logged) => logged.night === night)?.entry.stimulus;
  const locked = stimulus && night.kind === 'visit' ? (ran ?? lockedStimulus(trial, night.bed ?? '', stimulus)) : null;
  if (stimulus && locked && !isPartOf(stimulus, locked))
    return `It began with ${describeStimulus(locked)}, and would go on with ${describeStimulus(stimulus)}. Give it the same, or leave out what has failed.`;
  return standingHindrance(trial, night);
}
