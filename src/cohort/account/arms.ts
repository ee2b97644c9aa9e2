/** Keeps a parallel trial parallel. One person with the conditions of two arms would make its table a crossover's. */
import type { TrialHistory } from '../../trial/history.js';
import { conditionOf } from '../columns.js';
import { distinct } from '../known.js';
import { peopleOf } from '../statistics/people.js';
import type { MeasuredNight } from '../nights/run.js';
import { isSameName } from './fates.js';

/** Such a person stays in the arm that they were allocated to, or if they never had it, in that of their first night. */
export function nightsOutsideArms(history: TrialHistory | null, nights: readonly MeasuredNight[]): MeasuredNight[] {
  if (history?.design !== 'parallel') return [];
  const armOf = (night: MeasuredNight): string | undefined =>
    history.conditions.find(({ name }) => isSameName(name, conditionOf(night) ?? ''))?.name;
  return peopleOf(nights.filter(armOf)).flatMap((person) => {
    const had = distinct(person.nights.toSorted((a, b) => Number(a.night) - Number(b.night)).map(armOf));
    if (had.length === 1) return [];
    const allocated = history.people.find(({ subject }) => isSameName(subject, person.subject))?.sequence[0];
    const arm = had.includes(allocated) ? allocated : had[0];
    return person.nights.filter((night) => armOf(night) !== arm);
  });
}
