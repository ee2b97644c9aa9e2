/** A night's copy in an unblinded study's folder, with the scoring that counts. */
import { constants, cpSync, existsSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { dosesOf, morningSummary } from '../archive/morning.js';
import { type Archive, readArchive } from '../archive/reader.js';
import { InputError, fileError } from '../core/errors.js';
import type { Protocol } from '../protocol/schema.js';
import { consensusOf } from '../scoring/consensus.js';
import { scoringFolder } from '../scoring/place.js';
import { scoredSeconds } from '../scoring/scoring.js';
import { saveScoring } from '../scoring/store.js';
import { openConcealed } from '../verify/open-concealed.js';
import { verifyArchive } from '../verify/verify.js';
import { misfitOf } from './audit.js';
import { reportedDeviations } from './deviations.js';
import type { HistoryNight } from './history.js';
import type { Night, Trial } from './ledger/state.js';
import { archiveOf } from './nights.js';
import { scoringsOf } from './scorings.js';

export interface Opened {
  readonly archive: string;
  /** The file of the scoring that counts. */
  readonly scoring: string | null;
  readonly scorers: string[];
  readonly dose: HistoryNight['dose'];
  /** For whoever unblinds, and for the study's report. */
  readonly warnings: readonly string[];
  readonly deviations: readonly string[];
}

/** What makes a condition, as against what the lab's set-up and the night fill in. */
const deedOf = ({ name, targets, shamShare }: Protocol): unknown => [name, targets, shamShare];

function copyScorings(trial: Trial, night: Night, to: string): Pick<Opened, 'scoring' | 'scorers' | 'warnings'> {
  const { saved, counting, doubts: warnings } = scoringsOf(night, archiveOf(trial.lab, night));
  const copy = (file: string, folder: string): string => {
    cpSync(file, join(folder, basename(file)));
    return join(folder, basename(file));
  };
  // An analysis takes whatever stages lie beside a night, so those that do not count must lie elsewhere.
  for (const { file, scoring } of saved)
    copy(
      file,
      counting.length > 0 || scoredSeconds(scoring.stages) === 0 ? scoringFolder(to) : `${to}.unused-scorings`,
    );
  const [first, second] = [counting.at(0), counting.at(1)];
  const scoring =
    first &&
    (second
      ? saveScoring(to, consensusOf(first.scoring, second.scoring))
      : join(scoringFolder(to), basename(first.file)));
  return { scoring: scoring ?? null, scorers: counting.map((each) => each.scoring.scorer), warnings };
}

function doseOf({ events }: Archive): Opened['dose'] {
  const triggers = events.filter(({ trigger }) => trigger);
  const delivered = triggers.filter(({ trigger }) => trigger?.delivery === 'sent' || trigger?.delivery === 'logged');
  const stimuli = delivered.filter(({ type }) => type === 'stim');
  return {
    stimuli: stimuli.length,
    shams: delivered.length - stimuli.length,
    undelivered: triggers.length - delivered.length,
    levelsDb: dosesOf(stimuli).map(({ levelDb }) => levelDb),
  };
}

const notVerified = (problems: readonly string[]): string[] =>
  problems.map((problem) => `it does not verify. ${problem}`);

async function copyVisit(trial: Trial, night: Night, to: string, protocol: Protocol): Promise<Opened> {
  const from = archiveOf(trial.lab, night);
  const verification = await openConcealed(from, to);
  const archive = await readArchive(to);
  if (!isDeepStrictEqual(deedOf(archive.about.protocol), deedOf(protocol)))
    throw new InputError(from, 'it did not run the condition of this schedule', 'Check that it belongs to this trial.');
  const scored = copyScorings(trial, night, to);
  return {
    ...scored,
    archive: to,
    dose: doseOf(archive),
    warnings: [
      ...(verification.closed ? [] : ['it was cut off, and is used as far as it goes.']),
      ...notVerified(verification.problems),
      ...scored.warnings,
    ],
    deviations: [
      ...reportedDeviations({ summary: morningSummary(archive), verification }, night.record),
      ...scored.warnings,
    ],
  };
}

async function copyAdaptation(trial: Trial, night: Night, to: string): Promise<Opened> {
  const from = archiveOf(trial.lab, night);
  const { problems } = await verifyArchive(from);
  cpSync(from, to, { recursive: true, mode: constants.COPYFILE_FICLONE });
  const scored = copyScorings(trial, night, to);
  return {
    ...scored,
    archive: to,
    dose: null,
    warnings: [...notVerified(problems), ...scored.warnings],
    deviations: [],
  };
}

/** Gives the reason if it cannot be opened. @param protocol That of a visit's condition; an adaptation night has none. */
export async function openNight(
  trial: Trial,
  night: Night,
  out: string,
  protocol: Protocol | null,
): Promise<Opened | InputError> {
  const to = archiveOf(out, night);
  const misfit = misfitOf(trial, night);
  if (misfit !== null) return new InputError(archiveOf(trial.lab, night), misfit, 'Put the right one back.');
  try {
    return await (protocol ? copyVisit(trial, night, to, protocol) : copyAdaptation(trial, night, to));
  } catch (error) {
    if (!(error instanceof InputError)) throw fileError(to, error);
    if (existsSync(to)) rmSync(to, { recursive: true });
    return error;
  }
}
