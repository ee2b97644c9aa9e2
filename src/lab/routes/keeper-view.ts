/** A trial as the keeper's page shows it. It names no condition, since those are sealed. */
import { STUDY_VALUES } from '../../analysis/measures.js';
import { MEASURE_NAMES } from '../../cohort/endpoint.js';
import { sealedEndpoint } from '../../cohort/sealing.js';
import { RESPONSES } from '../../cohort/statistics/responses/quantities.js';
import { uncontrolled } from '../../trial/controls.js';
import { concerning } from '../../trial/late-changes.js';
import { type Trial, logOf } from '../../trial/ledger/state.js';
import { archiveOf, idOf, listVisits, titleOf } from '../../trial/nights.js';
import { type VisitOutcomes, outcomesOf } from '../../trial/outcomes.js';
import type { ListedNight } from '../../trial/progress.js';
import { describeScoring, scoringsOf } from '../../trial/scorings.js';
import { describeStimulus, stimulusChange } from '../../trial/stimulus.js';
import { listBeds } from '../beds.js';
import { type TrialStatus, statusOf } from '../check-trial.js';
import { stimulusIn } from '../obstacles.js';
import { type ProtocolChoice, readLabProtocol, usableProtocols } from '../protocols.js';
import { requireSetup } from '../setup.js';
import type { Sheets } from '../sheets.js';
import { type StudyProgress, planFileOf } from '../study-report.js';

export interface Unblinding {
  utc: string;
  by: string;
  reason: string;
  /** Both are null when the whole study was unblinded. */
  subject: string | null;
  visit: number | null;
}

export interface ScoredNight {
  readonly id: string;
  readonly title: string;
  readonly saved: readonly { readonly scorer: string; readonly text: string }[];
  readonly counting: readonly string[];
}

export interface KeeperView extends TrialStatus {
  /** Their shares of shams are given only until the trial is allocated. */
  readonly protocols: readonly (ProtocolChoice & { readonly shamShare?: number })[];
  readonly people: readonly {
    readonly subject: string;
    readonly levels: readonly string[];
    readonly withdrawn: boolean;
  }[];
  readonly visits: readonly ListedNight[];
  /** Whether `looseEnds` may still grow. */
  readonly verifying: boolean;
  readonly outcomes: readonly VisitOutcomes[];
  readonly scorings: readonly ScoredNight[];
  /** Null until the first visit has locked it. `changes` are the beds whose set-up differs from it now. */
  readonly stimulus: {
    readonly text: string;
    readonly changes: readonly { readonly bed: string; readonly text: string }[];
  } | null;
  /** The signs that the ledger has been changed, until they are accepted. */
  readonly damage: readonly string[];
  readonly unblindings: readonly Unblinding[];
  readonly study: StudyProgress | null;
  /** The responses and measures that can be the primary endpoint, each with a few words on it. */
  readonly endpoints: readonly (readonly [name: string, words: string])[];
  readonly hasPlanFile: boolean;
  /** Of an allocated trial. */
  readonly design: {
    readonly endpoint: { readonly measure: string; readonly isOutcome: boolean } | null;
    readonly uncontrolledCount: number;
  } | null;
}

const ENDPOINTS: KeeperView['endpoints'] = [
  ...RESPONSES.map(({ name, label }) => [name, `After a stimulus: ${label.toLowerCase()}`] as const),
  ...STUDY_VALUES.filter(({ name }) => MEASURE_NAMES.includes(name)).map(({ name, label }) => [name, label] as const),
];

function designOf({ allocation }: Trial): KeeperView['design'] {
  if (!allocation) return null;
  const endpoint = sealedEndpoint(allocation);
  return {
    endpoint: endpoint && { measure: endpoint.measure, isOutcome: endpoint.isOutcome },
    uncontrolledCount: uncontrolled(allocation.conditions).length,
  };
}

function stimulusView(trial: Trial): KeeperView['stimulus'] {
  const locked = trial.stimuli.at(-1);
  if (!locked) return null;
  const changes = listBeds(trial.lab).flatMap((bed) => {
    const stimulus = stimulusIn(trial.lab, requireSetup(trial.lab, bed));
    const text = typeof stimulus === 'string' ? null : stimulusChange(trial, bed, stimulus);
    return text === null ? [] : { bed, text };
  });
  return { text: describeStimulus(locked.stimulus), changes };
}

function scoredNights(trial: Trial): ScoredNight[] {
  return listVisits(trial).flatMap((night) => {
    const { saved, counting } = scoringsOf(night, archiveOf(trial.lab, night));
    if (saved.length === 0 && !night.scorers) return [];
    return {
      id: idOf(night),
      title: titleOf(night),
      saved: saved.map((each) => ({ scorer: each.scoring.scorer, text: describeScoring(each) })),
      counting: counting.map(({ scoring }) => scoring.scorer),
    };
  });
}

export function keeperView(trial: Trial, sheets: Sheets, study: StudyProgress | null): KeeperView {
  const { lab, allocation } = trial;
  const status = statusOf(trial, sheets);
  return {
    ...status,
    protocols: usableProtocols(lab).map((choice) =>
      allocation ? choice : { ...choice, shamShare: readLabProtocol(lab, choice.file).shamShare },
    ),
    people: trial.people.map(({ subject, levels, withdrawn }) => ({ subject, levels, withdrawn: withdrawn !== null })),
    visits: status.nights.filter(({ kind }) => kind === 'visit'),
    outcomes: outcomesOf(trial),
    scorings: scoredNights(trial),
    stimulus: stimulusView(trial),
    damage: trial.faults.map(({ text }) => text),
    unblindings: logOf(trial, 'emergency', 'unblinded').map((logged) => {
      const { utc, by, reason } = logged.entry;
      return { utc, by, reason, ...concerning(logged) };
    }),
    study,
    endpoints: ENDPOINTS,
    hasPlanFile: planFileOf(lab) !== null,
    design: designOf(trial),
  };
}
