/** One night, from its file to its results. Nothing here draws or writes. */
import { basename, resolve } from 'node:path';
import { type Input, openInput } from '../input/open.js';
import { InputError } from '../core/errors.js';
import { hashFiles } from '../core/hash.js';
import { COMMIT, VERSION } from '../core/package.js';
import { sum } from '../dsp/descriptive.js';
import type { NightMarks } from './marks/marks.js';
import { loopRecord } from './marks/record.js';
import { wentOut } from './marks/triggers.js';
import { polarityWarning } from './polarity.js';
import { chooseChannels } from './prepare/selection.js';
import { type PreparedNight, prepareNight } from './prepared-night.js';
import type { AnalyzedInput, MarkSummary, NightAnalysis } from './result.js';
import { gatherResults, measureChannels } from './second-pass.js';
import { type AnalysisOptions, MAX_JOBS, checkWholeNumber, settingsOf } from './settings.js';
import type { Context } from './setup.js';
import { RecordingThreads } from './workers/threads.js';
import { workOn } from './workers/work.js';

/** A thread holds two copies of a channel at 200 Hz, which for the longest is 415 MB. */
const DURATION_LIMITS = { minSeconds: 1, maxSeconds: 72 * 3600 } as const;

function checkLength({ recording: { path, durationSeconds } }: Input): void {
  const { minSeconds, maxSeconds } = DURATION_LIMITS;
  if (durationSeconds >= minSeconds && durationSeconds <= maxSeconds) return;
  const problem = `it lasts ${Number(durationSeconds.toFixed(1))} s, and ${minSeconds} s to ${maxSeconds / 3600} h can be analysed`;
  throw new InputError(
    path,
    problem,
    durationSeconds < minSeconds ? 'Name a longer recording.' : 'Split it into nights.',
  );
}

async function describeInput({ input: { recording, archive }, marks }: PreparedNight): Promise<AnalyzedInput> {
  const { patient, recording: about } = recording.identity;
  return {
    name: basename(resolve(archive?.path ?? recording.path)),
    format: recording.format,
    sha256: await hashFiles(recording.files),
    durationSeconds: recording.durationSeconds,
    startTime: recording.startTime?.toISOString().slice(0, 19) ?? null,
    simulated: archive?.about.mode === 'simulation' || /simulat/i.test(`${patient} ${about}`),
    concealed: marks.concealed,
  };
}

function summariseMarks({ triggers, testsSeconds, arousals, arousalSource, alignment }: NightMarks): MarkSummary {
  const counts = { triggerCount: triggers.filter(wentOut).length, testCount: testsSeconds.length };
  return { ...counts, arousalCount: arousals?.length ?? null, arousalSource, alignment };
}

async function analyze(context: Context, options: AnalysisOptions): Promise<NightAnalysis> {
  const { settings, threads, remarks } = context;
  const night = await prepareNight(context, options);
  const { setup, cleaning, marks } = night;
  const upsideDown = polarityWarning(night);
  if (upsideDown) remarks.warnings.push(upsideDown);
  const [channels, input] = await Promise.all([measureChannels(night, threads), describeInput(night)]);
  await threads.close();
  const results = gatherResults(night, channels, options.onProgress);
  return {
    version: VERSION,
    commit: COMMIT,
    input,
    settings,
    notes: remarks.notes,
    warnings: remarks.warnings,
    choices: remarks.choices ?? [],
    staging: setup.staging,
    scoringDoubts: setup.scoring.doubts,
    channels: setup.montage.channels,
    preparation: {
      reference: setup.montage.referenceInWords,
      epochSeconds: cleaning.epochSeconds,
      rejected: cleaning.rejected,
      cleanNremSeconds: sum(cleaning.nrem),
    },
    featured: { ...night.featured, spectrogram: results.spectra?.spectrogram ?? null },
    sigmaBand: setup.sigmaBand,
    pairwise: setup.pairwise,
    marks: summariseMarks(marks),
    loop: marks.archive && (await loopRecord(marks.archive)),
    ...results,
  };
}

/**
 * Measures a recording or an archive by the methods of docs/methods.md.
 *
 * @example const { isfs } = await analyzeNight('night.edf', { hypnogram: 'night.tsv', only: ['isfs'] });
 */
export async function analyzeNight(path: string, options: AnalysisOptions = {}): Promise<NightAnalysis> {
  const { jobs = 1 } = options;
  const settings = settingsOf(options);
  checkWholeNumber('jobs', jobs, 1, MAX_JOBS);
  const input = await openInput(path, settings.recordingOptions);
  let threads: RecordingThreads | undefined;
  try {
    const selection = await chooseChannels(input.recording, settings);
    checkLength(input);
    threads = new RecordingThreads(input, selection.channels, jobs, workOn(input.recording), options.onProgress);
    const remarks = { notes: [], choices: [], warnings: [...input.recording.warnings, ...selection.warnings] };
    return await analyze({ input, settings, selection, threads, remarks }, options);
  } finally {
    await threads?.close();
    input.recording.close();
  }
}
