/** The INPUT of a command: a recording, or an archive with its EEG. */
import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { formatClock } from '../core/clock.js';
import { InputError } from '../core/errors.js';
import { hashFiles } from '../core/hash.js';
import { optionName } from '../core/option-name.js';
import type { Recording, RecordingOptions } from '../core/recording.js';
import { amended } from '../formats/amend.js';
import { inverted } from '../formats/invert.js';
import { openRecording } from '../formats/open.js';
import type { About } from '../archive/about.js';
import { ABOUT_FILE, EEG_FILE } from '../archive/files.js';
import type { Archive } from '../archive/reader.js';
import type { ExplainedGap } from '../archive/recording-stream.js';
import { withConcealment } from './concealment.js';

export interface Input {
  /** For the archive of a replay, the recording that was replayed. */
  readonly recording: Recording;
  readonly archive: Archive | null;
  /** How the samples can be opened again. */
  readonly origin: { readonly path: string; readonly options: RecordingOptions };
}

export function sizeOfFiles(paths: readonly string[]): number {
  return paths.reduce((bytes, path) => bytes + statSync(path).size, 0);
}

/** The folder of the archive that a path names, by itself or by its archive.json; otherwise null. */
export function archiveFolder(path: string): string | null {
  if (basename(path) === ABOUT_FILE) return dirname(path);
  return existsSync(join(path, ABOUT_FILE)) ? path : null;
}

function joinedGaps({ gaps, about: { rateHz } }: Archive, sampleCount: number): ExplainedGap[] {
  const runs: { from: number; until: number; cause: string }[] = [];
  for (const { firstSample: from, sampleCount: count, cause } of gaps.filter((gap) => gap.firstSample < sampleCount)) {
    const until = Math.min(from + count, sampleCount);
    const last = runs.at(-1);
    if (last?.until === from && last.cause === cause) last.until = until;
    else runs.push({ from, until, cause });
  }
  return runs.map(({ from, until, cause }) => ({
    onsetSeconds: from / rateHz,
    durationSeconds: (until - from) / rateHz,
    cause,
  }));
}

/** archive.json knows what a BDF header has no room for: whole labels, the exact rate and the exact length. */
async function ownEeg(archive: Archive): Promise<Recording> {
  const { channels, rateHz, end } = archive.about;
  const file = await openRecording(join(archive.path, EEG_FILE), {});
  if (file.channels.length !== channels.length) {
    file.close();
    throw new InputError(
      file.path,
      `it has ${file.channels.length} channels, where ${ABOUT_FILE} has ${channels.length}`,
      'Restore it from a backup.',
    );
  }
  const sampleCount = Math.min(file.channels[0].sampleCount, end?.sampleCount ?? Infinity);
  const unclosed = `${archive.path}: this night was cut off or is still running. All that was written is used.`;
  return {
    path: archive.path,
    format: file.format,
    files: file.files,
    startTime: file.startTime,
    durationSeconds: sampleCount / rateHz,
    channels: channels.map((channel) => ({ ...channel, rateHz, sampleCount })),
    get annotations() {
      return file.annotations.filter(({ onsetSeconds }) => onsetSeconds * rateHz < sampleCount - 0.5);
    },
    gaps: joinedGaps(archive, sampleCount),
    identity: file.identity,
    warnings: end || archive.continuedAt ? file.warnings : [unclosed],
    read: (...range) => file.read(...range),
    close: () => file.close(),
  };
}

const putItBack = ({ path }: Archive): string => `Put the recording that was replayed there, or into ${path}.`;
const changedSince = (archive: Archive, path: string): InputError =>
  new InputError(archive.path, `it is a replay of ${path}, which has changed since`, putItBack(archive));

async function replayedInput(archive: Archive, named: NonNullable<About['input']>): Promise<Input> {
  const beside = join(archive.path, basename(named.path.replaceAll('\\', '/')));
  const path = [beside, resolve(archive.path, named.relativePath), named.path].find((place) => existsSync(place));
  if (path === undefined)
    throw new InputError(archive.path, `it is a replay of ${named.path}, which is gone`, putItBack(archive));
  const input = await openInput(path, { readingVersion: 1, ...named.options });
  if (sizeOfFiles(input.recording.files) !== named.bytes) {
    input.recording.close();
    throw changedSince(archive, path);
  }
  return { ...input, archive };
}

/** An archive with the samples that its loop saw, and with all its rows, even those whose EEG is missing. */
export async function withRecording(archive: Archive): Promise<Input> {
  if (archive.about.input) return replayedInput(archive, archive.about.input);
  return { recording: await ownEeg(archive), archive, origin: { path: archive.path, options: {} } };
}

function archiveWarnings(
  { path, states }: Archive,
  { durationSeconds }: Recording,
  options: RecordingOptions,
): string[] {
  const unused = [
    options.rateHz === undefined ? [] : optionName('rateHz', '--rate'),
    options.unit === undefined ? [] : optionName('unit', '--unit'),
    options.stream === undefined ? [] : optionName('stream', '--stream'),
  ].flat();
  const warnings = unused.map((name) => `${name} is not used, because an archive states its own.`);
  // The last state row may be that of a record which a crash left unfinished.
  if (states.length > durationSeconds + 2) {
    const [eeg, tables] = [durationSeconds, states.length].map(formatClock);
    warnings.push(
      `${path}: its EEG ends at ${eeg}, but its tables go on to ${tables}. Restore ${EEG_FILE} from a backup.`,
    );
  }
  return warnings;
}

export async function openInput(path: string, options: RecordingOptions = {}): Promise<Input> {
  const folder = archiveFolder(path);
  if (folder === null)
    return { recording: withConcealment(await openRecording(path, options)), archive: null, origin: { path, options } };
  // Loaded late: its schemas take longer to load than a short recording takes to analyse.
  const archive = await (await import('../archive/reader.js')).readArchive(folder);
  const { recording, origin } = await withRecording(archive);
  const { invert } = options;
  const warnings = [...recording.warnings, ...archiveWarnings(archive, recording, options)];
  if (archive.continuedAt !== undefined)
    warnings.unshift((await import('../archive/continued.js')).movedWarning(folder, archive.continuedAt));
  // A replay of a concealed night is concealed with it, whatever its own archive says.
  const concealed = (): boolean => archive.concealed !== undefined || recording.concealed === true;
  const replayed = archive.about.input;
  try {
    // Recordings of one length and montage have one size, so only the content tells them apart.
    if (replayed && (await hashFiles(recording.files)) !== replayed.sha256) throw changedSince(archive, origin.path);
    return {
      recording: inverted(amended(recording, { warnings: () => warnings, concealed }), invert),
      archive: { ...archive, states: archive.states.slice(0, Math.floor(recording.durationSeconds + 1e-6)) },
      origin: invert ? { path: folder, options: { invert } } : origin,
    };
  } catch (error) {
    recording.close();
    throw error;
  }
}
