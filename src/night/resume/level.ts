/** The level at which a resumed night goes on. */
import { type About, type Run, runsOf } from '../../archive/about.js';
import type { ArchivedEvent } from '../../archive/tables.js';

const setUpOf = ({ outputs, outputSettings }: Run): string => JSON.stringify([outputs, outputSettings]);

const ownLevelsDb = ({ outputSettings = [] }: Run): number[] =>
  outputSettings.flatMap(({ levelDb }) => (typeof levelDb === 'number' ? levelDb : []));

/** Whether the last resume's outputs, their settings or their cues are not those that the night had before it. */
export function outputsChanged(about: About): boolean {
  const [before, now] = runsOf(about).slice(-2).map(setUpOf);
  return before !== now;
}

/**
 * The level that was last set by a command, or else by the first outputs. Outputs that were set anew at any later
 * resume lower it, and nothing raises it. Null if no level was ever stated.
 */
export function resumedLevelDb(about: About, events: readonly ArchivedEvent[]): number | null {
  const commands = events.flatMap(({ logged }) => logged ?? []);
  const last = commands.findLastIndex(({ command }) => command.type === 'level');
  const set = last < 0 ? undefined : commands[last].command;
  // Each resume logs one of these. One that died before doing so only makes more resumes count as later.
  const resumesBefore = commands.filter(
    ({ command, by }, i) => i < last && command.type === 'disarm' && by === 'resume',
  );
  const runs = runsOf(about).slice(resumesBefore.length);
  const levelsDb = [
    ...(set?.type === 'level' ? [set.levelDb] : ownLevelsDb(about)),
    ...runs.filter((run, i) => i > 0 && setUpOf(run) !== setUpOf(runs[i - 1])).flatMap(ownLevelsDb),
  ];
  return levelsDb.length > 0 ? Math.min(...levelsDb) : null;
}
