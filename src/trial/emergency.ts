/** One night's condition, for the care of its sleeper. It needs no key, since the keeper may be asleep. */
import { resolve } from 'node:path';
import { messageOf } from '../core/errors.js';
import { earlierAllocation } from './ledger/earlier.js';
import { logElsewhere } from './ledger/elsewhere.js';
import type { Entry } from './ledger/entries.js';
import { LEDGER_FILE, readChain } from './ledger/file.js';
import { fold } from './ledger/fold.js';
import { type Grounds, readTrial, record, tryEntries } from './ledger/ledger.js';
import { type Trial, blankTrial } from './ledger/state.js';
import { visitNight } from './nights.js';
import { allocationOf, findPlace, scheduleOf } from './places.js';

export interface Emergency {
  condition: string;
  /** Where it was logged, if not in the ledger, and any reason to doubt the answer. */
  warnings: string[];
}

/** A damaged file that has nothing to do with the schedule must not stand in the way. */
function trialIn(lab: string): Trial {
  try {
    return readTrial(lab);
  } catch {
    const { entries, faults } = readChain(lab);
    const trial = blankTrial(lab, faults);
    for (const entry of entries.length > 0 ? entries : earlierAllocation(lab)) fold(trial, entry);
    return trial;
  }
}

function log(trial: Trial, entry: Entry): string[] {
  try {
    record(trial.lab, entry, () => [entry]);
    return [];
  } catch (error) {
    const path = logElsewhere(allocationOf(trial).studyId, entry);
    const where =
      path === null
        ? 'No other disk took it either. Write down who asked, when and why, and give that to the keeper.'
        : `It is logged in ${path}, from where this computer will take it in once the ledger can be written.`;
    return [`This unblinding could not be written to the ledger (${messageOf(error)}) ${where}`];
  }
}

/** It answers even if it cannot be logged. A night that was moved tells the condition that it ran. */
export function unblindVisit(
  folder: string,
  id: string,
  visit: number,
  grounds: Required<Pick<Grounds, 'reason'>> & Grounds,
): Emergency {
  const trial = trialIn(resolve(folder));
  const place = findPlace(trial, id, visit);
  const [entry] = tryEntries(trial, grounds, [{ type: 'emergency', subject: place.person.subject, visit }]);
  const doubts = trial.faults.map(
    ({ text }) => `${LEDGER_FILE} has been changed, so this answer may be wrong. ${text}`,
  );
  const warnings = [...log(trial, entry), ...doubts];
  return { condition: scheduleOf(trial)(visitNight(trial, place).began?.ranAs ?? place).name, warnings };
}
