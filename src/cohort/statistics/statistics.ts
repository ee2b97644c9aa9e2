/** Every test of a study, from its design. It reads no file, and the same design gives the same numbers. */
import { correlations } from './correlations.js';
import { correctCrossovers, crossoverModel } from './crossover.js';
import { curveMaps, placedCurves } from './curves.js';
import { demographics } from './demographics.js';
import type { Design } from './design.js';
import { endpointResult } from './endpoint.js';
import { correctedAsOneSet } from './exploratory.js';
import { compareGroups, correctComparisons } from './groups.js';
import { isfsChecks } from './isfs-checks.js';
import { channelNeighbours, measureMaps } from './maps.js';
import { correctModels, derivationModel, nightModel, secondFactorModel } from './models.js';
import { Adjustment } from './nuisance.js';
import { outcomeValues } from './outcomes.js';
import { phaseResults } from './phases.js';
import { predictions } from './prediction.js';
import { armComparisons } from './responses/conditions.js';
import { Readings } from './responses/readings.js';
import { treatedAlike } from './responses/treated-alike.js';
import type { Lesser, MeasureFamily, StudyStatistics } from './results.js';
import { stimulationEffects } from './stimulation.js';
import type { Method } from './test.js';
import { type MeasureInfo, type SummedUp, levelName, occasionsOf, sumUp, valuesOf } from './values.js';

export type { MeasureFamily, StudyStatistics };

function lesserFamily({ sites, topic }: MeasureInfo): Lesser {
  if (sites === 'night') return 'sleep';
  return topic === 'stages' || topic === 'cycles' ? 'stages' : 'secondary';
}

function testFamily(
  design: Design,
  adjustment: Adjustment,
  measures: readonly SummedUp[],
  method: Method,
  members: string,
): MeasureFamily {
  const occasions = occasionsOf(design).filter(({ baseline }) => baseline === null);
  const comparisons = measures.flatMap(({ quantity, values }) =>
    occasions.map((one) =>
      compareGroups(design, quantity, one.label, values(one), adjustment.ofPeople(quantity.name, one)),
    ),
  );
  const each = <Model>(model: (design: Design, summed: SummedUp, adjustment: Adjustment) => Model): Model[] =>
    measures.map((summed) => model(design, summed, adjustment));
  const compared = occasions.length > 1 ? `tests of ${members} by ${levelName(design)}` : members;
  return {
    comparisons: correctComparisons(design, comparisons, method, compared),
    nightModels: correctModels(each(nightModel), method, members),
    crossovers: correctCrossovers(each(crossoverModel), method, members),
    derivationModels: correctModels(each(derivationModel), method, members),
    secondFactorModels: correctModels(each(secondFactorModel), method, members),
  };
}

export function studyStatistics(design: Design, onProgress?: (done: number, total: number) => void): StudyStatistics {
  const all = valuesOf(design).flatMap((values) => treatedAlike(design, values));
  const summed = all.flatMap((values) => sumUp(values, design));
  const outcomes = outcomeValues(design).flatMap((values) => sumUp(values, design));
  const readings = new Readings(design);
  const curves = placedCurves(design);
  const adjustment = new Adjustment(design, summed);
  const primary = summed.filter(({ isPrimary }) => isPrimary);
  const others = (family: Lesser): SummedUp[] =>
    summed.filter(({ isPrimary, measure }) => !isPrimary && lesserFamily(measure) === family);
  const neighbours = channelNeighbours(design);
  const maps = all
    .filter(({ measure }) => measure.sites !== 'night')
    .filter(({ measure }) => lesserFamily(measure) !== 'stages' || design.plan.primary.includes(measure.name))
    .flatMap((values, i, { length }) => {
      onProgress?.(i, length);
      return occasionsOf(design).map((occasion) => measureMaps(values, occasion, design, adjustment, neighbours));
    });
  return correctedAsOneSet({
    endpoint: endpointResult(design, [...outcomes, ...summed], adjustment, readings),
    demographics: demographics(design),
    families: {
      outcomes: testFamily(design, adjustment, outcomes, 'bonferroni', 'outcomes'),
      primary: testFamily(design, adjustment, primary, 'bonferroni', 'main measures'),
      responses: {
        ...testFamily(design, adjustment, [], 'bonferroni', ''),
        comparisons: armComparisons(design, readings),
      },
      sleep: testFamily(design, adjustment, others('sleep'), 'fdr', 'sleep measures'),
      stages: testFamily(design, adjustment, others('stages'), 'fdr', 'measures of stages and cycles'),
      secondary: testFamily(design, adjustment, others('secondary'), 'fdr', 'secondary measures'),
    },
    maps,
    curves: curves.filter(({ curve }) => curve.topic !== 'phase').map((one) => curveMaps(design, adjustment, one)),
    phases: phaseResults(
      design,
      adjustment,
      curves.filter(({ curve }) => curve.topic === 'phase'),
    ),
    correlations: correlations(design, summed, outcomes),
    predictions: predictions(design, all),
    stimulation: stimulationEffects(design, readings),
    isfsChecks: isfsChecks(design),
  });
}
