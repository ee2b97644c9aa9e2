/** A study's triggers, in parts whose moments were chosen alike, and the control that each part of stimuli has. */
import { conditionOf } from '../../columns.js';
import { distinct } from '../../known.js';
import { type Responses, type TriggerSet, countOf, hasTrials } from '../../nights/responses.js';
import type { MeasuredNight } from '../../nights/run.js';
import type { Design } from '../design.js';
import type { Person } from '../people.js';

/** In the order in which they are preferred. */
export const CONTROLS = ['own shams', 'sham night', 'logged night', 'virtual shams', 'other condition'] as const;
export type ControlKind = (typeof CONTROLS)[number];

/** The stimuli of one condition, if the study is a trial: all of them, or those at one target or with one cue. */
export interface StimulusSet extends TriggerSet {
  readonly condition?: string;
}

/** One night's triggers of one kind at one target. */
export interface Part {
  readonly night: MeasuredNight;
  readonly responses: Responses;
  /** Undefined where it is not known how the moments were chosen. */
  readonly rules: string | undefined;
}

export interface Control {
  readonly kind: ControlKind;
  readonly parts: readonly Part[];
}

/** The entries at each target, or for marks without one, that of all. */
function finest(all: readonly Responses[], cue: string | undefined): Responses[] {
  const own = all.filter((responses) => responses.cue === cue && countOf(responses) > 0);
  return all.some(({ phase }) => phase !== 'all') ? own.filter(({ phase }) => phase !== 'all') : own;
}

export const isStimulated = ({ summary }: MeasuredNight): boolean => hasTrials(summary.responses, 'stim');

export function stimuliOf({ trial }: Design, { nights }: Person, { phase, cue, condition }: StimulusSet): Part[] {
  return nights
    .filter((night) => !trial || conditionOf(night) === condition)
    .flatMap((night) =>
      finest(night.summary.responses, cue)
        .filter((responses) => responses.condition === 'stim' && (phase === 'all' || responses.phase === phase))
        .map((responses) => ({ night, responses, rules: night.summary.rules })),
    );
}

/** Marks of unknown origin may be alike, which their balance then has to show. */
export function mayBeAlike(a: Part, b: Part): boolean {
  return (
    a.responses.phase === b.responses.phase && (a.rules === b.rules || a.rules === undefined || b.rules === undefined)
  );
}

/** Those that stand for this cue, or else all of them. */
function shamsAmong(all: readonly Responses[], night: MeasuredNight, rules: string | undefined, stimuli: Part): Part[] {
  const withCue = (cue: string | undefined): Part[] =>
    finest(all, cue)
      .map((responses) => ({ night, responses, rules }))
      .filter((part) => mayBeAlike(part, stimuli));
  const own = withCue(stimuli.responses.cue);
  return own.length > 0 ? own : withCue(undefined);
}

function offered(night: MeasuredNight, kind: ControlKind, stimuli: Part): Part[] {
  const { responses, logged = [], virtual = [], rules } = night.summary;
  if (kind === 'virtual shams')
    return virtual.flatMap((set) =>
      set.rules === stimuli.rules ? shamsAmong(set.responses, night, set.rules, stimuli) : [],
    );
  // Nothing is played at a trigger that is only logged, so its stimuli are as good as shams.
  const all = kind === 'logged night' ? logged : responses.filter(({ condition }) => condition === 'sham');
  return shamsAmong(all, night, rules, stimuli);
}

/** The first kind of control that these nights have for the stimuli. */
export function controlIn(nights: readonly MeasuredNight[], stimuli: Part): Control | null {
  for (const kind of ['sham night', 'logged night', 'virtual shams'] as const) {
    const parts = nights.flatMap((night) => offered(night, kind, stimuli));
    if (parts.length > 0) return { kind, parts };
  }
  return null;
}

/** A recording without marks in a condition in which others were stimulated may well have had stimuli too. */
export function unstimulatedNights({ people, spare = [] }: Design, { subject, nights }: Person): MeasuredNight[] {
  const active = distinct(
    people.flatMap((person) => person.nights.filter(isStimulated).flatMap((night) => conditionOf(night) ?? [])),
  );
  return [...nights, ...spare.filter((night) => night.subject === subject)].filter(
    (night) =>
      !isStimulated(night) && (night.summary.rules !== undefined || !active.includes(conditionOf(night) ?? '')),
  );
}

export function ownControl(design: Design, person: Person, stimuli: Part): Control | null {
  const parts = offered(stimuli.night, 'own shams', stimuli);
  if (parts.length > 0) return { kind: 'own shams', parts };
  const outside = design.unstimulated?.filter(({ subject }) => subject === person.subject) ?? [];
  return controlIn(unstimulatedNights(design, person), stimuli) ?? controlIn(outside, stimuli);
}

/** The arms of a parallel trial in which none of these people had a stimulus. */
export function unstimulatedArms({ trial, people }: Pick<Design, 'trial' | 'people'>): string[] {
  const isUnstimulated = (arm: string): boolean =>
    !people.some((person) => person.arm === arm && person.nights.some(isStimulated));
  return trial?.kind === 'parallel' ? trial.conditions.filter(isUnstimulated) : [];
}

/** For each condition that had stimuli: all of them if they had several targets, each target, and each of several cues. */
export function stimulusSets({ trial, people }: Design): { byPhase: StimulusSet[]; byCue: StimulusSet[] } {
  const nights = people.flatMap((person) => person.nights);
  const given = (condition: string | undefined): Responses[] =>
    nights
      .filter((night) => !trial || conditionOf(night) === condition)
      .flatMap(({ summary }) => summary.responses.filter((one) => one.condition === 'stim' && countOf(one) > 0));
  const conditions = (trial?.conditions ?? [undefined]).filter((condition) => given(condition).length > 0);
  const named = (condition: string | undefined, set: TriggerSet): StimulusSet => ({
    ...set,
    ...(condition !== undefined && { condition }),
  });
  const byPhase = conditions.flatMap((condition) => {
    const targets = distinct(given(condition).map(({ phase }) => phase))
      .filter((phase) => phase !== 'all')
      .sort((a, b) => Number(a) - Number(b));
    return (targets.length === 1 ? targets : ['all', ...targets]).map((phase) => named(condition, { phase }));
  });
  const byCue = conditions.flatMap((condition) => {
    const cues = distinct(given(condition).flatMap(({ cue }) => cue ?? [])).sort();
    return cues.length > 1 ? cues.map((cue) => named(condition, { phase: 'all', cue })) : [];
  });
  return { byPhase, byCue };
}
