/** A thread that analyses the nights of a study, one at a time, and saves each. */
import { analyzeNight } from '../analysis/analyze.js';
import { writeAnalysis } from './night.js';
import type { NightJob } from '../cohort/nights/run.js';
import { saveSummary } from '../cohort/nights/cache.js';
import { inStudyPlaces } from '../cohort/nights/slow-channels.js';
import { summariseNight } from '../cohort/nights/summary.js';
import { loopMethods } from '../report/night/loop-methods.js';
import { serveTasks } from '../workers/serve.js';

serveTasks(async ({ recording, options, names, folder, rules, slowChannels }: NightJob): Promise<void> => {
  const analysis = await analyzeNight(recording, options);
  writeAnalysis(analysis, folder, { overwrite: true });
  // Without its count of triggers, the account is the same for all the nights that ran alike.
  const loop = analysis.loop ? loopMethods(analysis.loop).replace(/ \([\d,]+ triggers?\)/g, '') : '';
  saveSummary(folder, summariseNight(inStudyPlaces(analysis, slowChannels), names, loop, rules));
});
