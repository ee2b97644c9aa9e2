/** A night in words, as rows of cells. Under a blinded protocol nothing here tells stimulus from sham. */
import { describeBuild } from '../core/build-stamp.js';
import { formatClock } from '../core/clock.js';
import { counted, fixed, percent } from '../core/wording.js';
import { describeTarget } from '../protocol/targets.js';
import type { About } from './about.js';
import { isBeingWritten } from './claim.js';
import { dosesOf } from './morning.js';
import type { Archive } from './reader.js';
import { montageLabels } from './rows.js';
import { type NightSummary, Tally } from './tally.js';

type Rows = string[][];

function triggerRows({ targets }: NightSummary): Rows {
  if (targets.length === 0) return [['No triggers.']];
  if (Number.isNaN(targets[0].targetDeg)) return [['Triggers', `${targets[0].triggers}, concealed`]];
  return [
    ['Target', 'Triggers', 'Shams', 'Error in hindsight', 'In the right half-cycle'],
    ...targets.map(({ targetDeg, triggers, shams, errorDeg, inRightHalfCycle }) => [
      targetDeg === null ? 'random phase' : describeTarget(targetDeg),
      String(triggers),
      String(shams ?? 'blinded'),
      fixed(errorDeg, 0, '°'),
      percent(inRightHalfCycle),
    ]),
  ];
}

/** The summary's tables, one after another. */
export function describeSummary(summary: NightSummary): Rows[] {
  const { durationSeconds, gateSeconds, late, failed, gaps, gapSeconds } = summary;
  const { unconfirmed = 0, tests = 0, moves = 0, alarms = 0 } = summary;
  const gates = Object.entries(gateSeconds).map(([gate, seconds]) => [
    gate === 'open' ? 'open' : `shut: ${gate}`,
    formatClock(seconds),
    percent(seconds / durationSeconds),
  ]);
  const totals = [
    ['Length', formatClock(durationSeconds)],
    [
      'Found',
      `${counted(summary.spindles, 'spindle')}, ${counted(summary.slowWaves, 'slow wave')}, ${counted(summary.arousals, 'arousal')}`,
    ],
    ['Gaps', gaps === 0 ? 'none' : `${gaps}, of ${gapSeconds.toFixed(2)} s in all`],
    ...(late + failed > 0
      ? [['Not delivered', `${counted(late, 'trigger')} dropped as late, ${failed} failed at an output`]]
      : []),
    ...(unconfirmed > 0
      ? [['Unconfirmed', `${counted(unconfirmed, 'trigger')} going out as the night was cut off`]]
      : []),
    ...(tests > 0 ? [['Tests', counted(tests, 'test stimulus', 'test stimuli')]] : []),
    ...(moves > 0 ? [['Moves', `${counted(moves, 'change')} of the loop's channel`]] : []),
    ...(alarms > 0 ? [['Alarms', `${alarms} raised; events.tsv has them`]] : []),
  ];
  return [totals, triggerRows(summary), [['Gate', 'Time', 'Share'], ...gates]];
}

function summariseArchive({ about, states, events }: Archive): NightSummary {
  const tally = new Tally(about.protocol.blinded);
  for (const state of states) tally.addState(state);
  for (const event of events) tally.addEvent(event);
  return tally.summary();
}

function describeProtocol({ concealed, protocol: { name, blinded, targets } }: About): string {
  if (concealed) return `concealed: ${concealed.subject}, visit ${concealed.visit}`;
  return `${name}${blinded ? ', blinded' : ''}: ${targets.map(describeTarget).join(', ')}`;
}

/** The build that began a night, or resumed it. */
export function writerOf({ programVersion, programCommit }: Pick<About, 'programVersion' | 'programCommit'>): string {
  return `sigmaloop ${describeBuild(programVersion, programCommit)}`;
}

function describeResumes(about: About): string {
  const { resumes = [], rateHz } = about;
  const oneBuild = resumes.every((resume) => writerOf(resume) === writerOf(about));
  return resumes
    .map((resume) => `after ${formatClock(resume.sample / rateHz)}${oneBuild ? '' : ` by ${writerOf(resume)}`}`)
    .join(', ');
}

function describeState({ path, about: { end }, continuedAt }: Archive): string {
  if (end) return `closed properly${end.interrupted ? ', though nobody had ended it' : ''}`;
  if (continuedAt !== undefined) return 'moved while it ran';
  return isBeingWritten(path) ? 'still running' : 'cut off';
}

/** What `info` says of an archive, besides its EEG. */
export function describeArchive(archive: Archive): Rows[] {
  const { about } = archive;
  const { mode, source, input, outputs, end, formatVersion } = about;
  const [loopLabel, ...fallbackLabels] = montageLabels(about.channels, about);
  const doses = dosesOf(archive.events).map(({ levelDb, triggers }) => `${triggers} at ${fixed(levelDb, 1, ' dB')}`);
  const rows = [
    ['Archive', `format ${formatVersion}, written by ${writerOf(about)}, ${describeState(archive)}`],
    ['Source', input ? `replay of ${input.path}` : `${source.name}${mode === 'simulation' ? ' (simulated data)' : ''}`],
    ['Polarity', 'polarity' in source ? String(source.polarity) : ''],
    ['Loop channel', loopLabel],
    ['Fallbacks', fallbackLabels.join('; ')],
    ['Protocol', describeProtocol(about)],
    ['Sound', about.protocol.sound ?? ''],
    ['Estimators', about.concealed ? '' : `generation ${about.estimatorGeneration ?? 1}`],
    ['Outputs', about.recordOnly ? 'none: this night only records' : outputs.join(', ') || 'none'],
    ['Levels', doses.join(', ')],
    ['Resumed', describeResumes(about)],
    ['Clipped', end?.clippedValues ? `${end.clippedValues} values were out of range or not numbers` : ''],
  ];
  return [rows.filter(([, value]) => value !== ''), ...describeSummary(summariseArchive(archive))];
}
