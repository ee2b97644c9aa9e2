/** What followed each moment that a protocol chose in an old night, as `analyze` measures a response. */
import { REDUCED_PASS_HZ, REDUCED_RATE_HZ, decimate } from '../analysis/rates.js';
import { type ResponseMeasures, responseMeter, sigmaEachSecond } from '../analysis/stimulation/responses.js';
import { aimOf, inTrains } from '../analysis/stimulation/trials.js';
import type { RecordingStream } from '../archive/recording-stream.js';
import { knownMean } from '../cohort/known.js';
import { groupedBy } from '../core/grouped-by.js';
import { isNrem } from '../core/stage.js';
import { type LoopMontage, blockLength, blocksOf } from '../core/stream.js';
import type { Detection } from '../live/estimates.js';
import type { Trigger } from '../protocol/scheduler.js';
import type { LoopSecond } from './try-protocols.js';

export interface NightResponses {
  /** The night's mean in NREM, on the scale of a response. */
  readonly meanSigmaUv: number;
  /** At each target, one value for each trial that has one. */
  readonly byTarget: readonly { readonly aimDeg: number; readonly values: readonly number[] }[];
}

function loopSignal(source: RecordingStream, { channels, reference }: LoopMontage): Float32Array {
  const signalUv = new Float32Array(source.sampleCount);
  const weights = [
    ...channels.map((channel) => [channel, 1 / channels.length]),
    ...reference.map((channel) => [channel, -1 / reference.length]),
  ];
  for (const block of blocksOf(source.supply()))
    for (const [channel, weight] of weights)
      for (let i = 0, length = blockLength(block); i < length; i++)
        signalUv[block.firstSample + i] += weight * block.data[channel][i] || 0;
  return decimate(signalUv, source.info.rateHz, REDUCED_RATE_HZ, REDUCED_PASS_HZ);
}

/** Spindles and arousals are those that the loop found. */
export function responseReader(
  source: RecordingStream,
  montage: LoopMontage,
  seconds: readonly LoopSecond[],
  detections: readonly Detection[],
): (triggers: readonly Trigger[], measure: keyof ResponseMeasures) => NightResponses {
  const reducedUv = loopSignal(source, montage);
  const [spindles, arousals, gaps] = ['spindle', 'arousal', 'gap'].map((kind) =>
    detections.filter(({ type }) => type === kind),
  );
  const meter = responseMeter({ reducedUv, spindles, arousals, gaps });
  const counts = ({ sigmaUv, stage }: LoopSecond): boolean => sigmaUv !== null && isNrem(stage);
  const sigmaUv = sigmaEachSecond(reducedUv);
  const meanSigmaUv = knownMean(seconds.flatMap((second, i) => (counts(second) ? sigmaUv[i] : [])));
  // Many protocols choose the same moments.
  const known = new Map<number, ResponseMeasures>();
  const measuresAt = (onset: number): ResponseMeasures => {
    const measures = known.get(onset) ?? meter(onset).measures;
    known.set(onset, measures);
    return measures;
  };
  return (triggers, measure) => {
    const trials = inTrains(triggers.map((trigger) => ({ ...trigger, condition: 'sham' as const })));
    const byTarget = groupedBy(
      trials.filter(({ follows }) => !follows),
      aimOf,
    ).map((own) => ({
      aimDeg: aimOf(own[0]),
      values: groupedBy(own, ({ train }) => train)
        .map((train) => knownMean(train.map(({ onsetSeconds }) => measuresAt(onsetSeconds)[measure])))
        .filter(Number.isFinite),
    }));
    return { meanSigmaUv, byTarget: byTarget.filter(({ values }) => values.length > 0) };
  };
}
