/**
 * Whether a difference in the ISFS is one of arousals, or of how long and how well people slept. Each check repeats a
 * comparison in another way. None is a finding of its own, so none is corrected.
 */
import { MATCHED_MINUTES } from '../../analysis/isfs/matched.js';
import { STUDY_CURVES, STUDY_VALUES } from '../../analysis/measures.js';
import { distinct } from '../known.js';
import { type Sample, meanChange, membersOf, sampleOf, twoGroups } from './contrasts.js';
import { placedCurves } from './curves.js';
import type { Design } from './design.js';
import { Adjustment, type Columns, periodsIn } from './nuisance.js';
import { treatedAlike } from './responses/treated-alike.js';
import { SLEEP_MATCHING, pairsAlike } from './sleep-matching.js';
import type { Difference } from './test.js';
import {
  MEAN_OF_NIGHTS,
  MeasureValues,
  type Occasion,
  type SummedUp,
  groupPairs,
  occasionsOf,
  sumUp,
} from './values.js';

export const CHECKS = [
  'plain',
  'masked',
  'arousal_index',
  'masked_share',
  'allowing_for_arousals',
  'equal_n2',
  'matched_sleep',
] as const;
export type Check = (typeof CHECKS)[number];

export interface CheckedContrast {
  /** Two for their difference, and one for its change between nights or conditions. */
  readonly groups: readonly string[];
  readonly occasion: Occasion;
  /** `masked` and `equal_n2` are of strength, whichever measure is checked. `matched_sleep` needs two groups. */
  readonly tests: Readonly<Record<Exclude<Check, 'matched_sleep'>, Difference>> & {
    readonly matched_sleep?: Difference;
  };
  /** The amount of N2 in `equal_n2`. */
  readonly minutes: number;
}

/** By the measure's name. */
export type IsfsChecks = Readonly<Partial<Record<string, readonly CheckedContrast[]>>>;

interface Contrast {
  /** The study's people, in the groups that this contrast goes by. */
  readonly design: Design;
  readonly groups: readonly number[];
  readonly occasion: Occasion;
}

/** Of the people in each group who have a strength at all. The shortest night would otherwise set the amount for everyone. */
const MIN_REACHING_SHARE = 0.8;

function regrouped(design: Design, groups: string[], groupOf: (person: Design['people'][number]) => string): Design {
  const people = design.people.map((person) => ({ ...person, group: groupOf(person) }));
  return { ...design, people, plan: { ...design.plan, groups, controls: null } };
}

/** Every difference that a finding can be about. */
function contrastsOf(design: Design): Contrast[] {
  const { plan, trial, people } = design;
  const occasions = occasionsOf(design);
  const changes = occasions.filter(({ baseline }) => baseline !== null);
  const hasArmsApart = trial?.kind === 'parallel' && people.some(({ group, arm }) => arm !== group);
  const between = [design, ...(hasArmsApart ? [regrouped(design, [...trial.conditions], ({ arm }) => arm ?? '')] : [])];
  const within = [design, ...(plan.groups.length > 1 ? [regrouped(design, ['all'], () => 'all')] : [])];
  return [
    ...between.flatMap((own) =>
      [...occasions, ...(changes.length > 0 ? [MEAN_OF_NIGHTS] : [])].flatMap((occasion) =>
        groupPairs(own).map((groups) => ({ design: own, groups, occasion })),
      ),
    ),
    ...within.flatMap((own) =>
      changes.flatMap((occasion) => own.plan.groups.map((_, group) => ({ design: own, groups: [group], occasion }))),
    ),
  ];
}

/** The place in `MATCHED_MINUTES` of the most that enough people of each group have; -1 if they have none. */
function commonAmount(rows: readonly (readonly number[])[], sample: Sample): number {
  const groups = membersOf(sample);
  const reaching = (people: number[], bin: number): number =>
    people.filter((one) => Number.isFinite(rows[one]?.[bin])).length;
  return MATCHED_MINUTES.findLastIndex((_, bin) =>
    groups.every((people) => reaching(people, bin) >= Math.max(1, MIN_REACHING_SHARE * reaching(people, 0))),
  );
}

/** Empty for a study that has no masked strength or arousal index, or nothing to compare. */
function checksOf(design: Design, name: string): CheckedContrast[] {
  const summed = (wanted: string): SummedUp[] =>
    STUDY_VALUES.filter((measure) => measure.name === wanted)
      .flatMap((measure) => treatedAlike(design, new MeasureValues(measure, design)))
      .flatMap((values) => (values.isEmpty ? [] : sumUp(values, design).slice(0, 1)));
  const [plain, index, share] = [name, 'arousal_index', 'bout_masked_percent'].map((one) => summed(one).at(0));
  const masked = summed('isfs_strength_masked');
  if (!plain || !index) return [];
  const sleep = SLEEP_MATCHING.measures.flatMap(summed);
  const byMinutes = placedCurves(
    design,
    STUDY_CURVES.filter((curve) => curve.name === 'isfs_strength_by_minutes'),
  ).at(0);
  const adjustment = new Adjustment(design, design.plan.adjust.flatMap(summed));
  const checked = contrastsOf(design).map(({ design: own, groups, occasion }): CheckedContrast => {
    const isBetween = groups.length > 1;
    const nuisance = [...periodsIn(design, occasion), ...(isBetween ? adjustment.ofPeople(name, occasion) : [])];
    const test = (all: readonly number[] = [], columns: Columns = nuisance): Difference => {
      const sample = sampleOf(own, groups, columns);
      const values = sample.people.map((person) => all[person] ?? NaN);
      return isBetween ? twoGroups(sample, values, design.plan.test) : meanChange(sample, values);
    };
    const sample = sampleOf(own, groups, []);
    const values = plain.values(occasion);
    const amounts = byMinutes?.values.rows(occasion) ?? [];
    const amount = commonAmount(amounts, sample);
    const level = occasion.baseline === null ? occasion : MEAN_OF_NIGHTS;
    const having = (group: number): number[] =>
      membersOf(sample)[group].filter((person) => Number.isFinite(values[person]));
    const matched =
      isBetween &&
      sleep.length > 0 &&
      pairsAlike(
        sleep.map((one) => one.values(level)),
        having(0),
        having(1),
      ).flat();
    const tests = {
      plain: test(values),
      // Where triggers were chosen in several ways, there is a masked strength for each, and not every night has it.
      masked: masked.map((one) => test(one.values(occasion))).find(({ p }) => Number.isFinite(p)) ?? test(),
      arousal_index: test(index.values(occasion), periodsIn(design, occasion)),
      masked_share: test(share?.values(occasion), periodsIn(design, occasion)),
      allowing_for_arousals: test(values, [...nuisance, index.values(occasion)]),
      equal_n2: test(amounts.map((row) => row[amount])),
      ...(matched && { matched_sleep: test(values.map((value, person) => (matched.includes(person) ? value : NaN))) }),
    };
    return {
      groups: groups.map((group) => own.plan.groups[group]),
      occasion,
      tests,
      minutes: MATCHED_MINUTES[amount] ?? NaN,
    };
  });
  return checked.filter(({ tests }) => Number.isFinite(tests.plain.p));
}

/** Of strength, and of each other measure of the ISFS that a finding can be about. */
export function isfsChecks(design: Design): IsfsChecks {
  const { primary, endpoint } = design.plan;
  const names = distinct(['isfs_strength', ...primary, endpoint?.measure ?? '']);
  return Object.fromEntries(
    names.filter((name) => name.startsWith('isfs_')).map((name) => [name, checksOf(design, name)]),
  );
}

/** In the measure's unit, after any adjustment. */
export const sizeOf = ({ estimate, a, b }: Difference): number => estimate?.value ?? a.mean - (b?.mean ?? 0);
