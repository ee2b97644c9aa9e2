/** The three questions that are asked of one number for each person, with or without columns to allow for. */
import { oneWayAnova, welchAnova } from '../../stats/anova.js';
import { type LinearModel, linearTest } from '../../stats/regression.js';
import { pooledSd } from '../../stats/t-test.js';
import { known } from '../known.js';
import type { StudyPlan } from '../plan.js';
import type { Design } from './design.js';
import type { Columns } from './nuisance.js';
import { type Difference, type Test, change, difference, fTestOf, testOf } from './test.js';

/** Some of the design's people, in the groups that are compared. */
export interface Sample {
  /** For each, their place among the design's people. */
  readonly people: readonly number[];
  /** For each, their group's place among those compared. */
  readonly labels: readonly number[];
  readonly groupCount: number;
  /** Null where there is nothing to allow for. */
  readonly model: LinearModel | null;
}

/** The people of each of its groups. */
export const membersOf = ({ people, labels, groupCount }: Sample): number[][] =>
  Array.from({ length: groupCount }, (_, group) => people.filter((_, i) => labels[i] === group));

/** It tests the first group less the second, or the mean of an only group. */
export function linearModelOf({ labels, groupCount }: Omit<Sample, 'model'>, nuisance: Columns): LinearModel {
  const ones = labels.map(() => 1);
  if (groupCount === 1) return { tested: [ones], nuisance };
  const members = Array.from({ length: groupCount - 1 }, (_, group) => labels.map((label) => Number(label === group)));
  return { tested: members, nuisance: [ones, ...nuisance] };
}

/** @param groups The people of each, by their place among the design's. */
export function sampleFrom(groups: readonly (readonly number[])[], nuisance: Columns = []): Sample {
  const people = groups.flat();
  const sample = { people, labels: groups.flatMap((own, label) => own.map(() => label)), groupCount: groups.length };
  const columns = nuisance.map((column) => people.map((person) => column[person]));
  return { ...sample, model: columns.length > 0 ? linearModelOf(sample, columns) : null };
}

/** @param groups Their places among the plan's. */
export function sampleOf({ plan, people }: Design, groups: readonly number[], nuisance: Columns): Sample {
  const inGroup = (group: number): number[] =>
    [...people.keys()].filter((person) => people[person].group === plan.groups[group]);
  return sampleFrom(groups.map(inGroup), nuisance);
}

/** The values of those who count, by group. @param values One for each of the sample's people, as below. */
export function grouped({ labels, groupCount, model }: Sample, values: readonly number[]): number[][] {
  const counts = (person: number): boolean => model?.nuisance.every((one) => Number.isFinite(one[person])) ?? true;
  return Array.from({ length: groupCount }, (_, group) =>
    known(values.filter((_, person) => labels[person] === group && counts(person))),
  );
}

function adjusted(name: string, values: readonly number[], model: LinearModel, unequalVariances: boolean): Test {
  const { f, dfError, p, estimate } = linearTest(values, model, unequalVariances);
  const t = Math.sign(estimate) * Math.sqrt(f);
  return { ...testOf(name, 't', t, [dfError], p), estimate: { value: estimate, standardError: estimate / t } };
}

const ancovaName = (choice: StudyPlan['test']): string => (choice === 'welch' ? 'ANCOVA with HC3 errors' : 'ANCOVA');

export function twoGroups(sample: Sample, values: readonly number[], choice: StudyPlan['test']): Difference {
  const [first, second] = grouped(sample, values);
  const plain = difference(first, second, choice);
  if (!sample.model || !plain.b) return plain;
  const test = adjusted(ancovaName(choice), values, sample.model, choice === 'welch');
  const size = test.estimate?.value ?? NaN;
  const percentChange = (100 * size) / Math.abs(plain.b.mean);
  return { ...plain, ...test, cohensD: size / pooledSd(plain.a, plain.b), cliffsDelta: NaN, percentChange };
}

export function allGroups(sample: Sample, values: readonly number[], choice: StudyPlan['test']): Test {
  if (sample.model) return fTestOf(ancovaName(choice), linearTest(values, sample.model, choice === 'welch'));
  const groups = grouped(sample, values);
  return choice === 'welch'
    ? fTestOf("Welch's ANOVA", welchAnova(groups))
    : fTestOf('one-way ANOVA', oneWayAnova(groups));
}

/** Differences within people against 0. The only nuisance here is the period. */
export function meanChange(sample: Sample, values: readonly number[]): Difference {
  const plain = change(grouped(sample, values)[0]);
  if (!sample.model) return plain;
  const test = adjusted('t, allowing for period', values, sample.model, false);
  return { ...plain, ...test, cohensD: Number.isNaN(test.p) ? NaN : (test.estimate?.value ?? NaN) / plain.a.sd };
}
