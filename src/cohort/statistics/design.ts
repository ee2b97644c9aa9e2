/** From the nights that were measured and the plan file, if any, to who is compared and how. */
import { type Position, angleBetween, positionOf } from '../../montage/positions.js';
import { listed } from '../../core/wording.js';
import { conditionColumn, findOutcome, isSettingColumn, taskColumns } from '../columns.js';
import { distinct } from '../known.js';
import type { MeasuredNight } from '../nights/run.js';
import type { PlanFile, StudyPlan } from '../plan.js';
import { outcomeColumns } from './outcome-columns.js';
import { type Participants, askedGroups, participantsOf } from './participants.js';
import type { MatchedSet, Person } from './people.js';
import type { TrialDesign } from './trial.js';

export interface StudyChannel {
  readonly name: string;
  readonly position: Position | null;
}

export interface Design {
  /** Complete. Its first group is the reference, and its first night the baseline. */
  readonly plan: StudyPlan;
  /** The same in the table's own groups, where `plan` has a trial's arms or divided controls. It can be saved. */
  readonly resolvedPlan: StudyPlan;
  /** Null unless the nights have two conditions or more. */
  readonly trial: TrialDesign | null;
  readonly people: readonly Person[];
  /** The nights that take part in no test, such as one of adaptation. They can still be a control for stimuli. */
  readonly spare?: readonly MeasuredNight[];
  /** Nights from outside the study, for the stimuli that have no control within it. */
  readonly unstimulated?: readonly MeasuredNight[];
  readonly channels: readonly StudyChannel[];
  /** What the plan's region is called. */
  readonly regionName: string;
  readonly matches: readonly MatchedSet[];
  /** Who and what was left out. */
  readonly warnings: readonly string[];
}

const PRIMARY = [
  'isfs_strength',
  'isfs_present',
  'spindle_density',
  'spindle_activity',
  'power_spindle_range',
  'slow_wave_density',
  'coherence_slow_wave',
  'coupling_mi',
];

/** Where Dimitriades et al. found the ISFS strongest. */
const CENTRAL_PARIETAL_NAMES = ['C3', 'Cz', 'C4', 'P3', 'Pz', 'P4'];
const CENTRAL_PARIETAL = CENTRAL_PARIETAL_NAMES.flatMap((name) => positionOf(name) ?? []);
const REGION_REACH_RADIANS = Math.PI / 12;

function regionOf(
  channels: readonly StudyChannel[],
  asked: readonly string[] | undefined,
): [region: string[], name: string] {
  const central = channels
    .filter(
      ({ position }) =>
        position && CENTRAL_PARIETAL.some((site) => angleBetween(site, position) <= REGION_REACH_RADIANS),
    )
    .map(({ name }) => name);
  const region = [...(asked ?? (central.length > 0 ? central : channels.map(({ name }) => name)))];
  if (region.length === 1) return [region, region[0]];
  if (region.join() === central.join()) return [region, 'central-parietal'];
  return [region, region.length === channels.length ? 'all channels' : listed(region, 4)];
}

/** Dimitriades et al. ask whether the ISFS merely follows the spindles, or how well people slept. */
const CORRELATED_WITH = ['spindle_density', 'total_sleep_min', 'waso_min', 'n2_percent', 'n3_percent', 'bout_mean_s'];

/** Student's t and the rank-sum test bear unequal spreads only where the groups are of one size. */
function defaultTest({ people, groups, nights }: Participants): StudyPlan['test'] {
  const sizes = groups.map((group) => people.filter((person) => person.group === group).length);
  if (distinct(sizes).length > 1) return 'welch';
  if (groups.length > 2) return 'student';
  return nights !== 'average' && nights.length > 1 ? 'rank-sum' : 'by-normality';
}

function defaultDerivations(channels: readonly StudyChannel[], { groups }: Participants): string[] {
  const held = CENTRAL_PARIETAL_NAMES.filter((name) => channels.some((channel) => channel.name === name));
  return groups.length > 2 && held.length > 1 ? held : [];
}

/** The roles of the table's other columns. */
function columnRoles(
  measured: readonly MeasuredNight[],
  chosen: Participants,
  file: PlanFile,
  traits: readonly string[],
): Pick<StudyPlan, 'outcome' | 'outcomes' | 'covariates' | 'secondFactor'> {
  const { trial, people } = chosen;
  const outcome = file.outcome === undefined ? findOutcome(measured) : file.outcome;
  const ofOutcome = [outcome, taskColumns(measured)].flatMap((one) =>
    typeof one === 'string' ? one : [...(one?.training ?? []), ...(one?.test ?? [])],
  );
  const outcomes =
    file.outcomes ??
    outcomeColumns(chosen, [...ofOutcome, ...traits, ...(file.adjust ?? []), ...(file.covariates ?? [])]);
  const condition = trial && conditionColumn(measured[0]);
  const covariates = Object.keys(measured[0].covariates).filter(
    (name) => ![...ofOutcome, ...outcomes, condition].includes(name) && !isSettingColumn(name),
  );
  const crossesGroups = distinct(people.map(({ group, arm }) => `${group}\n${arm}`)).length > chosen.groups.length;
  return { outcome, outcomes, covariates, secondFactor: crossesGroups ? condition : null };
}

/** @param traits Columns that are known to be no outcomes, such as a trial's strata. */
export function designOf(
  measured: readonly MeasuredNight[],
  channelNames: readonly string[],
  file: PlanFile,
  traits: readonly string[] = [],
): Design {
  const chosen = participantsOf(measured, file);
  const { groups, nights, controls, people, trial, matches, warnings } = chosen;
  const channels = channelNames.map((name) => ({
    name,
    position: measured.map(({ summary }) => summary.positions[name]).find(Boolean) ?? null,
  }));
  const [region, regionName] = regionOf(channels, file.region);
  const manyGroups = groups.length > 2 && !controls;
  const plan: StudyPlan = {
    ...{ formatVersion: 1, endpoint: null, groups, nights, conditions: trial && [...trial.conditions], exclude: [] },
    ...{ controls, match: null, matchBy: 'age-and-sex', adjust: [], primary: PRIMARY, region },
    ...{ test: defaultTest(chosen), maps: manyGroups ? 'max-statistic' : 'cluster' },
    ...{ alpha: 0.05, clusterAlpha: 0.05, permutations: manyGroups ? 32_000 : 10_000, seed: 1 },
    derivations: defaultDerivations(channels, chosen),
    ...{ correlate: ['isfs_strength'], correlateWith: CORRELATED_WITH, plsComponents: 3 },
    ...columnRoles(measured, chosen, file, traits),
    ...file,
  };
  const column = plan.endpoint?.measure ?? '';
  const outcomes = column in measured[0].covariates ? distinct([...plan.outcomes, column]) : plan.outcomes;
  const covariates = plan.covariates.filter((name) => name !== column);
  const spare = measured.filter((night) => !people.some(({ nights: own }) => own.includes(night)));
  const tested = distinct(people.flatMap((person) => person.nights.map(({ group }) => group)));
  return {
    ...{ people, spare, trial, matches, warnings, channels, regionName },
    plan: { ...plan, groups, controls, outcomes, covariates },
    resolvedPlan: { ...plan, groups: askedGroups(measured, file).filter((group) => tested.includes(group)) },
  };
}
