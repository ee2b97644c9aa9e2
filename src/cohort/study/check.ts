/** All that is wrong with a study, so that it can be mended in one go. */
import { existsSync, realpathSync } from 'node:fs';
import { groupedBy } from '../../core/grouped-by.js';
import { isMissing } from '../../formats/table/missing.js';
import { isConditionColumn, isSettingColumn } from '../columns.js';
import { type Draft, type DraftNight, nameKey } from './draft.js';
import { unstimulatedProblems } from './unstimulated.js';

function grouped(nights: readonly DraftNight[], keyOf: (night: DraftNight) => string | null): DraftNight[][] {
  return groupedBy(nights, keyOf).filter(([first]) => keyOf(first) !== null);
}

const places = (nights: readonly DraftNight[]): string => nights.map(({ place }) => place).join(' and ');
const distinct = (names: readonly (string | null)[]): number => new Set(names.map((name) => nameKey(name ?? ''))).size;

function rowProblems(night: DraftNight): string[] {
  const blank = (['subject', 'group', 'night'] as const).filter(
    (role) => night[role] !== null && isMissing(night[role]),
  );
  const absent = (['recording', 'hypnogram', 'electrodes', 'triggerArchive'] as const).filter(
    (role) => night[role] !== null && !existsSync(night[role]),
  );
  return [
    ...[...blank, ...(night.recording === null ? ['recording'] : [])].map((role) => `no ${role} is given`),
    ...absent.map(
      (role) => `the ${role === 'triggerArchive' ? 'trigger archive' : `${role} file`} ${night[role]} is missing`,
    ),
  ].map((problem) => `${night.place}: ${problem}`);
}

const visitOf = ({ subject, night }: DraftNight): string => `${nameKey(subject)}\n${nameKey(night ?? '')}`;

function clashes(nights: readonly DraftNight[]): string[] {
  const duplicates = grouped(nights, visitOf).filter((rows) => rows.length > 1);
  const inTwoGroups = grouped(nights, ({ subject }) => nameKey(subject)).filter(
    (rows) => distinct(rows.map(({ group }) => group)) > 1,
  );
  return [
    ...duplicates.map(
      (rows) =>
        `${places(rows)}: duplicate rows for subject ${rows[0].subject}${rows[0].night === null ? '; tell their nights apart with a night column' : `, night ${rows[0].night}`}`,
    ),
    ...inTwoGroups.map((rows) => `${places(rows)}: subject ${rows[0].subject} is in more than one group`),
  ];
}

function groupsOfOne(nights: readonly DraftNight[]): string[] {
  const groups = grouped(nights, ({ group }) => (group === null || isMissing(group) ? null : nameKey(group)));
  const lone = groups.length > 1 ? groups.filter((rows) => distinct(rows.map(({ subject }) => subject)) === 1) : [];
  return lone.map(
    (rows) => `${places(rows)}: the group ${rows[0].group} has only one subject, and a comparison needs two`,
  );
}

/** One slip of the keys must not turn a column of numbers into categories. */
function textAmongNumbers({ nights, numberIn }: Draft): string[] {
  return [...new Set(nights.flatMap(({ cells }) => Object.keys(cells)))].flatMap((name) => {
    // Conditions may well be 0, 180 and sham.
    if (isConditionColumn(name) || isSettingColumn(name)) return [];
    const given = nights.filter(({ cells }) => !isMissing(cells[name] ?? ''));
    const text = given.filter(({ cells }) => Number.isNaN(numberIn(cells[name])));
    if (2 * text.length >= given.length) return [];
    return text.map(
      ({ place, cells }) =>
        `${place}: "${cells[name]}" is not a number, as the other values of ${name} are; write n/a if it is missing`,
    );
  });
}

export function problemsOf(draft: Draft, compareGroups: boolean): string[] {
  const { nights } = draft;
  const named = nights.filter(({ subject }) => !isMissing(subject));
  if (nights.length === 0) return ['it has a header but no nights'];
  return [
    ...draft.problems,
    ...nights.flatMap(rowProblems),
    ...clashes(named),
    ...unstimulatedProblems(named),
    ...(compareGroups ? groupsOfOne(named) : []),
    ...textAmongNumbers(draft),
  ];
}

/** Likely a slip, though a trial run may do it on purpose. */
export function sharedRecordings(nights: readonly DraftNight[]): string[] {
  return grouped(nights, ({ recording }) => recording && realpathSync(recording))
    .filter((rows) => rows.length > 1)
    .map((rows) => `The same recording stands on ${places(rows)}, so these nights are not independent.`);
}
