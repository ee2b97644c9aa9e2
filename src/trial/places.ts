/** Who is in a trial, and which condition each of their visits has. */
import { join } from 'node:path';
import { InputError } from '../core/errors.js';
import { groupedBy } from '../core/grouped-by.js';
import { counted, listed } from '../core/wording.js';
import type { Protocol } from '../protocol/schema.js';
import { withFilesFrom } from './condition-files.js';
import { LEDGER_FILE } from './ledger/file.js';
import type { Person, Place, Trial } from './ledger/state.js';
import { type Sequence, StratumSchedule, sequencesOf } from './schedule.js';
import type { OpenedAllocation } from './sealed-allocation.js';
import { personCalled } from './subjects.js';

export type StoredCondition = OpenedAllocation['conditions'][number];

export function allocationOf({ allocation, lab, faults }: Trial): OpenedAllocation {
  if (allocation) return allocation;
  if (faults.length > 0)
    throw new InputError(join(lab, LEDGER_FILE), 'its allocation is gone', 'Restore it from a backup.');
  throw new InputError(lab, 'it has no trial', "Name the lab's folder, and allocate its people first.");
}

export function findPerson(trial: Trial, id: string): Person {
  allocationOf(trial);
  const person = personCalled(trial.people, id.trim());
  if (person) return person;
  const known = listed(trial.people.map(({ subject }) => subject));
  const problem = `nobody called "${id.slice(0, 60)}" is allocated; there are ${known}`;
  throw new InputError(trial.lab, problem, 'Check the ID, or add the person to the allocation.');
}

export function findPlace(trial: Trial, id: string, visit: number): Place {
  const person = findPerson(trial, id);
  const { visitCount } = allocationOf(trial);
  if (Number.isInteger(visit) && visit >= 1 && visit <= visitCount) return { person, visit };
  const problem = `there is no visit ${visit}, as each person has ${counted(visitCount, 'visit')}`;
  throw new InputError(trial.lab, problem, 'Count the visits from 1.');
}

export const balancedSet = ({ design, conditions, visitCount }: OpenedAllocation): Sequence[] =>
  sequencesOf(design, conditions.length, visitCount);

/** Gives the function that tells the condition of a place. */
export function scheduleOf(trial: Trial): (place: Place) => StoredCondition {
  const allocation = allocationOf(trial);
  const strata = new Map<string, StratumSchedule>();
  const sequences = new Map<Person, Sequence>();
  const stratumOf = ({ levels }: Person): string => levels.join(':');
  for (const people of trial.intakes.flatMap((intake) => groupedBy(intake, stratumOf))) {
    const name = stratumOf(people[0]);
    const stratum =
      strata.get(name) ?? new StratumSchedule(balancedSet(allocation), allocation.seed, name, allocation.places);
    strata.set(name, stratum);
    stratum.take(people.length).forEach((sequence, index) => sequences.set(people[index], sequence));
  }
  return ({ person, visit }) => allocation.conditions[sequences.get(person)?.[visit - 1] ?? -1];
}

/** The protocol of a place's condition. It goes to a concealed night, and nowhere else. */
export function protocolAt(trial: Trial, place: Place): Protocol {
  return withFilesFrom(trial.lab, scheduleOf(trial)(place).protocol);
}
