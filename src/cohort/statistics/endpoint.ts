/** The one test that a study was made for. It is not corrected, since there is no other. */
import { listed } from '../../core/wording.js';
import { targetNamed } from '../../protocol/targets.js';
import { CONTROL, type Endpoint } from '../endpoint.js';
import { meanChange, sampleFrom, twoGroups } from './contrasts.js';
import { crossoverModel } from './crossover.js';
import type { Design } from './design.js';
import type { Adjustment } from './nuisance.js';
import { Comparer, type ControlUsed, differenceAmong, differenceIn } from './responses/comparison.js';
import { betweenConditions, reversed, wholeOf } from './responses/conditions.js';
import { againstControl } from './responses/contrast.js';
import { type StimulusSet, stimulusSets } from './responses/parts.js';
import { RESPONSES } from './responses/quantities.js';
import type { Readings } from './responses/readings.js';
import type { Difference } from './test.js';
import { MEAN_OF_NIGHTS, type Quantity, type SummedUp, occasionsOf } from './values.js';

export interface EndpointResult {
  readonly quantity: Quantity;
  /** The first less the second. Null where the study has nothing to compare. */
  readonly contrast: readonly [string, string] | null;
  /** It is NaN throughout, and has a `note`, if it could not be made. */
  readonly test: Difference;
  /** For a response. */
  readonly controls: readonly ControlUsed[];
}

type Pair = readonly [string, string];
type Answer = Omit<EndpointResult, 'quantity'>;

function untested(contrast: Pair | null, why: string): Answer {
  return { contrast, test: { ...differenceIn(sampleFrom([[]]), []), note: `Not tested: ${why}.` }, controls: [] };
}

const indexesWhere = ({ people }: Design, holds: (person: Design['people'][number]) => boolean): number[] =>
  [...people.keys()].filter((person) => holds(people[person]));

const inGroups = (design: Design, groups: Pair): number[][] =>
  groups.map((name) => indexesWhere(design, ({ group }) => group === name));

/** The second of the study's conditions, groups or nights, less the first. */
function usualContrast({ trial, plan: { groups, nights } }: Design): Pair | null {
  const levels = [trial?.conditions ?? [], groups, nights === 'average' ? [] : nights].find(({ length }) => length > 1);
  return levels ? [levels[1], levels[0]] : null;
}

const unknownContrast = (contrast: Pair): Answer =>
  untested(contrast, `the study has no ${listed([...contrast])} to compare`);

function ofMeasure(design: Design, summed: SummedUp, adjustment: Adjustment, contrast: Pair): Answer {
  const { trial, plan } = design;
  const { name } = summed.quantity;
  const among = (levels: readonly string[] | 'average' | undefined): boolean =>
    Array.isArray(levels) && contrast.every((one) => levels.includes(one));
  const answer = (test: Difference): Answer =>
    Number.isFinite(test.p)
      ? { contrast, test, controls: [] }
      : untested(contrast, 'too few people have values that vary');
  if (trial?.kind === 'crossover' && among(trial.conditions)) {
    const model = crossoverModel(design, summed, adjustment);
    const pair = model?.differences.find(({ conditions }) => contrast.every((one) => conditions.includes(one)));
    if (!pair || model?.untested) return untested(contrast, model?.untested ?? 'nobody has it');
    const test = pair.conditions[0] === contrast[0] ? pair : reversed(pair);
    return answer(
      model?.isConfounded
        ? { ...test, note: 'Order and condition are confounded, so this may be an effect of the visit.' }
        : test,
    );
  }
  const areArms = trial?.kind === 'parallel' && among(trial.conditions);
  if (areArms || among(plan.groups)) {
    // People are compared on their change from the baseline, where they have one.
    const occasion = trial?.kind === 'crossover' ? MEAN_OF_NIGHTS : (occasionsOf(design).at(-1) ?? MEAN_OF_NIGHTS);
    const sides = areArms
      ? contrast.map((one) => indexesWhere(design, ({ arm }) => arm === one))
      : inGroups(design, contrast);
    const strata =
      areArms && !among(plan.groups)
        ? plan.groups.slice(1).map((one) => design.people.map(({ group }) => Number(group === one)))
        : [];
    const sample = sampleFrom(sides, [...strata, ...adjustment.ofPeople(name, occasion)]);
    const values = summed.values(occasion);
    // A test of ranks would give no estimate in the measure's unit.
    return answer(
      twoGroups(
        sample,
        sample.people.map((person) => values[person]),
        plan.test === 'student' ? 'student' : 'welch',
      ),
    );
  }
  if (!among(plan.nights)) return unknownContrast(contrast);
  return answer(
    meanChange(
      sampleFrom([[...design.people.keys()]]),
      summed.values({ label: '', night: contrast[0], baseline: contrast[1] }),
    ),
  );
}

/** A condition's name stands for all its stimuli, and a target's for those of the one condition that aimed at it. */
function setsNamed(name: string, sets: readonly StimulusSet[], { trial }: Design): StimulusSet[] {
  if (trial?.conditions.includes(name)) return [wholeOf(sets, name) ?? []].flat();
  return sets.filter(({ phase }) => Number(phase) === targetNamed(name));
}

function ofResponse(design: Design, { name }: Quantity, readings: Readings, given: Pair | undefined): Answer {
  const { byPhase: sets } = stimulusSets(design);
  const contrast = given ?? (design.trial && usualContrast(design)) ?? ['stimulus', CONTROL];
  if (sets.length === 0) return untested(contrast, 'no stimulus went out, or --only left the responses out');
  const comparer = new Comparer(design, readings, [...design.people.keys()]);
  const reading = readings.of(name);
  const isCondition = (one: string): boolean => design.trial?.conditions.includes(one) ?? false;
  if (!contrast.some(isCondition) && contrast.every((one) => design.plan.groups.includes(one))) {
    const { test, values, controls } = againstControl(comparer.withControl(sets[0]), reading);
    const sample = sampleFrom(inGroups(design, contrast));
    return {
      contrast,
      controls,
      test: {
        ...differenceAmong(sample, values),
        note: test.note,
      },
    };
  }
  const named = contrast.map((one) =>
    one === 'stimulus' && !isCondition(one) ? sets.slice(0, 1) : setsNamed(one, sets, design),
  );
  if (named.some(({ length }) => length > 1))
    return untested(contrast, 'several conditions have that target, so the contrast must name the conditions');
  if (contrast.some((one, i) => named[i].length === 0 && !isCondition(one) && one !== CONTROL))
    return unknownContrast(contrast);
  const tested = betweenConditions(design, comparer, [named[0].at(0), named[1].at(0)], contrast)?.(reading);
  return tested
    ? { contrast, test: tested.test, controls: tested.controls }
    : untested(contrast, 'neither had any stimuli');
}

function answerTo(
  { measure, contrast }: Endpoint,
  design: Design,
  measures: readonly SummedUp[],
  adjustment: Adjustment,
  readings: Readings,
): EndpointResult {
  const summed = measures.find(({ quantity }) => quantity.name === measure);
  const response = RESPONSES.find(({ name }) => name === measure);
  const quantity = summed?.quantity ?? response ?? { name: measure, label: measure, unit: '', place: null };
  if (!summed && response) return { quantity, ...ofResponse(design, response, readings, contrast) };
  const pair = contrast ?? usualContrast(design);
  if (!summed) return { quantity, ...untested(pair, 'no night has a value of it') };
  if (!pair) return { quantity, ...untested(null, 'there are no two conditions, groups or nights to compare') };
  return { quantity, ...ofMeasure(design, summed, adjustment, pair) };
}

/** @param measures The outcomes and the measures. */
export function endpointResult(
  design: Design,
  measures: readonly SummedUp[],
  adjustment: Adjustment,
  readings: Readings,
): EndpointResult | null {
  const { endpoint } = design.plan;
  if (!endpoint) return null;
  const { test, ...about } = answerTo(endpoint, design, measures, adjustment, readings);
  return { ...about, test: { ...test, role: 'primary', pCorrected: test.p, correction: 'none' } };
}
