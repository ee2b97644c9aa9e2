import { type OperatorFunction, identity, pipe } from 'rxjs';
import type { LoopMontage, SampleBlock, StreamInfo } from '../core/stream.js';
import type { Linear } from '../dsp/linear.js';
import { detectArousals } from './arousals.js';
import { splitBands } from './bands.js';
import { type BaselineOrders, takeBaseline } from './baseline.js';
import { condition } from './condition.js';
import { cutAtSeconds } from './cut.js';
import type { Estimates } from './estimates.js';
import { measureEyesAndChin } from './eyes-and-chin.js';
import type { Levels, SliceWith } from './fields.js';
import { detectGaps } from './gaps.js';
import { interpretAsFirst } from './generation-1/interpret.js';
import { reportHazards } from './hazards.js';
import { RhythmWatcher } from './kernels/rhythm-watcher.js';
import type { FrameObserver } from './kernels/spindle-detector.js';
import { nameLargeWaves } from './large-waves.js';
import {
  type CurrentModel,
  type AnyModel,
  builtInModel,
  isThirdGeneration,
  levelHoursOf,
  refuseRetiredRule,
} from './model.js';
import { trackPhase } from './phase.js';
import { publish } from './publish.js';
import { judgeQuality } from './quality.js';
import { reference } from './reference.js';
import { measureRepetition } from './repetition.js';
import { weighRhythm } from './rhythm.js';
import { measureSigma } from './sigma.js';
import { detectSlowWaves } from './slow-waves.js';
import { measureBins, poolSpectrum } from './spectrum.js';
import { detectSpindles } from './spindles.js';
import { type GivenStage, stageSleep } from './stage.js';
import type { Findings } from './step.js';

export interface EstimateOptions extends BaselineOrders {
  /** Its EOG and chin EMG are used, if it has them. */
  readonly stream: StreamInfo;
  readonly montage: LoopMontage;
  /** The built-in model, if none is given. Its version names the generation of estimators that runs. */
  readonly model?: AnyModel;
  readonly givenStage?: GivenStage;
  /** The band whose amplitude is followed as sigma: 10 to 16 Hz, if none is given. */
  readonly sigmaBandHz?: readonly [low: number, high: number];
}

/** From samples to the loop's signal and the events in it. Every generation shares this part. */
export function detect(
  { stream, montage, sigmaBandHz }: EstimateOptions,
  spindleModel: Linear,
  observe?: FrameObserver,
): OperatorFunction<SampleBlock, SliceWith<'conditioned', 'power' | 'sigmaUv' | 'spindleCount'>> {
  const { rateHz } = stream;
  return (blocks$) =>
    blocks$.pipe(
      cutAtSeconds(rateHz),
      reference(stream, montage),
      detectGaps(rateHz),
      condition(rateHz),
      splitBands(),
      judgeQuality(rateHz),
      measureSigma(sigmaBandHz),
      detectSpindles(spindleModel, observe),
      detectSlowWaves(),
    );
}

/** The same, and on to the levels of each second. */
export function measure(
  options: EstimateOptions,
  spindleModel: Linear,
): OperatorFunction<SampleBlock, Findings<Levels>> {
  return (blocks$) =>
    blocks$.pipe(
      detect(options, spindleModel),
      measureBins(),
      poolSpectrum(),
      measureRepetition(),
      isThirdGeneration(options.model) ? nameLargeWaves(options.stream.rateHz) : identity,
      measureEyesAndChin(options.stream),
      takeBaseline(options),
    );
}

/** From those levels to the state of the sleeper. Training runs this half alone, once for each model that it tries. */
export function interpret(
  rateHz: number,
  model: CurrentModel,
  givenStage?: GivenStage,
): OperatorFunction<Findings<Levels>, Estimates> {
  return (findings$) =>
    findings$.pipe(
      stageSleep(model.stage, givenStage, levelHoursOf(model)),
      reportHazards(rateHz, isThirdGeneration(model)),
      detectArousals(rateHz),
      trackPhase(model.phase),
      weighRhythm(() => new RhythmWatcher()),
      publish(rateHz),
    );
}

/**
 * Everything that the loop knows about the sleeper, from past samples alone and at once.
 *
 * @example blocks$.pipe(estimate({ stream, montage: { channels: [0], reference: [] } }))
 */
export function estimate(options: EstimateOptions): OperatorFunction<SampleBlock, Estimates> {
  const { stream, model = builtInModel(), givenStage } = options;
  refuseRetiredRule(model);
  return model.formatVersion === 1
    ? pipe(detect(options, model.spindles), interpretAsFirst(stream.rateHz, model, givenStage))
    : pipe(measure(options, model.spindles), interpret(stream.rateHz, model, givenStage));
}
