/** Which of the nights from outside the study are needed as controls, and which night gave whom virtual shams. */
import { dirname, relative } from 'node:path';
import { distinct } from '../../known.js';
import type { MeasuredNight, NightOutcome } from '../../nights/run.js';
import { hasFailed } from '../../nights/survey.js';
import { unstimulatedIn } from '../../nights/unstimulated.js';
import type { Study, StudyNight } from '../../study/study.js';
import type { Design } from '../design.js';
import type { Person } from '../people.js';
import type { StimulationEffects } from '../stimulation.js';
import { type Part, controlIn, isStimulated, ownControl, stimuliOf, stimulusSets, unstimulatedArms } from './parts.js';

function uncontrolled(design: Design, person: Person): Part[] {
  const { byPhase, byCue } = stimulusSets({ ...design, people: [person] });
  return [...byPhase, ...byCue]
    .flatMap((set) => stimuliOf(design, person, set))
    .filter((part) => ownControl(design, person, part) === null);
}

/** A control that was allocated at random is better, so the others are kept out and can change no number. */
export function withUnstimulated(design: Design, outcomes: readonly NightOutcome[]): Design {
  if (outcomes.length === 0 || unstimulatedArms(design).length > 0) return design;
  const isNeeded = (night: MeasuredNight): boolean =>
    design.people.some(
      (person) =>
        person.subject === night.subject && uncontrolled(design, person).some((part) => controlIn([night], part)),
    );
  const usable = outcomes.filter((night): night is MeasuredNight => !hasFailed(night) && !isStimulated(night));
  return { ...design, unstimulated: usable.filter(isNeeded) };
}

/** A night on which virtual shams were found, or which the table offers for that. */
export interface ShamSource {
  readonly subject: string;
  /** Null for one of the column `unstimulated`. */
  readonly night: string | null;
  /** Its recording's path from the study's folder, so that the results are the same wherever that lies. */
  readonly name: string;
  /** Of its own report, if it was analysed. */
  readonly folder: string | null;
  readonly stagedAutomatically: boolean;
  readonly use: 'used' | 'not used' | 'unusable';
  /** Why it is unusable. */
  readonly problem: string | null;
}

function problemWith(night: NightOutcome | undefined): string | null {
  if (!night) return null;
  if (hasFailed(night)) return night.problem;
  return isStimulated(night) ? 'It has marks of stimuli.' : null;
}

/**
 * Empty unless the table names an unstimulated night.
 * @param outcomes Of the unstimulated nights that were analysed.
 */
export function shamSources(
  { path, nights: rows }: Study,
  outcomes: readonly NightOutcome[],
  design: Design,
  stimulation: StimulationEffects | null,
): ShamSource[] {
  const offered = unstimulatedIn(rows);
  if (offered.length === 0) return [];
  const sourceOf = ({ subject, recording }: StudyNight, night: string | null, outcome?: NightOutcome): ShamSource => {
    const measured = outcome && !hasFailed(outcome) ? outcome : null;
    const problem = problemWith(outcome);
    const isUsed = night !== null || design.unstimulated?.some((one) => one === outcome);
    return {
      subject,
      night,
      name: relative(dirname(path), recording).replaceAll('\\', '/'),
      folder: measured?.folder ?? null,
      stagedAutomatically: measured?.summary.stagedAutomatically ?? false,
      use: problem !== null ? 'unusable' : isUsed ? 'used' : 'not used',
      problem,
    };
  };
  const replayedOn = distinct((stimulation?.inGroups ?? []).flatMap(({ control }) => control.replayedOn ?? []));
  const outcomeOf = ({ subject }: StudyNight): NightOutcome | undefined =>
    outcomes.find((outcome) => outcome.subject === subject);
  return [
    ...offered.map((night) => sourceOf(night, null, outcomeOf(night))),
    ...replayedOn.filter((night) => !outcomes.includes(night)).map((night) => sourceOf(night, night.night, night)),
  ];
}

export function shamSourceWarnings(sources: readonly ShamSource[]): string[] {
  return sources.flatMap(({ subject, problem }) =>
    problem === null ? [] : `The unstimulated night of ${subject} gives no virtual shams. ${problem}`,
  );
}
