/** What the tests of a study give. */
import type { Association } from './correlations.js';
import type { CrossoverModel } from './crossover.js';
import type { CurveMaps } from './curves.js';
import type { Count } from './demographics.js';
import type { EndpointResult } from './endpoint.js';
import type { Comparison } from './groups.js';
import type { IsfsChecks } from './isfs-checks.js';
import type { MeasureMaps } from './maps.js';
import type { FactorModel, RepeatedModel } from './models.js';
import type { PhaseResults } from './phases.js';
import type { SetPrediction } from './prediction.js';
import type { StimulationEffects } from './stimulation.js';

/** Measures that are corrected for together. */
export interface MeasureFamily {
  readonly comparisons: readonly Comparison[];
  readonly nightModels: readonly RepeatedModel[];
  readonly crossovers: readonly CrossoverModel[];
  readonly derivationModels: readonly RepeatedModel[];
  readonly secondFactorModels: readonly FactorModel[];
}

/** The families of the measures that are not among the plan's main ones. */
export type Lesser = 'sleep' | 'stages' | 'secondary';

export interface StudyStatistics {
  /** Null if the plan names none. All the rest is exploratory, or a check. */
  readonly endpoint?: EndpointResult | null;
  readonly demographics: { readonly numbers: readonly Comparison[]; readonly counts: readonly Count[] };
  /** `responses` are those to triggers, compared between the arms of a parallel trial. */
  readonly families: Readonly<Record<'outcomes' | 'primary' | 'responses' | Lesser, MeasureFamily>>;
  readonly maps: readonly MeasureMaps[];
  readonly curves: readonly CurveMaps[];
  readonly phases: readonly PhaseResults[];
  readonly correlations: readonly Association[];
  readonly predictions: readonly SetPrediction[];
  readonly stimulation: StimulationEffects | null;
  readonly isfsChecks?: IsfsChecks;
}
