/** What the tests allow for: the covariates that the plan names, and the periods of a crossover. */
import { mean } from '../../dsp/descriptive.js';
import { numberOf } from '../columns.js';
import { distinct, knownMean } from '../known.js';
import type { MeasuredNight } from '../nights/run.js';
import type { Design } from './design.js';
import { type Person, covariateOf } from './people.js';
import { type Occasion, type SummedUp, nightsAt } from './values.js';

/** Each has a value for each of the design's people. */
export type Columns = readonly (readonly number[])[];

interface Regressor {
  /** The column or measure that it comes from. Words give one regressor for each level but the first. */
  readonly name: string;
  readonly value: (person: Person, night: MeasuredNight) => number;
}

function regressorsOf(name: string, { people }: Design, measures: readonly SummedUp[]): Regressor[] {
  const nights = people.flatMap((person) => person.nights);
  if (!(name in nights[0].covariates)) {
    const measure = measures.find(({ quantity }) => quantity.name === name);
    return measure ? [{ name, value: (_, night) => measure.ofNight(night) }] : [];
  }
  // A trait is often written on one of a person's rows only.
  const cell = (person: Person, night: MeasuredNight): unknown => night.covariates[name] ?? covariateOf(person, name);
  const levels = distinct(nights.map(({ covariates }) => covariates[name]).filter((one) => typeof one === 'string'));
  if (levels.length === 0)
    return [{ name, value: (person, night) => numberOf(night.covariates[name] ?? covariateOf(person, name)) }];
  return levels.slice(1).map((level) => ({
    name,
    value: (person, night) => (cell(person, night) === null ? NaN : Number(cell(person, night) === level)),
  }));
}

/** The covariates of the plan's `adjust`. A measure is never adjusted for itself. */
export class Adjustment {
  private readonly regressors: readonly Regressor[];

  constructor(
    private readonly design: Design,
    measures: readonly SummedUp[],
  ) {
    this.regressors = design.plan.adjust.flatMap((name) => regressorsOf(name, design, measures));
  }

  ofNight(tested: string, person: Person, night: MeasuredNight): number[] {
    return this.besides(tested).map(({ value }) => value(person, night));
  }

  /** For a change, the mean of all the person's nights. @param factor A column that the model has already. */
  ofPeople(tested: string, { night: level, baseline }: Occasion, factor?: string): Columns {
    return this.besides(tested, factor).map(({ value }) =>
      this.design.people.map((person) =>
        knownMean(nightsAt(this.design, person, baseline === null ? level : null).map((one) => value(person, one))),
      ),
    );
  }

  private besides(...names: (string | undefined)[]): Regressor[] {
    return this.regressors.filter(({ name }) => !names.includes(name));
  }
}

/**
 * How much of each period is in each person's difference between two sets of their nights. With two periods this only
 * tells the orders apart, which makes a test of the mean difference the two-sample test of period differences.
 */
export function periodColumns(
  { trial, people }: Design,
  first: (person: Person) => readonly MeasuredNight[],
  second: (person: Person) => readonly MeasuredNight[],
): Columns {
  if (trial?.kind !== 'crossover' || trial.isConfounded) return [];
  const periods = distinct([...trial.periods.values()]);
  // A night that has no period counts as the mean of them all.
  const shareOf = (night: MeasuredNight, period: number): number =>
    trial.periods.has(night) ? Number(trial.periods.get(night) === period) : 1 / periods.length;
  return periods
    .map((period) => {
      const share = (nights: readonly MeasuredNight[]): number => mean(nights.map((night) => shareOf(night, period)));
      return people.map((person) => share(first(person)) - share(second(person)));
    })
    .filter((column) => column.some((value) => Math.abs(value) > 0));
}

/** The same for the change that an occasion stands for. */
export function periodsIn(design: Design, { night: level, baseline }: Occasion): Columns {
  if (baseline === null) return [];
  const at = (which: string | null) => (person: Person) => nightsAt(design, person, which);
  return periodColumns(design, at(level), at(baseline));
}
