/** What `sigmaloop review` sends to its page. Programs may ask for it too, so it only ever gains fields. */
import type { ChannelKind } from '../core/recording.js';
import type { Span } from '../core/span.js';
import type { Hypnogram } from '../core/stage.js';
import type { Scoring } from '../scoring/scoring.js';
import type { MarkKind } from './frames.js';
import type { MoveReport, Rights, TriggerMessage } from './messages.js';

/** A scorer's view has nothing that tells when a trigger came, or what the loop made of the night. */
export const VIEWS = ['full', 'scorer'] as const;
export type ViewName = (typeof VIEWS)[number];

export const REVIEW_LIMITS = { readSeconds: 90, rateHz: 1024, signals: 80 } as const;

export interface RecordingDescription {
  readonly name: string;
  readonly durationSeconds: number;
  /** The lab's clock at the first sample, in ISO 8601 without a zone. */
  readonly startTime: string | null;
  readonly rights: Rights;
  /** Only the scorer's view is served. */
  readonly blind: boolean;
  /** Whose scoring to open at once. */
  readonly scorer: string | null;
  readonly scoringFolder: string;
  readonly warnings: readonly string[];
}

export interface ViewedChannel {
  readonly label: string;
  readonly kind: ChannelKind;
  readonly unit: string;
  readonly rateHz: number;
  readonly markedBad?: string;
}

export interface LoggedTrigger extends Pick<TriggerMessage, 'number' | 'onsetSeconds' | 'condition' | 'delivery'> {
  readonly targetDeg: number | null;
  readonly control: boolean;
  readonly levelDb: number | null;
}

export interface LoggedMark extends Span {
  readonly kind: MarkKind;
  readonly cause?: string;
}

export interface LoggedNote {
  readonly kind: string;
  readonly onsetSeconds: number;
  readonly text: string;
}

/** The night as one view has it. Signals are numbered by these channels. */
export interface NightView {
  readonly channels: readonly ViewedChannel[];
  /** The signal `loop`, from which the spectrogram is made, and then the fallbacks. */
  readonly montages: readonly { readonly label: string; readonly rateHz: number }[];
  readonly moves: readonly MoveReport[];
  readonly sigmaBandHz: readonly [number, number] | null;
  /** Not for a scorer, nor on a concealed night, where the triggers' places on it would tell their target. */
  readonly hasIsfs: boolean;
  readonly loopStages: Hypnogram | null;
  /** None on a concealed night, where the EEG after each would tell a stimulus from a sham. */
  readonly triggers: readonly LoggedTrigger[];
  /** How many there were, if they are left out for that reason. */
  readonly concealedTriggerCount?: number;
  readonly marks: readonly LoggedMark[];
  readonly notes: readonly LoggedNote[];
}

/** Row k is the second from k s. `isfsUv` is the swing as known in hindsight; `open` is 1, 0, or NaN without a loop. */
export const ISFS_ROW = { sigmaUv: 0, isfsUv: 1, open: 2 } as const;

export interface StoredScoring {
  readonly scoring: Scoring;
  /** Names this state of it, so that a save can say which it replaces. */
  readonly revision: string;
}

export interface KnownStages {
  readonly scorings: readonly StoredScoring[];
  /** Files among the scorings that are damaged or copies, each with its remedy. */
  readonly problems: readonly string[];
  /** From a hypnogram that was named, the recording's annotations or the archive. */
  readonly given: { readonly name: string; readonly stages: Hypnogram } | null;
}
