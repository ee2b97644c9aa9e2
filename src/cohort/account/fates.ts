/** What became of each night of a trial: what its record says, and for those that it passed on, what this run did. */
import type { HistoryNight, TrialHistory } from '../../trial/history.js';
import { conditionOf } from '../columns.js';
import type { NightOutcome } from '../nights/run.js';
import { hasFailed } from '../nights/survey.js';
import type { Design } from '../statistics/design.js';
import { nameKey } from '../study/draft.js';
import type { StudyNight } from '../study/study.js';

/** A night is `removed` if the study table should have it and does not, and `left-out` if no test takes it. */
export type Fate = HistoryNight['fate'] | 'removed' | 'failed' | 'left-out';

export interface Fated {
  readonly fate: Fate;
  readonly reason: string;
}

export type TrialNight = Omit<HistoryNight, keyof Fated> & Fated;

/** A row of the study table that the record does not know. */
export interface AddedNight extends Fated, Pick<StudyNight, 'subject' | 'night'> {
  readonly condition: string | null;
}

export type Matched = readonly [HistoryNight, StudyNight];

export const isSameName = (a: string, b: string): boolean => a === b || nameKey(a) === nameKey(b);

function whyLeftOut(row: StudyNight, { resolvedPlan: plan, people }: Design): string {
  if (plan.exclude.includes(row.subject)) return 'The plan excludes this person.';
  if (plan.conditions && !plan.conditions.includes(conditionOf(row) ?? '')) return 'Its condition is not compared.';
  if (plan.nights !== 'average' && !plan.nights.includes(row.night)) return `Night ${row.night} is not compared.`;
  if (people.some(({ subject }) => subject === row.subject)) return "It ran another arm's condition.";
  return plan.match ? 'The person has no match, or their group is not compared.' : 'Their group is not compared.';
}

function fateOfRow(row: NightOutcome, design: Design): Fated {
  if (hasFailed(row)) return { fate: 'failed', reason: row.problem };
  if (design.people.some(({ nights }) => nights.includes(row))) return { fate: 'analysed', reason: '' };
  return { fate: 'left-out', reason: whyLeftOut(row, design) };
}

const keyOf = (subject: string, night: string | number | null): string => `${nameKey(subject)}\n${night}`;

/** A row whose condition was edited is no longer the night that was run: it counts as added, and that as removed. */
export function fatesOf(
  history: TrialHistory,
  rows: readonly NightOutcome[],
  design: Design,
): { nights: TrialNight[]; added: AddedNight[]; matched: Matched[] } {
  const matched: Matched[] = [];
  const unclaimed = new Map(rows.map((row) => [keyOf(row.subject, row.night), row]));
  const nights = history.nights.map((night): TrialNight => {
    if (night.fate !== 'analysed') return night;
    const key = keyOf(night.subject, night.night);
    const row = unclaimed.get(key);
    if (!row || !isSameName(conditionOf(row) ?? night.condition, night.condition))
      return { ...night, fate: 'removed', reason: row ? 'Its row names another condition.' : '' };
    unclaimed.delete(key);
    matched.push([night, row]);
    return { ...night, ...fateOfRow(row, design) };
  });
  const added = [...unclaimed.values()].map((row) => ({
    subject: row.subject,
    night: row.night,
    condition: conditionOf(row),
    ...fateOfRow(row, design),
  }));
  return { nights, added, matched };
}
