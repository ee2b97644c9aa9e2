/** The tables of what was measured, before any test. They hold every night, whatever the plan leaves out. */
import { STUDY_VALUES } from '../../analysis/measures.js';
import type { SiteKind } from '../../analysis/study-value.js';
import { type ResultTable, tableOf } from '../../analysis/table.js';
import { conditionColumn, conditionOf } from '../columns.js';
import type { MeasuredNight, NightOutcome } from '../nights/run.js';
import { hasFailed } from '../nights/survey.js';
import type { StudyAnalysis } from '../result.js';

function longTable(
  nights: readonly MeasuredNight[],
  file: string,
  siteColumn: string,
  kinds: readonly SiteKind[],
): ResultTable {
  const measures = STUDY_VALUES.filter(({ sites }) => kinds.includes(sites));
  const hasCondition = conditionColumn(nights[0]) !== null;
  const rows = nights.flatMap((one) => {
    const { subject, group, night, summary } = one;
    const condition = hasCondition ? [conditionOf(one)] : [];
    return measures.flatMap(({ name }) =>
      (summary.measures[name] ?? []).map(([site, value]) => [subject, group, night, name, site, value, ...condition]),
    );
  });
  const header = ['subject', 'group', 'night', 'measure', siteColumn, 'value', ...(hasCondition ? ['condition'] : [])];
  return { file, header, rows };
}

/** A trigger that was only logged has a condition of its own, so that no reader pools it with those that went out. */
function responseTable(nights: readonly MeasuredNight[]): ResultTable {
  const rows = nights.flatMap(({ subject, group, night, summary: { responses, logged = [] } }) =>
    [...responses, ...logged.map((one) => ({ ...one, condition: `logged ${one.condition}` }))]
      .filter(({ cue }) => cue === undefined)
      .flatMap(({ phase, condition, means }) =>
        Object.entries(means)
          .filter(([, { values }]) => values.length === 1)
          .map(([name, { count, values }]) => [subject, group, night, name, phase, condition, count, values[0]]),
      ),
  );
  return {
    file: 'responses.tsv',
    header: ['subject', 'group', 'night', 'measure', 'phase_deg', 'condition', 'n_trials', 'value'],
    rows,
  };
}

export function statusOf({ design }: StudyAnalysis, night: NightOutcome): 'failed' | 'tested' | 'left out' {
  if (hasFailed(night)) return 'failed';
  return design.people.some(({ nights }) => nights.includes(night)) ? 'tested' : 'left out';
}

export function nightTables(study: StudyAnalysis): ResultTable[] {
  const measured = study.nights.filter((night): night is MeasuredNight => !hasFailed(night));
  const ifMeasured = (cell: (night: MeasuredNight) => string) => (night: NightOutcome) =>
    hasFailed(night) ? null : cell(night);
  const matches = study.design.matches.flatMap((match) => match.controls.map((control) => ({ ...match, control })));
  return [
    longTable(measured, 'measures.tsv', 'channel', ['night', 'channel']),
    longTable(measured, 'pair_measures.tsv', 'pair', ['pair']),
    longTable(measured, 'spectra.tsv', 'freq_hz', ['frequency']),
    responseTable(measured),
    tableOf('nights.tsv', study.nights, {
      subject: (night) => night.subject,
      group: (night) => night.group,
      night: (night) => night.night,
      status: (night) => statusOf(study, night),
      simulated: ifMeasured(({ summary }) => (summary.simulated ? 'yes' : 'no')),
      folder: ifMeasured((night) => night.folder),
      stages: ifMeasured(({ summary }) =>
        summary.stagedAutomatically ? 'automatic' : summary.partlyScored ? 'partly scored' : 'scored',
      ),
      interpolated: ifMeasured(({ summary }) => summary.interpolated.join(', ')),
      unusable: ifMeasured(({ summary }) => summary.unusable.join(', ')),
      remarks: (night) => (hasFailed(night) ? night.problem : night.summary.warnings.join(' ')),
      condition: conditionOf,
      concealed: ifMeasured(({ summary }) => (summary.concealed ? 'yes' : 'no')),
      sigma_band_hz: ifMeasured(({ summary }) => summary.sigmaBandHz?.join('-') ?? ''),
      arousals: ifMeasured(({ summary }) => summary.arousalSource ?? 'detector'),
    }),
    tableOf('virtual_shams.tsv', study.shamSources ?? [], {
      subject: (source) => source.subject,
      night: (source) => source.night ?? 'unstimulated',
      use: (source) => source.use,
      recording: (source) => source.name,
      folder: (source) => source.folder,
      remarks: (source) => source.problem,
    }),
    tableOf('matches.tsv', matches, {
      subject: (match) => match.subject,
      sex: (match) => match.sex,
      age: (match) => match.age,
      control: (match) => match.control.subject,
      control_age: (match) => match.control.age,
    }),
  ];
}
