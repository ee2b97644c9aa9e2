/** What an export holds, whatever its format. */
import type { NightEvent } from '../../core/events.js';
import { optionName } from '../../core/option-name.js';
import type { Annotation, Recording } from '../../core/recording.js';
import { endOf } from '../../core/span.js';
import type { Hypnogram } from '../../core/stage.js';
import { blindAnnotations } from '../blind.js';
import { clockOf, dateOf } from '../clock.js';
import { CONCEALED_MARK } from '../concealed-mark.js';
import { eventAnnotations, exportedTriggers } from '../event-text.js';
import { GAP_TEXT, marksGap } from '../gaps.js';
import { stageAnnotations } from '../hypnogram/from-recording.js';
import { namesScoredStage } from '../hypnogram/stage-words.js';
import { markedBadChannels } from '../marks.js';

export interface ContentOptions {
  /** Replaces any stages in the recording's annotations. */
  readonly hypnogram?: Hypnogram | null;
  /** Those of an archive. */
  readonly events?: readonly NightEvent[];
  /** More annotations, such as a scorer's artefacts and arousals. */
  readonly marks?: readonly Annotation[];
  /** Why a channel is bad, by its index. Only BIDS has a place for that. Those that the recording marks, unless given. */
  readonly badChannels?: ReadonlyMap<number, string>;
  /**
   * For a scorer: leaves out the header's patient and recording fields, all annotations but gaps, the lights and the
   * biocalibration, and channels that could carry triggers. Stages are written only if `hypnogram` gives them.
   */
  readonly blind?: boolean;
  /** Leaves out the patient and recording fields and the date, and blots out their words in annotations. */
  readonly anonymize?: boolean;
  readonly onProgress?: (share: number) => void;
}

export interface Content extends Pick<Recording, 'startTime' | 'identity' | 'annotations'> {
  readonly recording: Recording;
  /** Indices into the recording's channels. */
  readonly channels: readonly number[];
  readonly badChannels: ReadonlyMap<number, string>;
  readonly onProgress: (share: number) => void;
  /** Each format adds what it could not keep. */
  readonly warnings: string[];
}

function annotationsOf(recording: Recording, options: ContentOptions): Annotation[] {
  const { hypnogram, events = [], marks = [], blind } = options;
  const stages = new Set(hypnogram ? stageAnnotations(recording) : []);
  const own = recording.annotations.filter(
    (each) => !stages.has(each) && !(stages.size > 0 && /stage/i.test(each.text)),
  );
  const gapMarks = own.filter(marksGap);
  const unmarked = recording.gaps.filter(
    (gap) => !gapMarks.some((mark) => mark.onsetSeconds < endOf(gap) && endOf(mark) > gap.onsetSeconds),
  );
  const all = [
    ...own,
    ...unmarked.map(({ onsetSeconds, durationSeconds }) => ({ onsetSeconds, durationSeconds, text: GAP_TEXT })),
    ...events.filter(({ type }) => type !== 'gap').flatMap(eventAnnotations),
    ...marks,
  ];
  return [
    ...(blind ? blindAnnotations(all) : all),
    ...(hypnogram ?? []).map(({ stage, ...span }) => ({ ...span, text: `Sleep stage ${stage}` })),
  ].sort((a, b) => a.onsetSeconds - b.onsetSeconds);
}

function withoutIdentity(content: Content): Content {
  const WORD = /[\p{L}\d]{3,}/gu;
  const fold = (word: string): string => word.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  const telling = new Set(`${content.identity.patient} ${content.identity.recording}`.match(WORD)?.map(fold));
  const isOurs = (annotation: Annotation): boolean => marksGap(annotation) || namesScoredStage(annotation.text);
  const annotations = content.annotations.map((each) =>
    isOurs(each) ? each : { ...each, text: each.text.replace(WORD, (word) => (telling.has(fold(word)) ? 'X' : word)) },
  );
  if (annotations.some((each) => !isOurs(each) && /\p{L}{3}/u.test(each.text))) {
    content.warnings.push(
      "Annotations are kept, less the words of the header's identity fields. Read them before sharing.",
    );
  }
  // The time of day stays: it tells little, and clock-time hypnograms need it.
  const startTime = content.startTime && dateOf({ secondsOfDay: clockOf(content.startTime).secondsOfDay });
  return { ...content, annotations, startTime, identity: { patient: '', recording: '' } };
}

export function gatherContent(recording: Recording, channels: readonly number[], options: ContentOptions): Content {
  const { startTime, identity } = recording;
  const { onProgress = () => undefined } = options;
  const content = {
    recording,
    channels,
    startTime,
    identity: options.blind ? { patient: '', recording: '' } : identity,
    badChannels: options.blind ? new Map<number, string>() : (options.badChannels ?? markedBadChannels(recording)),
    onProgress,
    annotations: annotationsOf(recording, options),
    warnings: [],
  };
  const kept: Content = options.anonymize ? withoutIdentity(content) : content;
  if (!recording.concealed) return kept;
  if (exportedTriggers(kept.annotations).length > 0) {
    const blind = optionName('blind', '--blind');
    kept.warnings.push(
      `This night is concealed, and the EEG after its triggers can tell its condition. ${blind} leaves them out.`,
    );
  }
  return { ...kept, annotations: [CONCEALED_MARK, ...kept.annotations] };
}
