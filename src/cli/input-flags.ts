/** The flags of every command that reads recordings or hypnograms. */
import { type Command, Option } from 'commander';
import { describeChoice } from '../core/choice.js';
import type { Recording, RecordingOptions } from '../core/recording.js';
import type { Hypnogram } from '../core/stage.js';
import {
  type HypnogramOptions,
  PAUSE_RULES,
  ROW_TIMES,
  type Remarks,
  unusedOptionWarnings,
} from '../formats/hypnogram/options.js';
import { LIMITS } from '../formats/limits.js';
import type { ScoredInput } from '../scoring/night-scoring.js';
import { say, warn } from './terminal.js';
import { names, numberFrom, oneOf } from './values.js';

export interface RecordingFlags {
  readonly rate?: number;
  readonly unit?: string;
  readonly stream?: string;
  readonly invert?: true | readonly string[];
  readonly closePauses?: boolean;
  readonly ignoreMarks?: boolean;
}

export interface HypnogramFlags {
  readonly hypnogram?: string;
  readonly stageCodes?: string;
  readonly epoch?: number;
  readonly hypnogramOffset?: number;
  readonly hypnogramStart?: string;
  readonly stageColumn?: string;
  readonly hypnogramTimes?: HypnogramOptions['rowTimes'];
  readonly hypnogramPauses?: HypnogramOptions['pauses'];
  readonly scorer?: string;
  readonly ignoreMarks?: boolean;
}

/** The flag without channels, which means all, may have come earlier. */
function inverted(text: string, earlier: RecordingFlags['invert']): RecordingFlags['invert'] {
  return earlier === true ? true : names(text, earlier);
}

export function addRecordingFlags(command: Command): Command {
  return command
    .option('--rate <hz>', 'sampling rate of a file of plain columns', numberFrom(0.001, LIMITS.maxRateHz))
    .option('--unit <unit>', 'true unit of the voltages, if the file states none or a wrong one: V, mV, uV or nV')
    .option('--stream <name>', 'which stream of an XDF file to read, by name or number')
    .option('--invert [channels]', 'turn the sign over: of these channels, or of all EEG, EOG, EMG and ECG', inverted)
    .option('--close-pauses', 'read the parts of a paused BrainVision or cut EEGLAB recording end to end')
    .option('--ignore-marks', "pass over stretches marked as bad, and the status and type in BIDS's channels.tsv");
}

/** How to read a hypnogram. The command adds `--hypnogram <file>` itself, with its own meaning. */
export function addHypnogramFlags(command: Command): Command {
  const start = new Option('--hypnogram-start <hh:mm:ss>', 'the same as a time of day, such as that of lights-off');
  return command
    .option('--stage-codes <codes>', "what a hypnogram's codes mean, such as 0=W,1=N1,2=N2,3=N3,5=R")
    .option('--epoch <seconds>', "length of a hypnogram's epochs, if it does not say", numberFrom(0.001, 3600))
    .option(
      '--hypnogram-offset <seconds>',
      'where in the recording the scoring begins',
      numberFrom(-LIMITS.durationSeconds, LIMITS.durationSeconds),
    )
    .addOption(start.conflicts('hypnogramOffset'))
    .option('--stage-column <name>', 'which column of a table holds the stages, by name or number')
    .option('--hypnogram-times <which>', "whether a table's one column of times gives starts or ends", oneOf(ROW_TIMES))
    .option(
      '--hypnogram-pauses <rule>',
      "whether a paused recording's pauses are counted or skipped in the hypnogram's time",
      oneOf(PAUSE_RULES),
    )
    .option('--scorer <name>', 'whose saved scoring to use, or none (default: the one with most hand work)');
}

export function recordingOptions(flags: RecordingFlags): RecordingOptions {
  const { rate, unit, stream, invert, ignoreMarks, closePauses } = flags;
  return { rateHz: rate, unit, stream, invert, ignoreMarks, closePauses };
}

export function hypnogramOptions(flags: HypnogramFlags): HypnogramOptions {
  const { stageCodes, epoch, hypnogramOffset, hypnogramStart, stageColumn, scorer } = flags;
  return {
    stageCodes,
    epochSeconds: epoch,
    offsetSeconds: hypnogramOffset,
    startClock: hypnogramStart,
    stageColumn,
    rowTimes: flags.hypnogramTimes,
    pauses: flags.hypnogramPauses,
    scorer,
    ignoreMarks: flags.ignoreMarks,
  };
}

/** Tells the user what was taken and what is odd, in a recording or a scoring. */
export function announce({ choices = [], warnings }: Pick<Recording | Remarks, 'choices' | 'warnings'>): void {
  choices.map(describeChoice).forEach(say);
  warnings.forEach(warn);
}

/** The stages that `--hypnogram` or `--scorer` names, announced; null without either flag. */
export async function namedHypnogram(
  flags: HypnogramFlags,
  recording: Recording,
  archive?: ScoredInput['archive'],
): Promise<Hypnogram | null> {
  const options = { ...hypnogramOptions(flags), hypnogram: flags.hypnogram };
  if (flags.hypnogram === undefined && flags.scorer === undefined) {
    unusedOptionWarnings(options, 'no hypnogram is named').forEach(warn);
    return null;
  }
  const { readNightScoring } = await import('../scoring/night-scoring.js');
  const { staging, ...said } = await readNightScoring({ recording, archive }, options);
  announce(said);
  return staging?.source === 'file' || staging?.source === 'scorer' ? staging.hypnogram : null;
}
