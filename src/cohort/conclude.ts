/** From the outcome of each night to the study's statistics. */
import { settingsOf } from '../analysis/settings.js';
import { InputError } from '../core/errors.js';
import { accountOf } from './account/account.js';
import { nightsOutsideArms } from './account/arms.js';
import { accountWarnings } from './account/warnings.js';
import type { MeasuredNight, NightOutcome } from './nights/run.js';
import { hasFailed } from './nights/survey.js';
import { isUnstimulatedNight } from './nights/unstimulated.js';
import { type PrepareOptions, type PreparedStudy, allFailed } from './prepare.js';
import type { StudyAnalysis } from './result.js';
import { designOf } from './statistics/design.js';
import { shamSourceWarnings, shamSources, withUnstimulated } from './statistics/responses/last-resort.js';
import { studyStatistics } from './statistics/statistics.js';
import { studyName } from './study/title.js';
import { designWarnings, nightWarnings } from './warnings.js';

export function concludeStudy(
  { study, montage, plan, seal, analysis, history }: PreparedStudy,
  outcomes: readonly NightOutcome[],
  onProgress?: PrepareOptions['onProgress'],
): StudyAnalysis {
  const nights = outcomes.filter((night) => !isUnstimulatedNight(night));
  const unstimulated = outcomes.filter(isUnstimulatedNight);
  const measured = nights.filter((night): night is MeasuredNight => !hasFailed(night));
  if (measured.length === 0) throw allFailed(study.path, nights.filter(hasFailed));
  const settings = settingsOf(analysis);
  const outsideArms = plan.conditions === null ? [] : nightsOutsideArms(history, measured);
  const eligible = measured.filter((night) => !outsideArms.includes(night));
  const strata = Object.keys(history?.strata ?? {});
  const ofTable = designOf(eligible, montage.channels, { seed: settings.seed, ...plan }, strata);
  const design = withUnstimulated(ofTable, unstimulated);
  if (design.people.length === 0) {
    throw new InputError(
      study.path,
      'the plan leaves nobody to test',
      'Check its groups, nights, exclude and match. The nights need not be analysed again.',
    );
  }
  const statistics = studyStatistics(design, (done, total) => onProgress?.('Testing measures', done, total));
  const account = history && accountOf(history, nights, design);
  const sources = shamSources(study, unstimulated, design, statistics.stimulation);
  return {
    name: studyName(study.path),
    simulated: study.simulated || measured.some(({ summary }) => summary.simulated),
    ...{ settings, nights, design, statistics, seal },
    account,
    shamSources: sources,
    warnings: [
      ...(account ? accountWarnings(account, design, outsideArms) : []),
      ...(seal?.warnings ?? []),
      ...study.warnings,
      ...montage.warnings,
      ...nightWarnings(measured),
      ...shamSourceWarnings(sources),
      ...designWarnings(design, statistics),
    ],
  };
}
