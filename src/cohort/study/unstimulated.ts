/** The column that names a person's night without stimuli, which is no night of the study. */
import { existsSync, realpathSync } from 'node:fs';
import { archiveFolder } from '../../input/open.js';
import { distinct } from '../known.js';
import { isMissing } from '../../formats/table/missing.js';
import { type DraftNight, nameKey } from './draft.js';
import { locate } from './paths.js';

/** Earlier tables could have an outcome of this name, such as the recall of items that were not cued. */
export function holdsValues(cells: readonly string[], folder: string, numberIn: (cell: string) => number): boolean {
  const given = cells.filter((cell) => !isMissing(cell));
  const isValue = (cell: string): boolean =>
    (!Number.isNaN(numberIn(cell)) || /^(y(es)?|no?|true|false)$/i.test(cell)) &&
    !existsSync(locate(cell, folder).path);
  return 2 * given.filter(isValue).length > given.length;
}

/** An archive is the same whether its folder or a file in it is named. */
const identityOf = (path?: string | null): string | null =>
  path && existsSync(path) ? realpathSync(archiveFolder(path) ?? path) : null;

export function unstimulatedProblems(nights: readonly DraftNight[]): string[] {
  if (!nights.some(({ unstimulated }) => unstimulated)) return [];
  const rows = nights.map((night) => ({
    ...night,
    person: nameKey(night.subject),
    own: identityOf(night.recording),
    named: identityOf(night.unstimulated),
  }));
  const problems = rows.flatMap(({ place, subject, person, unstimulated, named }) => {
    if (!unstimulated) return [];
    if (named === null) return `${place}: the unstimulated night ${unstimulated} is missing`;
    const inStudy = rows.find(({ own }) => own === named);
    if (inStudy) return `${place}: the unstimulated night is the recording of ${inStudy.place}; name another, or n/a`;
    const first = rows.find((row) => row.named !== null && (row.named === named || row.person === person));
    if (first?.person !== person)
      return `${first?.place} and ${place}: one unstimulated night is given for two people, ${first?.subject} and ${subject}`;
    return first.named === named ? [] : `${first.place} and ${place}: subject ${subject} has two unstimulated nights`;
  });
  return distinct(problems);
}
