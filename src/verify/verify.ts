/** Checks an archive's files, and runs its night again to see that the same is decided. */
import { isBeingWritten } from '../archive/claim.js';
import { EVENTS } from '../archive/event-table.js';
import { OUTAGE_CAUSE } from '../archive/morning.js';
import { type Archive, readArchive } from '../archive/reader.js';
import { isDecision } from '../archive/rows.js';
import { type Revealed, concealState, revealAbout, revealEvents } from '../archive/sealed.js';
import type { ArchivedEvent } from '../archive/tables.js';
import { InputError } from '../core/errors.js';
import type { Recording } from '../core/recording.js';
import { archiveFolder, withRecording } from '../input/open.js';
import { eventProblems, spentTriggers, stateProblems } from './compare.js';
import { CRASH_MARGIN_SECONDS, changedFiles, lengthProblems, statedSeconds } from './completeness.js';
import { type Rerun, archivedStream, rerun } from './rerun.js';

export interface Verification {
  /** The archive is sound when there is none. They never tell a stimulus from a sham. */
  readonly problems: readonly string[];
  /** False after a crash: there are no checksums then, and the last 2 s of events are not compared. */
  readonly closed: boolean;
  /** Set when the folder was moved during its night, and holds only the beginning: where the whole was written. */
  readonly continuedAt?: string;
  readonly programVersion: string;
  /** What was compared. */
  readonly seconds: number;
  readonly triggers: number;
  readonly detections: number;
  readonly commands: number;
  /** Triggers that are logged but could not be compared, since they fell in the last moments before a crash. */
  readonly uncomparedTriggers?: number;
}

/** A verification, with what it found on the way. That tells the condition of a concealed night. */
export interface Examination {
  readonly verification: Verification;
  readonly archive: Archive;
  readonly changed: readonly string[];
  /** Null when a concealed night's sealed parts are damaged. */
  readonly found: (Revealed & { readonly events: readonly ArchivedEvent[]; readonly again: Rerun }) | null;
}

/** A trigger may be counted without its EEG only inside an outage, or beyond the end of a night that is cut off. */
function spentProblems(
  { gaps, about }: Archive,
  spent: ReturnType<typeof spentTriggers>,
  sampleCount: number,
): string[] {
  const isLost = (sample: number): boolean =>
    (about.end === null && sample > sampleCount) ||
    gaps.some(
      ({ firstSample, sampleCount: count, cause }) =>
        cause === OUTAGE_CAUSE && sample > firstSample && sample <= firstSample + count,
    );
  return [...spent]
    .filter(([sample, trigger]) => !trigger || !isLost(sample))
    .map(
      ([sample]) =>
        `${EVENTS.file}: the trigger at ${(sample / about.rateHz).toFixed(2)} s is counted as lost in a crash, but its row or the outage is not there.`,
    );
}

/** Of a night that was cut off, leaves out what was not over well before the end of its EEG. */
function settledBy(horizonSeconds: number, again: Rerun, rateHz: number): (event: ArchivedEvent) => boolean {
  const key = ({ type, decidedAtSeconds }: ArchivedEvent): string => `${type} ${Math.round(decidedAtSeconds * rateHz)}`;
  const unsettled = new Set(
    again.events.filter(([, completeAt]) => completeAt > horizonSeconds).map(([event]) => key(event)),
  );
  return (event) => isDecision(event) && event.decidedAtSeconds <= horizonSeconds && !unsettled.has(key(event));
}

async function examine(
  archive: Archive,
  recording: Recording,
  headerSeconds: number,
  running: boolean,
): Promise<Examination> {
  const { end, rateHz, programVersion, input } = archive.about;
  const changed = await changedFiles(archive, recording);
  // The EEG of a night that is still running has grown since its tables were read.
  const writtenSeconds = input ? archive.states.length : running ? headerSeconds : Infinity;
  const stream = archivedStream(archive.about, recording, end?.sampleCount ?? Math.ceil(writtenSeconds * rateHz));
  const problems = [
    ...changed.map((name) => `${name} has changed since the night: its checksum is different.`),
    ...(running && !end ? [] : lengthProblems(archive, stream.sampleCount, headerSeconds)),
  ];
  const commands = archive.events.filter((event) => event.logged).length;
  const common = { problems, closed: end !== null, continuedAt: archive.continuedAt, programVersion, commands };

  let revealed: Revealed, events: readonly ArchivedEvent[];
  try {
    [revealed, events] = [revealAbout(archive), revealEvents(archive)];
  } catch (error) {
    if (!archive.concealed || !(error instanceof InputError)) throw error;
    problems.push(error.message);
    return { verification: { ...common, seconds: 0, triggers: 0, detections: 0 }, archive, changed, found: null };
  }
  const again = await rerun(revealed, stream, events);
  const spent = spentTriggers(events, rateHz);
  const lost = new Set(spent.values());
  const settled = settledBy(end ? Infinity : stream.sampleCount / rateHz - CRASH_MARGIN_SECONDS, again, rateHz);
  const logged = events.filter((event) => settled(event) && !lost.has(event));
  problems.push(
    ...stateProblems(archive.states, archive.concealed ? again.states.map(concealState) : again.states, end !== null),
    ...eventProblems(logged, again.events.map(([event]) => event).filter(settled)),
    ...spentProblems(archive, spent, stream.sampleCount),
  );

  const triggers = logged.filter((event) => event.trigger).length;
  const verification = {
    ...common,
    seconds: Math.min(again.states.length, archive.states.length),
    triggers,
    detections: logged.filter(({ trigger, type }) => !trigger && type !== 'move').length,
    uncomparedTriggers: events.filter((event) => event.trigger).length - triggers,
  };
  return { verification, archive, changed, found: { ...revealed, events, again } };
}

export async function examineArchive(path: string): Promise<Examination> {
  const folder = archiveFolder(path);
  if (folder === null)
    throw new InputError(
      path,
      'this is not an archive',
      'Name a folder that monitor or replay wrote; it has an archive.json.',
    );
  const running = isBeingWritten(folder);
  const headerSeconds = await statedSeconds(folder);
  const archive = await readArchive(folder);
  const { recording } = await withRecording(archive);
  try {
    return await examine(archive, recording, headerSeconds, running);
  } finally {
    recording.close();
  }
}

export async function verifyArchive(path: string): Promise<Verification> {
  return (await examineArchive(path)).verification;
}
