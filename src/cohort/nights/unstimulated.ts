/** Nights that are analysed only for their virtual shams, such as those of adaptation. */
import { ourTriggers } from '../../analysis/marks/annotations.js';
import { mayHaveStimulated } from '../../analysis/marks/triggers.js';
import { InputError } from '../../core/errors.js';
import { listed } from '../../core/wording.js';
import { openInput } from '../../input/open.js';
import { distinct } from '../known.js';
import type { Study, StudyNight } from '../study/study.js';
import type { StudyMontage } from './montage.js';
import { type FailedNight, type SharedOptions, type SurveyedNight, hasFailed, surveyNights } from './survey.js';

/** Such a night passes through the analysis as a row that names itself, which no row of the table may. */
export const isUnstimulatedNight = ({ recording, unstimulated }: StudyNight): boolean => recording === unstimulated;

/** One for each person who has one. */
export function unstimulatedIn(rows: readonly StudyNight[]): StudyNight[] {
  const nights = new Map<string, StudyNight>();
  for (const { subject, group, unstimulated } of rows) {
    if (!unstimulated || nights.has(subject)) continue;
    const files = { recording: unstimulated, unstimulated, hypnogram: null, electrodes: null };
    nights.set(subject, { subject, group, night: 'without stimuli', ...files, covariates: {} });
  }
  return [...nights.values()];
}

/** @param needed Without one of these channels, the reference or the loop's channel could differ from the stimuli's. */
async function problemOf(
  night: SurveyedNight | FailedNight,
  needed: readonly string[],
  montage: StudyMontage,
  { recordingOptions }: SharedOptions,
): Promise<string | null> {
  if (hasFailed(night)) return night.problem;
  const { recording, archive } = await openInput(night.recording, recordingOptions);
  recording.close();
  if (archive?.concealed) return `${night.recording} is concealed, so it may have had stimuli`;
  if (night.loop?.stimulated ?? ourTriggers(recording).some(mayHaveStimulated)) return `${night.recording} had stimuli`;
  const held = [...montage.namesIn(night).values()];
  const lacking = needed.filter((name) => !held.includes(name));
  return lacking.length > 0 ? `${night.recording} lacks the study's ${listed(lacking)}` : null;
}

/**
 * Checks them all, and gives those on which there is a protocol to replay. They have no say in the study's montage.
 * @param rows The study's own nights.
 */
export async function surveyUnstimulated(
  study: Study,
  rows: readonly SurveyedNight[],
  montage: StudyMontage,
  options: SharedOptions,
): Promise<SurveyedNight[]> {
  const surveyed = await surveyNights(unstimulatedIn(study.nights), options, () => undefined);
  const problems: string[] = [];
  for (const night of surveyed) {
    const own = rows.filter(({ subject }) => subject === night.subject);
    const needed = distinct(own.flatMap((row) => [...montage.namesIn(row).values()]));
    const problem = await problemOf(night, needed, montage, options);
    if (problem !== null) problems.push(`\n  ${night.subject}: ${problem}`);
  }
  if (problems.length > 0)
    throw new InputError(
      study.path,
      `its column unstimulated names what cannot serve for virtual shams:${problems.join('')}`,
      '\nName a night of that person in which nothing was given, or write n/a. Nothing has been started.',
    );
  if (options.only && !options.only.includes('stimulation')) return [];
  const wasStimulated = ({ subject }: StudyNight): boolean =>
    rows.some((row) => row.subject === subject && row.loop?.stimulated);
  return surveyed.filter((night): night is SurveyedNight => !hasFailed(night) && wasStimulated(night));
}
