/** What stands between a planned night and its start from the pages: the trial's rules, and then the checklist. */
import { InputError } from '../core/errors.js';
import { besideOf } from '../trial/admission.js';
import { keptLevel, tonightsRecord } from '../trial/checklist.js';
import { hindranceToStart } from '../trial/hindrances.js';
import type { Stimulus } from '../trial/ledger/entries.js';
import { FIRST_BED, type Night, type Trial } from '../trial/ledger/state.js';
import { stimulusOf } from '../trial/stimulus.js';
import { clashOfBeds, listBeds } from './beds.js';
import { type Setup, isAudible, outputsOf, readSetup, soundOf } from './setup.js';

/** Null while a lab has several, and none has been chosen for this night. */
export function bedOf(lab: string, { bed }: Night): string | null {
  const beds = listBeds(lab);
  return bed !== null && beds.includes(bed) ? bed : beds.length > 1 ? null : (beds.at(0) ?? FIRST_BED);
}

/** Gives the reason where a sound's file cannot be read. */
export function stimulusIn(lab: string, setup: Setup): Stimulus | string {
  try {
    return stimulusOf(outputsOf(lab, setup));
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
}

function openStep(trial: Trial, night: Night, setup: Setup | null): string | null {
  if (night.kind === 'adaptation') return null;
  const { safety, sound, alarm } = tonightsRecord(night);
  if (!safety) return 'Answer the question about epilepsy first.';
  const output = soundOf(setup);
  if (output === null || night.subject === null) return null;
  const isSet = sound !== undefined && keptLevel(trial, night.subject, output)?.levelDb === sound.levelDb;
  if (!isSet) return 'Set the sound level with the sleeper first.';
  return isAudible(setup) && !alarm ? "Check the alarm's sound first." : null;
}

/** The other steps may be left out, and are then named on the night's sheet. */
export function obstacleTo(trial: Trial, night: Night): string | null {
  const { lab } = trial;
  const bed = bedOf(lab, night);
  if (bed === null) return 'Choose the bed first.';
  const setup = readSetup(lab, bed);
  if (!setup && night.kind !== 'rehearsal') return 'Save a set-up first.';
  const stimulus = setup && night.kind === 'visit' ? stimulusIn(lab, setup) : null;
  if (typeof stimulus === 'string') return stimulus;
  const beside = besideOf(trial, night, { bed, takesBed: true });
  return clashOfBeds(lab) ?? hindranceToStart(trial, night, { bed, stimulus, beside }) ?? openStep(trial, night, setup);
}
