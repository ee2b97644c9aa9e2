import type { Choice } from '../../core/choice.js';
import { optionName } from '../../core/option-name.js';
import type { Annotation, Recording } from '../../core/recording.js';
import type { Hypnogram } from '../../core/stage.js';

export const ROW_TIMES = ['starts', 'ends'] as const;
export const PAUSE_RULES = ['counted', 'skipped'] as const;

/** What a hypnogram may not state itself. Plain data, so that it can be stored and sent to a worker. */
export interface HypnogramOptions {
  /** What each code means, as `0=W,1=N1,2=N2,3=N3,5=R`, or the name of a known scheme. */
  readonly stageCodes?: string;
  /** The length of an epoch, for a file of one stage a line. */
  readonly epochSeconds?: number;
  /** Where the hypnogram's time 0 lies in the recording, for scoring that begins at lights-off. */
  readonly offsetSeconds?: number;
  /** The same as a time of day, such as `22:47:30`. */
  readonly startClock?: string;
  /** The column that holds the stages, by its name or its number from 1, in a table that has several. */
  readonly stageColumn?: string;
  /** Whether a table's one column of times says when each stage starts or when it ends. */
  readonly rowTimes?: (typeof ROW_TIMES)[number];
  /** Whether the hypnogram's time runs on while the recording is paused, or skips the pauses as the stored samples do. */
  readonly pauses?: (typeof PAUSE_RULES)[number];
  /** Whose saved scoring to use, or `none`. Unless given, the one with the most hand work. */
  readonly scorer?: string;
  /** Passes over the stretches and epochs that the hypnogram marks as bad. */
  readonly ignoreMarks?: boolean;
}

const FLAGS = {
  stageCodes: '--stage-codes',
  epochSeconds: '--epoch',
  offsetSeconds: '--hypnogram-offset',
  startClock: '--hypnogram-start',
  stageColumn: '--stage-column',
  rowTimes: '--hypnogram-times',
  pauses: '--hypnogram-pauses',
} as const;
export type HypnogramOption = keyof typeof FLAGS;

/** An option as its reader knows it. */
export function hypnogramOption(name: HypnogramOption, example?: string | number): string {
  return optionName(name, FLAGS[name], example);
}

/** @param why Completes "… is not used, because". @param names The options that have no effect; all unless given. */
export function unusedOptionWarnings(
  options: HypnogramOptions,
  why: string,
  names = Object.keys(FLAGS) as HypnogramOption[],
): string[] {
  const given = names.filter((name) => options[name] !== undefined);
  return given.map((name) => `${hypnogramOption(name, options[name])} is not used, because ${why}.`);
}

/** As much of a recording as a hypnogram is aligned and checked with. */
export type ScoredRecording = Pick<Recording, 'startTime' | 'startUnixSeconds' | 'durationSeconds' | 'pauses'>;

export interface Remarks {
  /** What was taken for the codes, the epoch and the alignment, and why. The user must see these. */
  readonly notes: string[];
  readonly warnings: string[];
  /** The notes that an option can change, each with that option. */
  readonly choices?: Choice[];
}

/** What the steps of a reading gather for the user. */
export type Findings = Required<Omit<Remarks, 'notes'>>;

export interface HypnogramReading extends Remarks {
  readonly hypnogram: Hypnogram;
  /** What the file marks as bad, beside its stages. */
  readonly badStretches?: readonly Annotation[];
  /** What else it marks among them, such as arousals and apnoeas. */
  readonly events?: readonly Annotation[];
  /** The format's common name. */
  readonly format: string;
}
