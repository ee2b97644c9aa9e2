/** Ends a trial's blinding: open copies of its nights, the study table that names their conditions, and its history. */
import { writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { dayOf } from '../core/clock.js';
import { claimFolder } from '../core/destination.js';
import { InputError, fileError } from '../core/errors.js';
import { optionName } from '../core/option-name.js';
import { counted, listed } from '../core/wording.js';
import { type Cell, tsvTable } from '../formats/tsv.js';
import { auditOf } from './audit.js';
import { type Openings, historyOf, orderSlept, placeOf, valueColumns } from './chronicle.js';
import { digestsOf } from './digests.js';
import { type TrialHistory, saveHistory } from './history.js';
import { checkKey } from './key.js';
import { concerning } from './late-changes.js';
import { readTrial, record, tryEntries } from './ledger/ledger.js';
import { type Night, type Trial, logOf } from './ledger/state.js';
import { listVisits } from './nights.js';
import { type Opened, openNight } from './opening.js';
import { allocationOf, findPerson, scheduleOf } from './places.js';
import { standingOf } from './progress.js';
import { saveSealedPlan } from './sealed-plan.js';

export interface UnblindOptions {
  /** Who unblinds, and why. */
  readonly by: string;
  readonly reason: string;
  /** What errors call the key, such as its file. */
  readonly keyName?: string;
  readonly onProgress?: (step: string) => void;
}

export interface Unblinded {
  /** The path of study.tsv. */
  readonly table: string;
  /** How many rows it has. */
  readonly nights: number;
  readonly warnings: readonly string[];
}

const nameOf = ({ subject, visit }: Pick<Night, 'subject' | 'visit'>): string =>
  visit === null ? `${subject}'s adaptation night` : `${subject} visit ${visit}`;

/** The visits that stay in the study, and the last adaptation night of each person who has one of those. */
function nightsToOpen(trial: Trial): Night[] {
  const counts = (night: Night): boolean => night.began !== null && standingOf(trial, night) === null;
  const visits = listVisits(trial).filter(counts);
  const adaptations = trial.slept.filter((night) => night.kind === 'adaptation' && counts(night));
  const people = new Set(visits.map(({ subject }) => subject));
  return [...visits, ...[...people].flatMap((id) => adaptations.findLast(({ subject }) => subject === id) ?? [])];
}

function studyTable(trial: Trial, openings: Openings, out: string): { header: string[]; rows: Cell[][] } {
  const conditionOf = scheduleOf(trial);
  const inTable = (path?: string | null): Cell => path && relative(out, path).replaceAll('\\', '/');
  const opened = [...openings].filter((pair): pair is [Night, Opened] => !(pair[1] instanceof InputError));
  const adaptations = new Map(
    opened.flatMap(([{ kind, subject }, { archive }]) => (kind === 'visit' ? [] : [[subject, archive]])),
  );
  const visits = opened.filter(([{ kind }]) => kind === 'visit');
  const { names, cellsOf } = valueColumns(trial);
  const rows = visits.map(([night, { archive, scoring }]) => {
    const person = findPerson(trial, night.subject ?? '');
    const order = orderSlept(trial, night) ?? 0;
    const own = [person.subject, order, conditionOf(placeOf(trial, night)).name, inTable(archive), inTable(scoring)];
    const unstimulated = adaptations.size > 0 ? [inTable(adaptations.get(person.subject))] : [];
    const cells = [...own, ...cellsOf(night), ...unstimulated];
    return { cells, person: trial.people.indexOf(person), order };
  });
  return {
    header: [
      ...['subject', 'night', 'condition', 'recording', 'hypnogram'],
      ...names,
      ...(adaptations.size > 0 ? ['unstimulated'] : []),
    ],
    rows: rows.sort((a, b) => a.person - b.person || a.order - b.order).map(({ cells }) => cells),
  };
}

function warningsOf(trial: Trial, openings: Openings, { nights, lateChanges }: TrialHistory): string[] {
  const early = logOf(trial, 'emergency')
    .filter(({ stage }) => stage !== 'unblinded')
    .map(
      (logged) =>
        `${nameOf(concerning(logged))} was unblinded early, on ${dayOf(logged.entry.utc)} by ${logged.entry.by}.`,
    );
  const ofNights = [...openings].flatMap(([night, opened]) =>
    opened instanceof InputError
      ? `${nameOf(night)} is left out. ${opened.message}`
      : opened.warnings.map((text) => `${nameOf(night)}: ${text}`),
  );
  const due = nights.filter(({ fate }) => fate === 'due').map(nameOf);
  const isLost = (night: Night): boolean =>
    standingOf(trial, night) === null && (!night.began || openings.get(night) instanceof InputError);
  const unused = listVisits(trial)
    .filter((night) => night.outcomes.size > 0 && isLost(night))
    .map(nameOf);
  const others = [
    due.length > 0 && `No night was recorded for ${listed(due)}.`,
    unused.length > 0 && `The outcomes of ${listed(unused)} are not in the table, which has a row for each night.`,
    lateChanges.length > 0 &&
      `There ${lateChanges.length === 1 ? 'is' : 'are'} ${counted(lateChanges.length, 'change')} since the data were frozen, which the report will list.`,
  ];
  return [...early, ...ofNights, ...others.filter((text) => typeof text === 'string'), ...auditOf(trial)];
}

/**
 * The lab's folder stays concealed, and its data are frozen if they were not yet. A night that cannot be opened is left
 * out with a warning, and costs no other.
 */
export async function unblind(folder: string, key: string, out: string, options: UnblindOptions): Promise<Unblinded> {
  const before = readTrial(folder);
  checkKey(key, allocationOf(before), options.keyName);
  // No folder is made for an unblinding that is refused, and none is logged that has no folder.
  tryEntries(before, options, [{ type: 'unblinded', digests: null }]);
  claimFolder(out, false, `Choose another ${optionName('out', '--out')}.`);
  const trial = record(folder, options, (now) => [{ type: 'unblinded', digests: digestsOf(now) }]);

  const conditionOf = scheduleOf(trial);
  const nights = nightsToOpen(trial);
  const openings = new Map<Night, Opened | InputError>();
  for (const night of nights) {
    options.onProgress?.(`Opening night ${openings.size + 1} of ${nights.length}`);
    const protocol = night.kind === 'visit' ? conditionOf(placeOf(trial, night)).protocol : null;
    openings.set(night, await openNight(trial, night, out, protocol));
  }

  const history = historyOf(trial, openings);
  const { header, rows } = studyTable(trial, openings, out);
  const schedule = history.people.flatMap(({ subject, sequence }) =>
    sequence.map((name, index) => [subject, index + 1, name]),
  );
  const table = join(out, 'study.tsv');
  const { statistics } = allocationOf(trial);
  if (statistics) saveSealedPlan(out, statistics);
  saveHistory(out, history);
  try {
    writeFileSync(join(out, 'schedule.tsv'), tsvTable(['subject', 'night', 'condition'], schedule));
    writeFileSync(table, tsvTable(header, rows));
  } catch (error) {
    throw fileError(out, error);
  }
  return { table, nights: rows.length, warnings: warningsOf(trial, openings, history) };
}
