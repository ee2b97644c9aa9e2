/** What the `condition` column makes of a study: a crossover, parallel arms, or nothing. */
import { counted, listed } from '../../core/wording.js';
import { isConfounded } from '../../stats/crossover.js';
import { conditionOf, conditionsIn } from '../columns.js';
import { distinct } from '../known.js';
import type { MeasuredNight } from '../nights/run.js';
import type { PlanFile } from '../plan.js';
import { nightTitle } from '../study/title.js';
import { inVisitOrder, referenceFirst } from './levels.js';
import { type Person, peopleOf } from './people.js';

export interface TrialDesign {
  /** In a crossover people have several conditions, and in a parallel trial one each. */
  readonly kind: 'crossover' | 'parallel';
  /** The reference first. */
  readonly conditions: readonly string[];
  /** Of a crossover: each night's place among the visits, from 0. */
  readonly periods: ReadonlyMap<MeasuredNight, number>;
  /** Its periods cannot be told from its conditions. */
  readonly isConfounded: boolean;
}

interface Arranged {
  readonly trial: TrialDesign | null;
  readonly people: readonly Person[];
  readonly warnings: readonly string[];
}

const REFERENCE_CONDITION = /^(sham|placebo|control|ct?rl|none$|no\b|no[-_]?stim|off$|base|0$)/i;
/** Past this share in one order, little is left from which to learn the effect of the period. */
const LOPSIDED_SHARE = 0.75;

/** Labels that recur are the periods. Others, such as dates, only put each person's nights in order. */
function periodsOf(people: readonly Person[], asked: PlanFile['nights']): Map<MeasuredNight, number> {
  const labelsIn = (nights: readonly MeasuredNight[]): string[] =>
    Array.isArray(asked) ? asked : inVisitOrder(distinct(nights.map(({ night }) => night)));
  const all = labelsIn(people.flatMap(({ nights }) => nights));
  const recur =
    all.every((label) => /^\D*\d{1,2}$/.test(label)) ||
    all.length <= Math.max(...people.map(({ nights }) => nights.length));
  return new Map(
    people.flatMap(({ nights }) =>
      nights.map((night) => [night, (recur ? all : labelsIn(nights)).indexOf(night.night)] as const),
    ),
  );
}

/** A visit such as an adaptation night, at which everyone has a condition that occurs at no other. */
function runInNights(periods: ReadonlyMap<MeasuredNight, number>): MeasuredNight[] {
  const nights = [...periods.keys()];
  const visits = distinct([...periods.values()]).map((period) => nights.filter((one) => periods.get(one) === period));
  if (!visits.some((own) => conditionsIn(own).length > 1)) return [];
  return visits
    .filter((own) => {
      const [held, elsewhere] = [conditionsIn(own), conditionsIn(nights.filter((night) => !own.includes(night)))];
      return held.length === 1 && own.length > 1 && !elsewhere.includes(held[0]);
    })
    .flat();
}

/** The condition of the first period. For someone who missed it, the only one that their other nights leave open. */
function orderOf({ nights }: Person, { conditions, periods }: TrialDesign): string | null {
  const firstPeriod = Math.min(...periods.values());
  const first = nights.find((night) => periods.get(night) === firstPeriod);
  if (first) return conditionOf(first);
  const open = conditions.filter((condition) => !conditionsIn(nights).includes(condition));
  return open.length === 1 ? open[0] : null;
}

function balanceWarnings(people: readonly Person[], { conditions, isConfounded }: TrialDesign): string[] {
  const counts = conditions.map((condition) => people.filter(({ order }) => order === condition).length);
  const tally = listed(conditions.map((condition, i) => `${counts[i]} began with ${condition}`));
  const incomplete = people.filter(({ nights }) => conditionsIn(nights).length < conditions.length);
  return [
    isConfounded &&
      `Order and condition are confounded: ${tally}. An effect of the condition cannot be told from one of the visit, such as practice or getting used to the lab.`,
    !isConfounded &&
      Math.max(...counts) > LOPSIDED_SHARE * people.length &&
      `Order and condition are partly confounded: ${tally}. The tests allow for the period, but lose power by it.`,
    incomplete.length > 0 &&
      `${counted(incomplete.length, 'person lacks', 'people lack')} a condition (${listed(incomplete.map(({ subject }) => subject))}). Their other nights stay in the crossover's model, but not in its maps of change.`,
  ].flatMap((warning) => warning || []);
}

/** As when a night was excluded, or was moved to the person who really slept it. */
function irregularWarnings(people: readonly Person[], { conditions, periods }: TrialDesign): string[] {
  const repeats = people.flatMap(({ subject, nights }) => {
    const had = conditionsIn(nights);
    const again = had.filter((condition) => nights.filter((night) => conditionOf(night) === condition).length > 1);
    return had.length < conditions.length && again.length > 0 ? `${subject} (${listed(again)})` : [];
  });
  const firstPeriod = Math.min(...periods.values());
  const late = people.filter(({ nights }) => nights.every((night) => periods.get(night) !== firstPeriod));
  return [
    repeats.length > 0 &&
      `${counted(repeats.length, 'person has', 'people have')} a condition more than once, and not all of the others: ${listed(repeats)}. The model takes each night in its own period, and the maps and figures take their mean.`,
    late.length > 0 &&
      `${counted(late.length, 'person has', 'people have')} no night in the first period: ${listed(late.map(({ subject }) => subject))}. Their nights keep their own periods, and where only one condition is missing it counts as their first.`,
  ].flatMap((warning) => warning || []);
}

function crossover(nights: MeasuredNight[], conditions: string[], all: TrialDesign['periods']): Arranged {
  const periods = new Map([...all].filter(([night]) => nights.includes(night)));
  const visits = [...periods].map(([night, period]) => ({
    condition: conditions.indexOf(conditionOf(night) ?? ''),
    period,
  }));
  const trial: TrialDesign = { kind: 'crossover', conditions, periods, isConfounded: isConfounded(visits) };
  const people = peopleOf(nights).map((person) => ({ ...person, order: orderOf(person, trial) }));
  return { trial, people, warnings: [...balanceWarnings(people, trial), ...irregularWarnings(people, trial)] };
}

/** Where there are no other groups to compare, the arms are the groups. */
function parallel(people: readonly Person[], treated: readonly MeasuredNight[], conditions: string[]): Arranged {
  const hasGroups = distinct(people.map(({ group }) => group)).length > 1;
  const armed = people.flatMap((person) =>
    conditionsIn(person.nights.filter((night) => treated.includes(night))).map((arm) => ({
      ...person,
      arm,
      group: hasGroups ? person.group : arm,
    })),
  );
  const armless = people.filter(({ subject }) => !armed.some((person) => person.subject === subject));
  return {
    trial: { kind: 'parallel', conditions, periods: new Map(), isConfounded: false },
    people: armed,
    warnings:
      armless.length > 0
        ? [`People in none of the conditions are left out of the tests: ${listed(armless.map((one) => one.subject))}.`]
        : [],
  };
}

export function arrangeTrial(people: readonly Person[], file: PlanFile): Arranged {
  const nights = people.flatMap((person) => person.nights);
  const none = { trial: null, people, warnings: [] };
  if (file.conditions === null || conditionsIn(nights).length < 2) return none;
  const periods = periodsOf(people, file.nights);
  const runIn = file.conditions ? [] : runInNights(periods);
  const offered = conditionsIn(nights.filter((night) => !runIn.includes(night)));
  const conditions =
    file.conditions?.filter((one) => offered.includes(one)) ?? referenceFirst(offered, REFERENCE_CONDITION);
  if (conditions.length < 2) return { ...none, warnings: ['Fewer than two conditions are left, so none is compared.'] };
  const treated = nights.filter((night) => conditions.includes(conditionOf(night) ?? ''));
  if (peopleOf(treated).every((person) => conditionsIn(person.nights).length === 1))
    return parallel(people, treated, conditions);
  const arranged = crossover(treated, conditions, periods);
  const others = nights.filter((night) => !treated.includes(night));
  const leftOut = `Nights in none of the crossover's conditions (${listed(conditions)}) are left out of the tests: ${listed(others.map(nightTitle), 6)}.`;
  return { ...arranged, warnings: [...arranged.warnings, ...(others.length > 0 ? [leftOut] : [])] };
}
