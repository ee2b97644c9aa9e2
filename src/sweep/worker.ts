import type { ResponseMeasures } from '../analysis/stimulation/responses.js';
import type { RecordingOptions } from '../core/recording.js';
import { stagesBySecond } from '../core/stage.js';
import { openInput } from '../input/open.js';
import { loopSource } from '../night/loop-source.js';
import type { SeededProtocol } from '../protocol/schema.js';
import { serveTasks } from '../workers/serve.js';
import type { SweptNight } from './nights.js';
import { type NightOutcome, errorJudge, outcomeJudge } from './outcome.js';
import { responseReader } from './responses.js';
import { tryProtocols } from './try-protocols.js';

export interface SweepTask {
  readonly night: SweptNight;
  readonly recordingOptions: RecordingOptions | undefined;
  readonly followsScoring: boolean;
  /** The response that the trial is sized for. */
  readonly measure: keyof ResponseMeasures;
  /** They share their model and their band. */
  readonly protocols: readonly SeededProtocol[];
}

serveTasks(async (task: SweepTask): Promise<NightOutcome[]> => {
  const { night, recordingOptions, followsScoring, measure, protocols } = task;
  const { recording } = await openInput(night.recording, recordingOptions);
  try {
    const { source, montage } = loopSource(recording, night.montage);
    const { scoring } = night;
    const given = (followsScoring && scoring) || undefined;
    const { real, rhythmless, detections } = await tryProtocols(source, montage, protocols, given);
    const judge = outcomeJudge(real.seconds, scoring && stagesBySecond(scoring, real.seconds.length));
    const errorsWithoutRhythm = errorJudge(rhythmless.seconds);
    const responsesTo = responseReader(source, montage, real.seconds, detections);
    return real.runs.map((run, i) => {
      const ofSigma = responsesTo(run.triggers, 'sigmaChangeUv');
      const { meanSigmaUv, byTarget } = ofSigma;
      return {
        ...judge(run),
        responsesPercent: byTarget.flatMap(({ values }) => values.map((value) => (100 * value) / meanSigmaUv)),
        responses: measure === 'sigmaChangeUv' ? ofSigma : responsesTo(run.triggers, measure),
        rhythmlessErrorsDeg: errorsWithoutRhythm(rhythmless.runs[i]),
      };
    });
  } finally {
    recording.close();
  }
});
