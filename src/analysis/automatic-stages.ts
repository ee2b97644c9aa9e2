/** Stages a night that no one has scored, with the live loop's stager and the benefit of hindsight. */
import { filter, from, lastValueFrom, map, toArray } from 'rxjs';
import { RecordingStream } from '../archive/recording-stream.js';
import { InputError } from '../core/errors.js';
import { optionName } from '../core/option-name.js';
import type { Recording } from '../core/recording.js';
import { type Hypnogram, type Stage, hypnogramFromEpochs } from '../core/stage.js';
import { type LoopMontage, STREAM_LIMITS, type SampleSupply, blocksOf } from '../core/stream.js';
import { epochStages } from '../live/generation-1/epoch-stages.js';
import { helperChannels } from '../live/helper-channels.js';
import { EPOCH_SECONDS, hindsightStages } from '../live/hindsight-stages.js';
import { type LiveModel, builtInModel, levelHoursOf, readModel } from '../live/model.js';
import { estimate, measure } from '../live/pipeline.js';

async function stagesOf(supply: SampleSupply, montage: LoopMontage, model: LiveModel): Promise<Stage[]> {
  const options = { stream: supply.info, montage, model };
  const blocks$ = from(blocksOf(supply));
  if (model.formatVersion === 1) {
    const verdicts$ = blocks$.pipe(
      estimate(options),
      map(({ second }) => second && { stage: second.stage, nremProbability: second.nremProbability }),
    );
    return epochStages(await lastValueFrom(verdicts$.pipe(filter(Boolean), toArray())));
  }
  const seconds$ = blocks$.pipe(
    measure(options, model.spindles),
    map(({ second }) => second && { spectrum: second.spectrum, eyesAndChin: second.eyesAndChin }),
  );
  const seconds = await lastValueFrom(seconds$.pipe(filter(Boolean), toArray()));
  return hindsightStages(seconds, model.stage.network, levelHoursOf(model));
}

/** @param reference Channels at another rate than `channel` are not subtracted, and EOG and EMG at another are not used. */
export async function automaticStages(
  recording: Recording,
  channel: number,
  reference: readonly number[],
  modelPath: string | null,
): Promise<Hypnogram> {
  const { rateHz } = recording.channels[channel];
  if (rateHz > STREAM_LIMITS.maxRateHz) {
    const problem = `it has no stages, and at ${rateHz} Hz it is too fast for the stager, which takes up to ${STREAM_LIMITS.maxRateHz} Hz`;
    throw new InputError(recording.path, problem, `Give its stages with ${optionName('hypnogram', '--hypnogram')}.`);
  }
  const atRate = (index: number): boolean => recording.channels[index].rateHz === rateHz;
  const subtracted = reference.filter(atRate);
  const streamed = [...new Set([channel, ...subtracted, ...helperChannels(recording.channels).filter(atRate)])];
  const supply = new RecordingStream(recording, streamed).supply();
  const montage = { channels: [0], reference: subtracted.map((index) => streamed.indexOf(index)) };
  const model = modelPath === null ? builtInModel() : readModel(modelPath);
  return hypnogramFromEpochs(await stagesOf(supply, montage, model), EPOCH_SECONDS);
}
