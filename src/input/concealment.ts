/**
 * A concealed night's EEG, by whichever way it was reached. The loop decides alike on the same samples, so triggers that
 * are put on it anew fall where the real ones did, and the EEG after them tells a stimulus from a sham.
 */
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ABOUT_FILE, SEALED_FILE } from '../archive/files.js';
import { InputError } from '../core/errors.js';
import type { Recording } from '../core/recording.js';
import { amended } from '../formats/amend.js';
import { isConcealedExport, isConcealedMark } from '../formats/concealed-mark.js';

const USE_THE_OPEN_COPY = 'Use the open copy that `sigmaloop unblind` makes when the trial is over.';

/** Either file will do, since the other may be lost or damaged. */
function liesInConcealedArchive(file: string): boolean {
  const folder = dirname(realpathSync(file));
  const about = join(folder, ABOUT_FILE);
  return (
    existsSync(join(folder, SEALED_FILE)) || (existsSync(about) && /"concealed"\s*:/.test(readFileSync(about, 'utf8')))
  );
}

/** For a recording that was opened by itself: an archive's EEG file, or an export. */
export function withConcealment(recording: Recording): Recording {
  const isInArchive = recording.files.slice(0, 1).some(liesInConcealedArchive);
  return amended(recording, {
    concealed: () => isInArchive || isConcealedExport(recording),
    annotations: () => recording.annotations.filter((each) => !isConcealedMark(each)),
  });
}

/** @param deed What was asked for, as the subject of a sentence. */
export function refuseIfConcealed(
  recording: Recording,
  subject: string,
  deed: string,
  remedy = USE_THE_OPEN_COPY,
): void {
  if (!recording.concealed) return;
  throw new InputError(subject, `this is the EEG of a concealed night, and ${deed} would tell its condition`, remedy);
}
