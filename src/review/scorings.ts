/** The saved scorings of a night, as the page reads and replaces them. */
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ABOUT_FILE } from '../archive/files.js';
import { readAbout } from '../archive/reader.js';
import { InputError } from '../core/errors.js';
import type { Input } from '../input/open.js';
import { type Scoring, scorerKey } from '../scoring/scoring.js';
import { saveScoring, surveyScorings } from '../scoring/store.js';
import type { KnownStages } from '../wire/review.js';

const revisionOf = (scoring: Scoring): string =>
  createHash('sha256').update(JSON.stringify(scoring)).digest('hex').slice(0, 16);

export function storedScorings(input: Input): Omit<KnownStages, 'given'> {
  const { found, problems } = surveyScorings(input);
  return { scorings: found.map(({ scoring }) => ({ scoring, revision: revisionOf(scoring) })), problems };
}

/** A scoring is saved beside the night's folder, which may be another night's by now. */
function refuseIfMoved({ archive }: Input): void {
  if (!archive) return;
  const present = existsSync(join(archive.path, ABOUT_FILE)) ? readAbout(archive.path) : null;
  if (present?.startTime === archive.about.startTime && present.labNight === archive.about.labNight) return;
  throw new InputError(
    archive.path,
    'this night has been moved since it was opened',
    'Open it again where it lies now.',
  );
}

/**
 * Returns the new revision. Two windows of one scorer must not undo each other's work, so a save names the revision
 * that it replaces.
 */
export function replaceScoring(input: Input, scoring: Scoring, replaces: string | null): string {
  const stored = (): string | null =>
    storedScorings(input).scorings.find((each) => scorerKey(each.scoring.scorer) === scorerKey(scoring.scorer))
      ?.revision ?? null;
  const present = stored();
  // A save whose answer was lost is sent again.
  if (present === revisionOf(scoring)) return present;
  if (present !== replaces && present !== null) {
    const problem = 'it has been changed in another window or by another program';
    throw new InputError(`The scoring by ${scoring.scorer}`, problem, 'Load this page again to go on from there.');
  }
  refuseIfMoved(input);
  saveScoring(input, scoring);
  return revisionOf(scoring);
}
