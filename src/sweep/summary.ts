/** What one protocol would have done over all the nights. */
import { knownMean } from '../cohort/known.js';
import { groupedBy } from '../core/grouped-by.js';
import { STAGES, type Stage } from '../core/stage.js';
import { mean, quantile, sum } from '../dsp/descriptive.js';
import { GUARDS, HOLDS } from '../protocol/reasons.js';
import { describeTarget } from '../protocol/targets.js';
import { accuracyOf } from '../rhythm/targeting.js';
import { tCritical } from '../stats/distributions.js';
import type { Candidate } from './grid.js';
import type { SweptNight } from './nights.js';
import { CURVE_SECONDS, type NightOutcome } from './outcome.js';
import type { Question } from './sizing/question.js';
import { type SampleSize, sampleSizes } from './sizing/sample-size.js';
import { type ResponseVariation, responseVariation } from './sizing/variation.js';
import type { Restraint } from './try-protocols.js';

/** A sweep is armed throughout. */
export const RESTRAINTS = [...Object.keys(GUARDS), ...Object.keys(HOLDS)].filter(
  (why) => why !== 'stopped' && why !== 'disarmed' && why !== 'stale',
) as Restraint[];

export interface ProtocolOutcome extends Candidate {
  /** From 1. */
  readonly number: number;
  /** In the order of the sweep's nights. */
  readonly nights: readonly NightOutcome[];
  /** Each person's mean triggers a night. */
  readonly triggersByPerson: readonly number[];
  /** Of those: the least, the quartiles and the most. */
  readonly triggerQuantiles: readonly [min: number, low: number, median: number, high: number, max: number];
  readonly errorDeg: number;
  /** At 95%, between people. */
  readonly errorIntervalDeg?: readonly [low: number, high: number];
  /** The error when each night's sigma is shuffled, so that it has no rhythm. */
  readonly rhythmlessErrorDeg?: number;
  readonly halfCycleShare: number;
  /** Means of the nights' means. */
  readonly sigmaBeforeUv: number;
  readonly sigmaAfterUv: number;
  readonly curvePercent: readonly number[];
  /** Of the triggers in scored nights. */
  readonly stageShares: Readonly<Record<Stage, number>>;
  /** Of all the recorded time. */
  readonly heldShares: Readonly<Record<Restraint, number>>;
  readonly variation: ResponseVariation;
  readonly sampleSizes: readonly SampleSize[];
}

function sharesOf<Key extends string>(keys: readonly Key[], count: (key: Key) => number): Record<Key, number> {
  const total = sum(keys.map(count));
  return Object.fromEntries(keys.map((key) => [key, count(key) / total])) as Record<Key, number>;
}

/** Of the mean of all the errors, with people as the units. An only person's triggers are the units instead. */
export function errorInterval(byPerson: readonly (readonly number[])[]): [low: number, high: number] {
  const having = byPerson.filter(({ length }) => length > 0);
  const all = having.flat();
  const units = having.length > 1 ? having : all.map((error) => [error]);
  if (units.length < 2) return [NaN, NaN];
  const centre = mean(all);
  const squares = sum(units.map((own) => (sum(own) - own.length * centre) ** 2));
  const margin =
    (tCritical(0.05, units.length - 1) * Math.sqrt((squares * units.length) / (units.length - 1))) / all.length;
  return [Math.max(0, centre - margin), Math.min(180, centre + margin)];
}

export function summarise(
  candidate: Candidate & { readonly number: number },
  swept: readonly SweptNight[],
  nights: readonly NightOutcome[],
  question: Question,
): ProtocolOutcome {
  const byPerson = groupedBy([...nights.keys()], (i) => swept[i].subject).map((own) => own.map((i) => nights[i]));
  const triggersByPerson = byPerson.map((own) => mean(own.map(({ triggers }) => triggers)));
  const at = (share: number): number => quantile(triggersByPerson, share);
  const { meanErrorDeg, halfCycleShare } = accuracyOf(nights.flatMap(({ errorsDeg }) => errorsDeg));
  const variation = responseVariation(nights.map(({ responsesPercent }) => responsesPercent));
  const old = nights.flatMap(({ responses }, i) => (responses ? { ...responses, subject: swept[i].subject } : []));
  return {
    ...candidate,
    nights,
    triggersByPerson,
    triggerQuantiles: [at(0), at(0.25), at(0.5), at(0.75), at(1)],
    errorDeg: meanErrorDeg,
    errorIntervalDeg: errorInterval(byPerson.map((own) => own.flatMap(({ errorsDeg }) => errorsDeg.map(Math.abs)))),
    rhythmlessErrorDeg: accuracyOf(nights.flatMap(({ rhythmlessErrorsDeg = [] }) => rhythmlessErrorsDeg)).meanErrorDeg,
    halfCycleShare,
    sigmaBeforeUv: knownMean(nights.map((night) => night.sigmaBeforeUv)),
    sigmaAfterUv: knownMean(nights.map((night) => night.sigmaAfterUv)),
    curvePercent: CURVE_SECONDS.map((_, i) => knownMean(nights.map(({ curvePercent }) => curvePercent[i]))),
    stageShares: sharesOf(STAGES, (stage) => sum(nights.map(({ byStage }) => byStage?.[stage] ?? 0))),
    heldShares: sharesOf(RESTRAINTS, (why) => sum(nights.map(({ heldSeconds }) => heldSeconds[why] ?? 0))),
    variation,
    sampleSizes: sampleSizes(old, question, candidate.protocol.shamShare),
  };
}

/** What a protocol aims at. That is the study's question, so only protocols with one aim compete. */
export function aimOf({ protocol: { targets, sigmaBandHz } }: ProtocolOutcome): string {
  return targets.map(describeTarget).join(' and ') + (sigmaBandHz ? `, ${sigmaBandHz.join('–')} Hz` : '');
}

/** Those that no other with their aim beats in both yield and accuracy, from the fewest triggers to the most. */
export function frontier(protocols: readonly ProtocolOutcome[]): ProtocolOutcome[] {
  const yieldOf = ({ triggerQuantiles }: ProtocolOutcome): number => triggerQuantiles[2];
  const judged = protocols.filter(({ errorDeg }) => Number.isFinite(errorDeg));
  const beats = (a: ProtocolOutcome, b: ProtocolOutcome): boolean =>
    aimOf(a) === aimOf(b) &&
    yieldOf(a) >= yieldOf(b) &&
    a.errorDeg <= b.errorDeg &&
    (yieldOf(a) > yieldOf(b) || a.errorDeg < b.errorDeg);
  return judged.filter((one) => !judged.some((other) => beats(other, one))).sort((a, b) => yieldOf(a) - yieldOf(b));
}
