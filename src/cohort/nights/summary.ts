/** What a study keeps of a night. It holds no null, so that JSON's null can stand for NaN. */
import { STUDY_CURVES, STUDY_VALUES } from '../../analysis/measures.js';
import type { AnalyzedChannel, NightAnalysis } from '../../analysis/result.js';
import { pairSite } from '../../analysis/study-value.js';
import { describeChoice } from '../../core/choice.js';
import { type Position, angleBetween, standardElectrodes } from '../../montage/positions.js';
import { distinct } from '../known.js';
import { type Responses, responsesOf } from './responses.js';
import { type Spread, spreadOf } from './spread.js';

type BySite<Value> = Readonly<Record<string, readonly (readonly [site: string, value: Value])[] | undefined>>;

export interface VirtualShams {
  readonly rules: string;
  readonly responses: readonly Responses[];
  /** Those of `DEPEND_ON_MARKS`, with these moments in the place of triggers. */
  readonly measures: BySite<number>;
}

/** These leave out the time after each trigger, and with it a part of the sleeper's own rhythm that depends on the target. */
export const DEPEND_ON_MARKS = ['isfs_strength_unevoked', 'isfs_strength_masked', 'isfs_rhythmic'];

/** What is optional is not in a summary of an earlier version. */
export interface StudyNightSummary {
  readonly simulated: boolean;
  readonly concealed?: boolean;
  readonly stagedAutomatically: boolean;
  /** Its stages are those of a scoring that cannot stand for the whole night. */
  readonly partlyScored?: boolean;
  readonly scoringDoubts?: readonly string[];
  readonly reference: string;
  readonly warnings: readonly string[];
  /** What the readers took for what. */
  readonly choices?: readonly string[];
  /** How the loop ran, in sentences for the methods. Empty for a night without an archive. */
  readonly loop?: string;
  readonly sigmaBandHz?: readonly [low: number, high: number];
  readonly positions: Readonly<Record<string, Position | undefined>>;
  readonly interpolated: readonly string[];
  /** Bad channels that have no results. */
  readonly unusable: readonly string[];
  readonly featuredPairs: readonly string[];
  readonly measures: BySite<number>;
  readonly curves?: BySite<readonly number[]>;
  /** To triggers that went out. */
  readonly responses: readonly Responses[];
  /** To triggers that were only logged, for want of an output. */
  readonly logged?: readonly Responses[];
  /** Names all that chose the moments of its triggers. Marks from elsewhere have none. */
  readonly rules?: string;
  /** Those that went out or were logged. */
  readonly triggerCount?: number;
  readonly virtual?: readonly VirtualShams[];
  readonly spread?: Spread;
  /** Who or what found its arousals. */
  readonly arousalSource?: string;
}

const MOST_CURVE_CHANNELS = 32;

/** The curves of a dense montage would not fit in memory, so it keeps those nearest to the 10-20 electrodes. */
function curveChannels({ channels, featured }: NightAnalysis): string[] {
  const placed = channels.filter(({ position }) => position !== null);
  if (channels.length <= MOST_CURVE_CHANNELS || placed.length === 0)
    return [featured.channel, ...channels.slice(0, MOST_CURVE_CHANNELS).map(({ label }) => label)];
  const nearest = standardElectrodes(19).map((site) => {
    const distance = ({ position }: AnalyzedChannel): number =>
      position ? angleBetween(position, site.position) : Infinity;
    return placed.reduce((best, channel) => (distance(channel) < distance(best) ? channel : best)).label;
  });
  return distinct([featured.channel, ...nearest]);
}

/**
 * @param names The study's name for each of the night's labels.
 * @param loop See `StudyNightSummary`, as for `rules`.
 */
export function summariseNight(
  night: NightAnalysis,
  names: ReadonlyMap<string, string>,
  loop: string,
  rules?: string,
): StudyNightSummary {
  const nameOf = (label: string): string => names.get(label) ?? label;
  const faulty = (interpolated: boolean): string[] =>
    night.channels
      .filter((channel) => channel.fault && channel.interpolated === interpolated)
      .map(({ label }) => nameOf(label));
  const kept = curveChannels(night).map(nameOf);
  const { stimulation } = night;
  const { measured = [], virtual = [] } = stimulation ?? {};
  const channels = stimulation?.channels.map(({ channel }) => nameOf(channel)) ?? [];
  const responses = responsesOf(measured, channels);
  const ofMarks = STUDY_VALUES.filter(({ name }) => DEPEND_ON_MARKS.includes(name));
  return {
    simulated: night.input.simulated,
    concealed: night.input.concealed,
    stagedAutomatically: night.staging.source === 'automatic',
    partlyScored: night.staging.coverage?.isWhole === false,
    scoringDoubts: night.scoringDoubts,
    reference: night.preparation.reference,
    warnings: night.warnings,
    choices: night.choices.map(describeChoice),
    loop,
    sigmaBandHz: [night.sigmaBand.lowHz, night.sigmaBand.highHz],
    positions: Object.fromEntries(night.channels.map(({ label, position }) => [nameOf(label), position ?? undefined])),
    interpolated: faulty(true),
    unusable: faulty(false),
    featuredPairs: (night.pairwise?.featured ?? []).map((pair) => pairSite(pair, nameOf)),
    measures: Object.fromEntries(STUDY_VALUES.map(({ name, read }) => [name, read(night, nameOf)])),
    curves: Object.fromEntries(
      STUDY_CURVES.map(({ name, sites, read }) => [
        name,
        read(night, nameOf).filter(([site]) => sites !== 'channel' || kept.includes(site)),
      ]),
    ),
    responses: stimulation?.delivery === 'logged' ? [] : responses,
    logged: stimulation?.delivery === 'logged' ? responses : [],
    rules,
    triggerCount: night.marks.triggerCount,
    virtual: virtual.map(({ rules, trials, isfs }) => ({
      rules,
      responses: responsesOf(trials, channels).filter(({ condition }) => condition === 'sham'),
      measures: Object.fromEntries(ofMarks.map(({ name, read }) => [name, read({ ...night, isfs }, nameOf)])),
    })),
    spread: stimulation ? spreadOf([measured, ...virtual.map(({ trials }) => trials)], channels) : undefined,
    arousalSource: night.marks.arousalSource ?? undefined,
  };
}
