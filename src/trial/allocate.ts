/** Draws a lab's concealed schedule, and adds people to it. */
import { randomBytes } from 'node:crypto';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError } from '../core/errors.js';
import { replaceFile } from '../core/replace-file.js';
import { type Copies, withCopies } from './condition-files.js';
import { type Condition, checkConditions } from './conditions.js';
import { makeFolder } from './folder.js';
import { newKey } from './key.js';
import type { Draft } from './ledger/entries.js';
import { type Grounds, readTrial, record, tryEntries } from './ledger/ledger.js';
import type { Trial } from './ledger/state.js';
import { checkOutcomeNames } from './outcomes.js';
import { type StoredCondition, allocationOf, balancedSet } from './places.js';
import type { Design } from './schedule.js';
import { sealAllocation } from './sealed-allocation.js';
import type { SealedPlan } from './sealed-plan.js';
import { checkName, checkSubjects, personCalled, sameSubject } from './subjects.js';

export const MAX_VISITS = 20;
const MAX_STRATA = 32;

/** Each factor with its levels, such as `{ sex: ['f', 'm'] }`. */
export type Strata = Readonly<Record<string, readonly string[]>>;

export interface TrialPlan {
  readonly design: Design;
  /** `stimAndSham(protocol)` gives the usual two. */
  readonly conditions: readonly Condition[];
  /** With strata, each ID is followed by that person's levels, as in `P01:f`. */
  readonly subjects: readonly string[];
  /** Nights for each person. A crossover has one for each condition, and a parallel trial 1 by default. */
  readonly visitCount?: number;
  /** People who share all their levels have a schedule of their own, so each such group is balanced. */
  readonly strata?: Strata;
  /** A plan of the statistics, such as `{ endpoint: 'recall' }`. The study is then analysed by it. */
  readonly statistics?: SealedPlan['plan'];
  /** Who allocates, for the ledger. By default, the computer's user. */
  readonly by?: string;
}

/** What anyone may know of a trial. */
export interface Allocation {
  readonly studyId: string;
  readonly design: Design;
  readonly conditionCount: number;
  readonly visitCount: number;
  readonly subjects: readonly string[];
  /** How many people make one balanced set of orders or arms. A block holds one to three such sets. */
  readonly balancedEvery: number;
  readonly strata: Strata;
}

/** Null if the lab has no trial. */
export function openPartOf({ allocation, people }: Trial): Allocation | null {
  if (!allocation) return null;
  const { studyId, design, conditions, visitCount, strata } = allocation;
  const subjects = people.map(({ subject }) => subject);
  const balancedEvery = balancedSet(allocation).length;
  return { studyId, design, conditionCount: conditions.length, visitCount, subjects, balancedEvery, strata };
}

function visitCountOf({ design, conditions, visitCount }: TrialPlan): number {
  const count = visitCount ?? (design === 'crossover' ? conditions.length : 1);
  if (design === 'crossover' && count !== conditions.length) {
    const problem = `a crossover of ${conditions.length} conditions cannot have ${count}`;
    throw new InputError('visits', problem, 'Leave the number out: there is one visit for each condition.');
  }
  if (!Number.isInteger(count) || count < 1 || count > MAX_VISITS)
    throw new InputError('visits', `there cannot be ${count}`, `Give a whole number from 1 to ${MAX_VISITS}.`);
  return count;
}

function conditionsOf(given: readonly Condition[], copies: Copies = new Map()): StoredCondition[] {
  return checkConditions(given).map(({ name, protocol }) => ({ name, protocol: withCopies(protocol, copies) }));
}

function checkStrata(strata: Strata): Record<string, string[]> {
  checkOutcomeNames(Object.keys(strata), [], 'stratum');
  const factors = Object.entries(strata).map(([name, levels]): [string, string[]] => {
    for (const level of levels) checkName(level, `${name}'s level`, 'patient');
    if (new Set(levels.map((level) => level.toLowerCase())).size < Math.max(2, levels.length))
      throw new InputError(
        `stratum "${name}"`,
        'it needs two levels or more, each named once',
        'Write it as in sex=f,m.',
      );
    return [name, [...levels]];
  });
  const count = factors.reduce((product, [, levels]) => product * levels.length, 1);
  if (count > MAX_STRATA) throw new InputError('strata', `their levels make ${count} groups`, `Keep to ${MAX_STRATA}.`);
  return Object.fromEntries(factors);
}

/** The levels in the trial's own spelling, where it has them. */
function peopleIn(words: readonly string[], strata: Strata): Draft<'enrolled'>['people'] {
  const people = words.map((word) => {
    const [subject, ...levels] = word.normalize().split(/\s*:\s*/);
    const spelt = (level: string, index: number): string =>
      Object.values(strata)
        .at(index)
        ?.find((known) => sameSubject(known, level)) ?? level;
    return { subject, levels: levels.map(spelt) };
  });
  checkSubjects(people.map(({ subject }) => subject));
  return people;
}

/** What `allocate` does, once the plan of the statistics has been checked. */
export function drawAllocation(folder: string, plan: TrialPlan, keep?: (key: string) => void): string {
  const copies: Copies = new Map();
  const studyId = randomBytes(4).toString('hex');
  const key = newKey(studyId);
  const strata = checkStrata(plan.strata ?? {});
  const drafts: Draft[] = [
    sealAllocation({
      studyId,
      design: plan.design,
      conditions: conditionsOf(plan.conditions, copies),
      visitCount: visitCountOf(plan),
      strata,
      keySha256: key.sha256,
      statistics: plan.statistics && { utc: new Date().toISOString(), plan: plan.statistics },
      seed: randomBytes(32).toString('hex'),
      places: [],
    }),
    { type: 'enrolled', people: peopleIn(plan.subjects, strata) },
  ];
  // No key is handed over, and no folder made, for a trial that is then refused.
  tryEntries(readTrial(folder), plan, drafts);
  makeFolder(folder);
  keep?.(key.text);
  for (const [path, content] of copies) {
    makeFolder(dirname(join(folder, path)));
    replaceFile(join(folder, path), content);
  }
  record(folder, plan, () => drafts);
  return key.text;
}

/** Those who are allocated already keep their places. Returns the IDs of the people who are new. */
export function addSubjects(folder: string, ids: readonly string[], grounds: Grounds = {}): string[] {
  const { strata } = allocationOf(readTrial(folder));
  const named = peopleIn(ids, strata);
  const { intakes } = record(folder, grounds, (trial) => {
    const people = named.filter(({ subject, levels }) => {
      const known = personCalled(trial.people, subject);
      if (known && levels.length > 0 && !isDeepStrictEqual(levels, known.levels))
        throw new InputError(
          `subject "${subject}"`,
          `this person is enrolled as ${known.levels.join(':')}`,
          'A stratum cannot be changed. Check the ID.',
        );
      // Whoever is named in another spelling may be somebody else, and is refused by the rules.
      return !known || !sameSubject(known.subject, subject);
    });
    if (people.length === 0)
      throw new InputError(folder, 'everyone who was named is allocated already', 'Name the people who are new.');
    return [{ type: 'enrolled', people }];
  });
  return intakes[intakes.length - 1].map(({ subject }) => subject);
}

/** Refuses any part of a plan that is not what the trial was drawn with. */
export function checkSamePlan(trial: Trial, plan: Partial<TrialPlan>): void {
  const { design, conditions, visitCount, strata, statistics } = plan;
  const stored = allocationOf(trial);
  const differs = (given: unknown, kept: unknown): boolean =>
    given !== undefined && !isDeepStrictEqual(JSON.parse(JSON.stringify(given)), kept);
  const differences = [
    differs(design, stored.design) && 'another design',
    differs(visitCount, stored.visitCount) && 'another number of visits',
    differs(conditions && conditionsOf(conditions), stored.conditions) && 'other conditions or protocols',
    differs(strata, stored.strata) && 'other strata',
    differs(statistics, stored.statistics?.plan) &&
      (stored.statistics ? 'another endpoint or plan' : 'no endpoint or plan, and none can be sealed afterwards'),
  ].filter((difference) => typeof difference === 'string');
  if (differences.length === 0) return;
  const remedy = 'To add people, name only them. For another trial, use a new folder.';
  throw new InputError(trial.lab, `its trial was allocated with ${differences.join(' and ')}`, remedy);
}
