import type { Choice } from './choice.js';
import type { Span } from './span.js';

export type ChannelKind = 'eeg' | 'eog' | 'emg' | 'ecg' | 'other';

/** One signal of a recording or a live stream. */
export interface Channel {
  /** As the source wrote it, made unique. */
  readonly label: string;
  readonly kind: ChannelKind;
  /** `uV` for every voltage, whatever the source stored; otherwise the source's own word. */
  readonly unit: string;
  /** The converter's rails and step in `unit`, or null where the source does not state them. */
  readonly range: { readonly min: number; readonly max: number; readonly step: number } | null;
}

export interface RecordedChannel extends Channel {
  readonly rateHz: number;
  readonly sampleCount: number;
  /** Why the recording's own files call it bad, as in `the channel is marked as bad in channels.tsv`. */
  readonly markedBad?: string;
  /** Roughly what is left of EEG that was filtered too narrowly for some measures, as its spectrum shows. */
  readonly passbandHz?: readonly [low: number, high: number];
}

export interface Annotation extends Span {
  readonly text: string;
}

/** A file of any format, read piece by piece. */
export interface Recording {
  readonly path: string;
  /** The format's common name, such as `EDF+C`. */
  readonly format: string;
  /** Every file that the recording is stored in. */
  readonly files: readonly string[];
  /** Other files that say what it means, such as BIDS's channels.tsv. */
  readonly sidecars?: readonly string[];
  /** The lab's clock at the first sample, held in the Date's UTC fields because files state no zone. */
  readonly startTime: Date | null;
  /** The same moment in Unix time, for a file that is stamped so. */
  readonly startUnixSeconds?: number;
  readonly durationSeconds: number;
  readonly channels: readonly RecordedChannel[];
  readonly annotations: readonly Annotation[];
  /** Stretches in which nothing was recorded. They read as NaN, or as the filling that the file stores. */
  readonly gaps: readonly Span[];
  /** The gaps that other programs do not show, because the file stores its parts end to end. */
  readonly pauses?: readonly Span[];
  /** The seconds at which two parts meet with nothing to say how much is missing between them. */
  readonly joints?: readonly number[];
  /** Stretches that the recording's own marks call bad. */
  readonly badStretches?: readonly Annotation[];
  /** Header fields that may name the sleeper. Only `export` may pass them on. */
  readonly identity: { readonly patient: string; readonly recording: string };
  /** It is the EEG of a night whose condition is concealed. `openInput` knows. */
  readonly concealed?: boolean;
  /** What the user should be told: a truncated end, an unlikely amplitude. */
  readonly warnings: readonly string[];
  /** What the reader took for what and what it left out, each with the option that changes it. */
  readonly choices?: readonly Choice[];
  /**
   * Fills `into[i]` with channel `channels[i]` from `firstSample` on, in the channel's unit.
   * The channels share one rate and the arrays one length. A missing value, or one past the end, is NaN.
   */
  read(channels: readonly number[], firstSample: number, into: readonly (Float32Array | Float64Array)[]): void;
  close(): void;
}

/**
 * Version 1 read the parts of a BrainVision or EEGLAB file end to end, judged a text file's time stamps one by one,
 * and passed over sidecars. A replay names the version that read its input, so that it gets the same samples again.
 */
export const READING_VERSION = 2;

/** What some formats cannot state themselves. Plain data, so that it can be stored and sent to a worker. */
export interface RecordingOptions {
  /** The rate of a file of bare columns. */
  readonly rateHz?: number;
  /** The true unit of the voltage channels, for a file that states none or a wrong one. */
  readonly unit?: string;
  /** The stream to take from a file that holds several. */
  readonly stream?: string;
  /** Turns the sign over: of these channels, or with `true` of all EEG, EOG, EMG and ECG. */
  readonly invert?: boolean | readonly string[];
  /** Passes over the stretches that the recording marks as bad, and the status and type in BIDS's channels.tsv. */
  readonly ignoreMarks?: boolean;
  /** Reads the parts of a paused BrainVision or cut EEGLAB recording end to end, with no gap between them. */
  readonly closePauses?: boolean;
  /** `READING_VERSION` unless given. */
  readonly readingVersion?: number;
}
