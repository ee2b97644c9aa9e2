import type { Hypnogram, Stage } from '../../../src/core/stage.js';
import { endOf, type Span } from '../../../src/core/span.js';
import { byHandWork } from '../../../src/scoring/coverage.js';
import type { Scoring } from '../../../src/scoring/scoring.js';
import type { KnownStages, NightView } from '../../../src/wire/review.js';

/** Somebody's or something's stages of the night. */
export interface StageSet {
  readonly name: string;
  /** Null for the automatic stages, until they are asked for. */
  stages: Hypnogram | null;
  readonly scoring?: Scoring;
}

/** Those most worth showing come first. */
export function stageSets({ scorings, given }: KnownStages, { loopStages }: NightView): StageSet[] {
  return [
    ...(given ? [{ name: `From ${given.name}`, stages: given.stages }] : []),
    ...scorings
      .map(({ scoring }) => scoring)
      .sort(byHandWork)
      .map((scoring) => ({ name: scoring.scorer, stages: scoring.stages, scoring })),
    ...(loopStages ? [{ name: "The loop's stages", stages: loopStages }] : []),
    { name: 'Automatic stages', stages: null },
  ];
}

/** The stage in the middle of an epoch, as the agreement of two scorings takes it. */
export function stageOf(stages: Hypnogram, epoch: Span): Stage {
  const middle = epoch.onsetSeconds + epoch.durationSeconds / 2;
  return stages.find((span) => span.onsetSeconds <= middle && middle < endOf(span))?.stage ?? '?';
}
