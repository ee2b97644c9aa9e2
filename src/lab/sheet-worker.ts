/** Verifies a night and sums it up. That takes seconds, so it has a thread to itself. */
import { runsOf } from '../archive/about.js';
import { writerOf } from '../archive/describe.js';
import { morningSummary } from '../archive/morning.js';
import { readArchive } from '../archive/reader.js';
import { BUILD } from '../core/package.js';
import type { NightFindings } from '../trial/deviations.js';
import { verifyArchive } from '../verify/verify.js';
import { serveTasks } from '../workers/serve.js';

export interface Findings extends NightFindings {
  /** In words: each build that ran a part of the night, and the one that found all this. */
  readonly recordedBy: readonly string[];
  readonly checkedBy: string;
}

serveTasks(async (path: string): Promise<Findings> => {
  const archive = await readArchive(path);
  const hasBaseline = archive.events.some(({ logged }) => logged?.command.type === 'baseline');
  const recordedBy = [...new Set(runsOf(archive.about).map(writerOf))];
  return {
    summary: morningSummary(archive),
    hasBaseline,
    verification: await verifyArchive(path),
    recordedBy,
    checkedBy: `sigmaloop ${BUILD}`,
  };
});
