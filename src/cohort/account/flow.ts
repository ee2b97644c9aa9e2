/** The numbers of a CONSORT diagram. Each is counted from the nights themselves, and none is found by subtraction. */
import type { TrialHistory } from '../../trial/history.js';
import { distinct } from '../known.js';
import type { Design } from '../statistics/design.js';
import { nameKey } from '../study/draft.js';
import type { AddedNight, Fate, TrialNight } from './fates.js';

/** People or nights that left the trial in one way. */
export interface Loss {
  readonly fate: Fate;
  /** One for each of them, which may be empty. */
  readonly reasons: readonly string[];
}

/** Planned, less those not slept, plus repeats, are received. Those less the lost are analysed. */
export interface FlowPeriod {
  /** Null for all the visits of an arm together. */
  readonly visit: number | null;
  readonly condition: string;
  readonly planned: number;
  readonly notSlept: readonly Loss[];
  /** The nights of a visit after its first. */
  readonly repeats: number;
  readonly received: number;
  readonly lost: readonly Loss[];
  readonly analysed: number;
  /** Of those analysed, the ones that ran another condition than was allocated. */
  readonly otherCondition: number;
  /** Of those analysed, the ones whose place in the order slept is not that of their visit. */
  readonly otherOrder: number;
}

/** An arm, or a sequence of a crossover. */
export interface FlowBranch {
  /** An arm has one. */
  readonly conditions: readonly string[];
  readonly allocated: number;
  readonly periods: readonly FlowPeriod[];
  /** The reasons of those who withdrew and are in no test. */
  readonly withdrawn: readonly string[];
  /** Others who are in no test. */
  readonly withoutNights: number;
  readonly analysed: number;
  /** The reasons of those who withdrew and have a night in the tests. */
  readonly withdrawnLater: readonly string[];
}

export interface Flow {
  readonly enrolled: number;
  readonly branches: readonly FlowBranch[];
  /** What is in the tests and in no branch. */
  readonly added: { readonly people: number; readonly nights: number };
  /** What is in the tests. */
  readonly analysed: { readonly people: number; readonly nights: number };
}

type Enrolled = TrialHistory['people'][number];

const LOSSES: readonly Fate[] = [
  'missed',
  'due',
  'set-aside',
  'withdrawn',
  'excluded',
  'unreadable',
  'removed',
  'failed',
  'left-out',
];

function lossesOf(nights: readonly TrialNight[]): Loss[] {
  return LOSSES.map((fate) => ({
    fate,
    reasons: nights.filter((night) => night.fate === fate).map(({ reason }) => reason),
  })).filter(({ reasons }) => reasons.length > 0);
}

function periodOf(nights: readonly TrialNight[], visit: number | null, condition: string): FlowPeriod {
  const planned = distinct(nights.map((night) => `${night.subject}\n${night.visit}`)).length;
  const received = nights.filter((night) => night.received);
  const analysed = nights.filter(({ fate }) => fate === 'analysed');
  return {
    visit,
    condition,
    planned,
    notSlept: lossesOf(nights.filter((night) => !night.received)),
    repeats: nights.length - planned,
    received: received.length,
    lost: lossesOf(received),
    analysed: analysed.length,
    otherCondition: analysed.filter((night) => night.condition !== condition).length,
    otherOrder: analysed.filter((night) => night.night !== night.visit).length,
  };
}

/** In the order of the conditions. An arm is there even if nobody was allocated to it. */
function branchesIn({ design, conditions, people }: TrialHistory): string[][] {
  const names = conditions.map(({ name }) => name);
  if (design === 'parallel') return names.map((name) => [name]);
  const byRank = new Map(people.map(({ sequence }) => [sequence.map((name) => names.indexOf(name)).join(), sequence]));
  return [...byRank].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, sequence]) => sequence);
}

export function flowOf(
  history: TrialHistory,
  nights: readonly TrialNight[],
  added: readonly AddedNight[],
  design: Design,
): Flow {
  const tested = new Set(design.people.map(({ subject }) => nameKey(subject)));
  const isTested = ({ subject }: Enrolled): boolean => tested.has(nameKey(subject));
  const reasonsOf = (people: readonly Enrolled[]): string[] =>
    people.flatMap(({ withdrawn }) => withdrawn?.reason ?? []);
  const branches = branchesIn(history).map((conditions): FlowBranch => {
    const people = history.people.filter(({ sequence }) => conditions.every((name, i) => sequence[i] === name));
    const subjects = new Set(people.map(({ subject }) => subject));
    const own = nights.filter(({ subject }) => subjects.has(subject));
    const atVisit = (visit: number): TrialNight[] => own.filter((night) => night.visit === visit);
    const untested = people.filter((person) => !isTested(person));
    return {
      conditions,
      allocated: people.length,
      periods:
        history.design === 'parallel'
          ? [periodOf(own, null, conditions[0])]
          : conditions.map((condition, i) => periodOf(atVisit(i + 1), i + 1, condition)),
      withdrawn: reasonsOf(untested),
      withoutNights: untested.filter(({ withdrawn }) => !withdrawn).length,
      analysed: people.filter(isTested).length,
      withdrawnLater: reasonsOf(people.filter(isTested)),
    };
  });
  const enrolled = new Set(history.people.map(({ subject }) => nameKey(subject)));
  return {
    enrolled: history.people.length,
    branches,
    added: {
      people: [...tested].filter((subject) => !enrolled.has(subject)).length,
      nights: added.filter(({ fate }) => fate === 'analysed').length,
    },
    analysed: { people: design.people.length, nights: design.people.flatMap((person) => person.nights).length },
  };
}
