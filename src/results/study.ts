/** A whole study, or one shard of its nights, into a folder of results. */
import { availableParallelism } from 'node:os';
import { concludeStudy } from '../cohort/conclude.js';
import { claimStudyFolder } from '../cohort/folder.js';
import { type NightJob, type NightOutcome, runNights } from '../cohort/nights/run.js';
import { type PrepareOptions, type PreparedStudy, prepareStudy } from '../cohort/prepare.js';
import type { StudyAnalysis } from '../cohort/result.js';
import { builtFile } from '../core/package.js';
import { WorkerPool } from '../workers/pool.js';
import { writeStudy } from './study-files.js';

export interface StudyOptions extends PrepareOptions {
  readonly out: string;
  /** Use a folder that holds other files, or another study. */
  readonly overwrite?: boolean;
  /** How many nights are analysed at once; by default one for each core. It changes no result. */
  readonly jobs?: number;
  readonly onNight?: (night: NightOutcome) => void;
}

/** Every `count`th night of the table, beginning with the `index`th, from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** Checks the study, and takes the folder for it. */
export async function openStudy(path: string, options: StudyOptions): Promise<PreparedStudy> {
  const prepared = await prepareStudy(path, options);
  claimStudyFolder(options.out, prepared.study.path, options.overwrite ?? false);
  return prepared;
}

export async function analyzeShard(
  { nights, unstimulated, montage, analysis }: PreparedStudy,
  { index, count }: Shard,
  options: StudyOptions,
): Promise<NightOutcome[]> {
  const { out, jobs = availableParallelism(), onProgress, onNight } = options;
  const own = [...nights, ...unstimulated].filter((_, i) => i % count === index - 1);
  const tell = (night: NightOutcome, done: number): void => {
    onNight?.(night);
    onProgress?.('Analysing nights', done, own.length);
  };
  onProgress?.('Analysing nights', 0, own.length);
  const pool = new WorkerPool<NightJob, void>({ script: builtFile('src/results/study-worker.js'), size: jobs });
  try {
    return await runNights(own, {
      study: nights,
      out,
      montage,
      analysis,
      jobs,
      analyse: (job) => pool.run(job),
      onNight: tell,
    });
  } finally {
    await pool.close();
  }
}

/** Analyses the nights that `options.out` does not hold yet, and writes the tables and the report there. */
export async function analyzeStudy(path: string, options: StudyOptions): Promise<StudyAnalysis> {
  const prepared = await openStudy(path, options);
  const nights = await analyzeShard(prepared, { index: 1, count: 1 }, options);
  const study = concludeStudy(prepared, nights, options.onProgress);
  writeStudy(study, prepared.study.path, options.out);
  return study;
}
