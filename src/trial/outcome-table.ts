/** Outcomes from a spreadsheet: a row for each visit, and a column for each outcome. All are entered, or none. */
import { InputError } from '../core/errors.js';
import { counted, listed } from '../core/wording.js';
import { type InputTable, columnKey, columnOf, numberIn, readTable } from '../formats/table.js';
import { isMissing } from '../formats/table/missing.js';
import type { Row } from '../formats/table/row.js';
import type { Draft } from './ledger/entries.js';
import { type Grounds, ofNight, readTrial, record, tryEntries } from './ledger/ledger.js';
import type { Night, OutcomeValue, Trial } from './ledger/state.js';
import { listVisits, titleOf, visitNight } from './nights.js';
import { changedOutcomes, notANumber, outcomeNames, primaryName, typedOutcome } from './outcomes.js';
import { allocationOf, findPerson, findPlace } from './places.js';

const SUBJECT = ['subject', 'subject id', 'participant', 'participant id', 'person', 'id'];
const VISIT = ['visit', 'night', 'session'];
const MOST_FAULTS_SHOWN = 10;

export interface ImportedOutcomes {
  /** How many values were new, and how many took the place of another. */
  readonly added: number;
  readonly changed: number;
  /** What was done, and what the table was taken for, in sentences. */
  readonly remarks: readonly string[];
  /** Whether the study's report will flag it, since the data had been frozen. */
  readonly isLate: boolean;
}

export interface ImportOptions extends Grounds {
  /** Lets a value take the place of another that was entered before. */
  readonly replace?: boolean;
  /** What errors call the table, if not its path. */
  readonly name?: string;
}

interface Layout {
  readonly subject: number;
  /** -1 if each row holds for all of a person's visits, as an age does. */
  readonly visit: number;
  /** A column `hasNumbers` if any of its cells is one, wherever that stands. */
  readonly outcomes: readonly (readonly [name: string, column: number, hasNumbers: boolean])[];
}

function layoutOf(trial: Trial, table: InputTable): Layout {
  const { path, header } = table;
  const subject = columnOf(table, ...SUBJECT);
  const visit = columnOf(table, ...VISIT);
  if (subject < 0) throw new InputError(path, 'it has no column of IDs', 'Call that column "subject".');
  const known = [...outcomeNames(listVisits(trial)), primaryName(trial) ?? ''];
  const outcomes = header.flatMap((given, column) => {
    if (column === subject || column === visit) return [];
    if (given === '')
      throw new InputError(path, `column ${column + 1} has values and no name`, 'Name it, or remove it.');
    const plain = (name: string): string => name.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ');
    const hasNumbers = table.rows.some(({ cells }) => !Number.isNaN(numberIn(cells[column], table.decimalMark)));
    return [[known.find((name) => plain(name) === plain(given)) ?? given, column, hasNumbers] as const];
  });
  if (outcomes.length === 0) throw new InputError(path, 'it has no column of outcomes', 'Add one, such as "recall".');
  const twice = outcomes.find(
    ([name], index) => outcomes.findIndex(([other]) => columnKey(other) === columnKey(name)) < index,
  );
  if (twice)
    throw new InputError(
      path,
      `the column "${twice[0]}" would be taken for another`,
      'Give each a name of its own, outside any brackets.',
    );
  return { subject, visit, outcomes };
}

function nightsOf(trial: Trial, { cells }: Row, layout: Layout): Night[] {
  const id = cells[layout.subject];
  if (id === '') throw new InputError('this row', 'it has no ID', 'Give it one, or remove it.');
  if (layout.visit < 0) {
    const person = findPerson(trial, id);
    return listVisits(trial).filter(({ subject }) => subject === person.subject);
  }
  const visit = numberIn(cells[layout.visit].replace(/^(visit|night|session|ses|v)[\s_-]*/i, ''));
  if (Number.isNaN(visit))
    throw new InputError(id, `its visit is "${cells[layout.visit]}"`, 'Give its number, from 1.');
  return [visitNight(trial, findPlace(trial, id, visit))];
}

function valuesOf(
  { decimalMark }: InputTable,
  { cells }: Row,
  { outcomes }: Layout,
): Record<string, OutcomeValue | null> {
  const given = outcomes.filter(([, column]) => !isMissing(cells[column]));
  return Object.fromEntries(
    given.map(([name, column, hasNumbers]) => {
      const number = numberIn(cells[column], decimalMark);
      const value = Number.isNaN(number) ? typedOutcome(name, cells[column]) : number;
      if (hasNumbers && typeof value === 'string') throw notANumber(name, value);
      return [name, value];
    }),
  );
}

/** Tries every row on a trial that is then thrown away, so that all the faults are told at once. */
function draftsOf(trial: Trial, table: InputTable, options: ImportOptions): ImportedOutcomes & { drafts: Draft[] } {
  const layout = layoutOf(trial, table);
  const lines = new Map<string, number>();
  const drafts: Draft[] = [];
  const faults: string[] = [];
  const counts = { added: 0, changed: 0 };
  const take = (row: Row, night: Night): void => {
    const title = titleOf(night);
    if (lines.has(title))
      throw new InputError(title, `it stands on line ${lines.get(title)} too`, 'Keep one of the two.');
    lines.set(title, row.line);
    const values = changedOutcomes(night, valuesOf(table, row, layout));
    const replaced = Object.keys(values).filter((name) => night.outcomes.has(name));
    if (replaced.length > 0 && !options.replace) {
      const problem = `its ${replaced[0]} is ${night.outcomes.get(replaced[0])} already, not ${values[replaced[0]]}`;
      throw new InputError(title, problem, 'Correct the table, or ask for values to be replaced.');
    }
    if (Object.keys(values).length > 0)
      drafts.push(...tryEntries(trial, options, ofNight(trial, night, { type: 'outcomes', values })));
    counts.changed += replaced.length;
    counts.added += Object.keys(values).length - replaced.length;
  };
  for (const row of table.rows) {
    try {
      for (const night of nightsOf(trial, row, layout)) take(row, night);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(
        `Line ${row.line}: ${error.subject === trial.lab ? `${error.problem}. ${error.remedy}` : error.message}`,
      );
    }
  }
  if (faults.length > 0) {
    const problem = `nothing was entered, since ${counted(faults.length, 'row is', 'rows are')} wrong`;
    throw new InputError(table.path, problem, `\n${faults.slice(0, MOST_FAULTS_SHOWN).join('\n')}`);
  }
  const forAll = layout.visit < 0 && allocationOf(trial).visitCount > 1;
  const remarks = [
    `Entered ${counted(counts.added, 'new value')} and replaced ${counts.changed}, of ${listed(layout.outcomes.map(([name]) => name))}.`,
    ...(forAll ? ['The table has no column "visit", so each row was entered for all of that person\'s visits.'] : []),
    ...(layout.visit >= 0 && columnKey(table.header[layout.visit]) !== 'visit'
      ? [`The column "${table.header[layout.visit]}" was taken for the number of the visit.`]
      : []),
  ];
  return { ...counts, remarks, isLate: drafts.length > 0 && trial.frozen !== null, drafts };
}

/** Enters a table's outcomes in a lab's ledger. An empty cell leaves what was entered before. */
export async function importOutcomes(
  folder: string,
  path: string,
  options: ImportOptions = {},
): Promise<ImportedOutcomes> {
  allocationOf(readTrial(folder));
  const read = await readTable(path, { headerHints: [...SUBJECT, ...VISIT] }).catch((error: unknown) => {
    throw error instanceof InputError ? new InputError(options.name ?? path, error.problem, error.remedy) : error;
  });
  const table = { ...read, path: options.name ?? path };
  let imported: ImportedOutcomes = { added: 0, changed: 0, remarks: [], isLate: false };
  record(folder, options, () => {
    const { drafts, ...told } = draftsOf(readTrial(folder), table, options);
    imported = told;
    return drafts;
  });
  return imported;
}
