/** All that can be checked of a study before any night is analysed. */
import { settingsOf } from '../analysis/settings.js';
import { InputError } from '../core/errors.js';
import { optionName } from '../core/option-name.js';
import { readElectrodes } from '../formats/electrodes.js';
import { readModel } from '../live/model.js';
import type { TrialHistory } from '../trial/history.js';
import { historyBeside } from './account/account.js';
import type { Endpoint } from './endpoint.js';
import { checkSize } from './limits.js';
import { type StudyMontage, studyMontage } from './nights/montage.js';
import { slowChannelWarnings } from './nights/slow-channels.js';
import { type FailedNight, type SharedOptions, type SurveyedNight, hasFailed, surveyNights } from './nights/survey.js';
import { surveyUnstimulated } from './nights/unstimulated.js';
import { type PlanFile, checkPlan, readPlan } from './plan.js';
import { type Seal, withSealedPlan } from './seal.js';
import { readStudy } from './study/read.js';
import type { Study } from './study/study.js';
import { nightTitle } from './study/title.js';

export interface PreparedStudy {
  readonly study: Study;
  readonly nights: readonly (SurveyedNight | FailedNight)[];
  /** Those of the column `unstimulated` that are to be analysed. */
  readonly unstimulated: readonly SurveyedNight[];
  readonly history: TrialHistory | null;
  readonly montage: StudyMontage;
  readonly plan: PlanFile;
  readonly seal: Seal | null;
  readonly analysis: SharedOptions;
}

export interface PrepareOptions {
  readonly analysis?: SharedOptions;
  /** The path of a plan file. */
  readonly plan?: string;
  /** Columns or measures that the tests allow for, in place of the plan's `adjust`. */
  readonly adjust?: readonly string[];
  /** In place of the plan's. A sealed one cannot be replaced. */
  readonly endpoint?: Endpoint;
  readonly onProgress?: (step: string, done: number, total: number) => void;
}

const MOST_FAILURES_SHOWN = 5;

export function allFailed(path: string, nights: readonly FailedNight[]): InputError {
  const lines = nights.slice(0, MOST_FAILURES_SHOWN).map((night) => `\n  ${nightTitle(night)}: ${night.problem}`);
  return new InputError(
    path,
    `none of its nights could be analysed:${lines.join('')}`,
    '\nMend that, and run the command again.',
  );
}

export async function prepareStudy(
  path: string,
  { analysis = {}, plan, adjust, endpoint, onProgress }: PrepareOptions,
): Promise<PreparedStudy> {
  const settings = settingsOf(analysis);
  const study = await readStudy(path, { compareGroups: true });
  const history = historyBeside(study.path);
  if (settings.electrodes !== null) await readElectrodes(settings.electrodes);
  if (settings.model !== null) readModel(settings.model);
  const nights = await surveyNights(study.nights, analysis, (done) =>
    onProgress?.('Opening nights', done, study.nights.length),
  );
  const readable = nights.filter((night): night is SurveyedNight => !hasFailed(night));
  if (readable.length === 0) throw allFailed(path, nights.filter(hasFailed));
  const ofEeg = studyMontage(path, readable, settings.channels !== null);
  const montage = { ...ofEeg, warnings: [...ofEeg.warnings, ...slowChannelWarnings(readable, settings.slowChannels)] };
  const asked = {
    ...(plan !== undefined && readPlan(plan, study.nights, montage.channels)),
    ...(adjust && checkPlan({ adjust: [...adjust] }, optionName('adjust', '--adjust'), study.nights, montage.channels)),
    ...(endpoint && checkPlan({ endpoint }, optionName('endpoint', '--primary'), study.nights, montage.channels)),
  };
  const { plan: file, seal } = withSealedPlan(asked, study, montage.channels);
  checkSize(study, file, montage.channels.length, settings);
  const unstimulated = await surveyUnstimulated(study, readable, montage, analysis);
  return { study, nights, unstimulated, history, montage, analysis, plan: file, seal };
}
