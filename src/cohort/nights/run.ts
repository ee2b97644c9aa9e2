/** Analyses the nights that have no results yet, several at a time. */
import { join } from 'node:path';
import { type AnalysisOptions, settingsOf } from '../../analysis/settings.js';
import { Failure } from '../../core/errors.js';
import { settingOf } from '../columns.js';
import type { StudyNight } from '../study/study.js';
import { NIGHTS_FOLDER, loadSummary, nightFolderName } from './cache.js';
import { type LoopRun, protocolsFor } from './loop-run.js';
import type { StudyMontage } from './montage.js';
import type { StudyNightSummary } from './summary.js';
import { slowChannelsIn } from './slow-channels.js';
import { type FailedNight, type SharedOptions, type SurveyedNight, failure, hasChannel, hasFailed } from './survey.js';
import { isUnstimulatedNight } from './unstimulated.js';

export interface MeasuredNight extends StudyNight {
  readonly summary: StudyNightSummary;
  /** Of its own report and tables, from the study's folder of results, with forward slashes. */
  readonly folder: string;
  /** Its results were there from an earlier run. */
  readonly reused: boolean;
}

export type NightOutcome = MeasuredNight | FailedNight;

export interface NightJob {
  readonly recording: string;
  readonly options: AnalysisOptions;
  /** The study's name for each of the night's labels. */
  readonly names: ReadonlyMap<string, string>;
  readonly folder: string;
  /** By which its own triggers were chosen, if that is known. */
  readonly rules?: string;
  /** The study's, of which `options` has those that this night has. */
  readonly slowChannels?: readonly string[];
}

export interface Run {
  /** Every night of the study, also those of other shards. */
  readonly study: readonly (SurveyedNight | FailedNight)[];
  readonly out: string;
  readonly montage: StudyMontage;
  readonly analysis: SharedOptions;
  readonly jobs: number;
  /** Analyses a night, and saves its results and its summary in the job's folder. */
  readonly analyse: (job: NightJob) => Promise<void>;
  readonly onNight: (night: NightOutcome, done: number) => void;
}

function optionsFor(night: SurveyedNight, labels: readonly string[], shared: SharedOptions): AnalysisOptions {
  const [pulseMark, pulseChannel] = [settingOf(night, 'pulsemarks'), settingOf(night, 'pulsechannel')];
  const ownBad = settingOf(night, 'badchannels').split(/[,;\s]+/);
  return {
    ...shared,
    channels: labels,
    slowChannels: slowChannelsIn(night, shared.slowChannels),
    badChannels: [...(shared.badChannels ?? []), ...ownBad.filter(Boolean)],
    hypnogram: night.hypnogram ?? undefined,
    electrodes: night.electrodes ?? shared.electrodes,
    ...(night.triggerArchive && { triggerArchive: night.triggerArchive }),
    ...(pulseMark && { pulseMarks: pulseMark.split(/\s*[,;]\s*/) }),
    ...(pulseChannel && { pulseChannel }),
    ...(isUnstimulatedNight(night) && { only: ['stimulation'] }),
  };
}

/**
 * A protocol is replayed on the channels that this night's own loop ran on, or else on those of the night that it is
 * from. Responses are measured on the first of them, as they are there.
 */
function replayOptions(
  night: SurveyedNight,
  { study, analysis }: Run,
): Pick<AnalysisOptions, 'replay' | 'featuredChannel'> {
  const recorded = (night.labels ?? []).map((label) => ({ label }));
  const isRecorded = ({ channels, reference }: LoopRun): boolean =>
    [...channels, ...reference].every((name) => hasChannel(recorded, name));
  const isWanted = analysis.only?.includes('stimulation') ?? true;
  const replay = (isWanted ? protocolsFor(night, study) : []).map((run) => {
    const { channels, reference } = [night.loop, run].find((one) => one && isRecorded(one)) ?? {};
    return { rules: run.rules, protocol: run.protocol, followsScoring: run.followsScoring, channels, reference };
  });
  const loopChannel = replay.at(0)?.channels?.[0];
  const featuresIt =
    !night.loop && !analysis.featuredChannel && loopChannel !== undefined && hasChannel(night.channels, loopChannel);
  return { replay, ...(featuresIt && { featuredChannel: loopChannel }) };
}

async function measure(night: SurveyedNight, run: Run): Promise<MeasuredNight> {
  const { out, montage, analysis, analyse } = run;
  const names = montage.namesIn(night);
  const options = { ...optionsFor(night, [...names.keys()], analysis), ...replayOptions(night, run) };
  // Files count by their content, not their paths.
  const { electrodes, model, triggerArchive, ...settings } = settingsOf(options);
  const files = [...night.files, ...[night.hypnogram, electrodes, model].filter((file) => file !== null)];
  const replayed = options.replay?.map(({ rules, channels, reference }) => [rules, channels, reference]);
  const { slowChannels = [] } = analysis;
  const name = await nightFolderName(out, night.recording, files, [
    settings,
    triggerArchive !== null,
    [...names],
    replayed,
    slowChannels,
  ]);
  const folder = join(out, NIGHTS_FOLDER, name);
  const earlier = loadSummary(folder);
  if (!earlier)
    await analyse({ recording: night.recording, options, names, folder, rules: night.loop?.rules, slowChannels });
  // Fresh results too are taken from the disk, so that a resumed or sharded run has the very same numbers.
  const summary = earlier ?? loadSummary(folder);
  if (!summary) throw new Failure(`${folder}: its results could not be read back.`);
  return { ...night, summary, folder: `${NIGHTS_FOLDER}/${name}`, reused: earlier !== null };
}

/** The outcomes are in the order of the nights. One that fails stops no other. */
export async function runNights(nights: readonly (SurveyedNight | FailedNight)[], run: Run): Promise<NightOutcome[]> {
  const outcomes: NightOutcome[] = [];
  const waiting = nights.entries();
  // Two rows with one recording must not write one folder at once.
  const started = new Map<string, Promise<void>>();
  let done = 0;
  const analyse: Run['analyse'] = (job) => {
    const result = started.get(job.folder) ?? run.analyse(job);
    started.set(job.folder, result);
    return result;
  };
  const work = async (): Promise<void> => {
    for (const [i, night] of waiting) {
      outcomes[i] = hasFailed(night)
        ? night
        : await measure(night, { ...run, analyse }).catch((error: unknown) => failure(night, error));
      run.onNight(outcomes[i], ++done);
    }
  };
  await Promise.all(Array.from({ length: run.jobs }, work));
  return outcomes;
}
