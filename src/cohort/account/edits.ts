/** What has been changed in an unblinded study's folder, where the ledger does not see it. */
import { existsSync } from 'node:fs';
import { columnKey } from '../../formats/table.js';
import { formatCell } from '../../formats/tsv.js';
import { changesBetween, digestsAt } from '../../trial/digests.js';
import type { HistoryNight } from '../../trial/history.js';
import type { LateChange } from '../../trial/late-changes.js';
import { isConditionColumn } from '../columns.js';
import { distinct } from '../known.js';
import { GROUP_NAMES } from '../study/draft.js';
import type { StudyNight } from '../study/study.js';
import { type Matched, isSameName } from './fates.js';

type Written = NonNullable<HistoryNight['row']>;

function editsOf({ cells, ...digests }: Written, { covariates, recording, hypnogram }: StudyNight): string[] {
  const values = Object.entries(covariates).flatMap(([name, value]) => {
    if (!Object.hasOwn(cells, name)) return [];
    const [before, now] = [cells[name], formatCell(value)];
    const isSame = isSameName(before, now) || Number(before) === value;
    return isSame ? [] : `In the study table, ${name} went from ${before} to ${now}.`;
  });
  // The results of a study's shards can be joined where its nights are not.
  return [...values, ...(existsSync(recording) ? changesBetween(digests, digestsAt(recording, hypnogram)) : [])];
}

function columnEdits(written: readonly string[], present: readonly string[]): string[] {
  const added = present.filter((name) => !written.includes(name) && !isConditionColumn(name));
  // A stratum of this name is read as the group, and not as a column.
  const removed = written.filter((name) => !present.includes(name) && !GROUP_NAMES.includes(columnKey(name)));
  return [
    ...added.map((name) => `The column ${name} was added to the study table.`),
    ...removed.map((name) => `The column ${name} was taken out of the study table.`),
  ];
}

export function editsSinceUnblinding(matched: readonly Matched[]): LateChange[] {
  const found = (texts: readonly string[], subject: string | null, visit: number | null): LateChange[] =>
    texts.map((text) => ({ subject, visit, text, utc: null, by: '', reason: '', afterUnblinding: true }));
  const known = matched.flatMap(([{ subject, visit, row: written }, row]) =>
    written ? { subject, visit, written, row } : [],
  );
  const columns = columnEdits(
    distinct(known.flatMap(({ written }) => Object.keys(written.cells))),
    distinct(known.flatMap(({ row }) => Object.keys(row.covariates))),
  );
  return [
    ...known.flatMap(({ subject, visit, written, row }) => found(editsOf(written, row), subject, visit)),
    ...found(columns, null, null),
  ];
}
