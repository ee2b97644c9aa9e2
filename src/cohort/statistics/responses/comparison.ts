/** One set of stimuli against its control, once it has been checked that the two are alike. */
import {
  type Balance,
  type Fairness,
  isTested,
  judgeBalance,
  noControl,
  smdOf,
} from '../../../analysis/stimulation/balance.js';
import { BEFORE } from '../../../analysis/stimulation/before.js';
import { sum } from '../../../dsp/descriptive.js';
import { normalAbove } from '../../../stats/distributions.js';
import { pooledSd, summarise } from '../../../stats/t-test.js';
import { distinct, known } from '../../known.js';
import { countOf } from '../../nights/responses.js';
import type { MeasuredNight } from '../../nights/run.js';
import { type Sample, meanChange, twoGroups } from '../contrasts.js';
import type { Design } from '../design.js';
import type { Difference } from '../test.js';
import { type Pairing, type Sides, betweenArms, nightsOf, pooled, withinPeople } from './pairing.js';
import {
  CONTROLS,
  type ControlKind,
  type Part,
  type StimulusSet,
  controlIn,
  mayBeAlike,
  ownControl,
  stimuliOf,
  unstimulatedArms,
  unstimulatedNights,
} from './parts.js';
import type { Reading, Readings } from './readings.js';

/** What a comparison was made with. */
export interface ControlUsed extends Fairness {
  /** How many people gave each kind. */
  readonly kinds: readonly { readonly kind: ControlKind; readonly people: number }[];
  /** The other arm, where that is the control. */
  readonly arm?: string;
  /** Those who take part. */
  readonly people: number;
  /** People who had such stimuli and no control for them. */
  readonly lacking: number;
  /** The nights that gave virtual shams. */
  readonly replayedOn?: readonly MeasuredNight[];
}

export interface Compared {
  readonly pairing: Pairing;
  readonly used: ControlUsed;
  /** Nothing is `tested` where the comparison is not fair. */
  read(reading: Reading, width: number): Sides;
}

/** Of people's differences, or between two arms by Welch's t. */
export const differenceIn = (sample: Sample, values: readonly number[]): Difference =>
  sample.groupCount === 1 ? meanChange(sample, values) : twoGroups(sample, values, 'welch');

/** The same, from a value for each of the design's people. */
export const differenceAmong = (sample: Sample, all: readonly number[]): Difference =>
  differenceIn(
    sample,
    sample.people.map((person) => all[person]),
  );

const trialCount = (parts: readonly Part[]): number =>
  sum(distinct(parts.map(({ responses }) => responses)).map(countOf));

/** Fewer cannot show a difference among themselves. */
const FEW_PEOPLE = 6;

/** In SDs between all trials, within people and between them. Of marks from elsewhere, a few people's trials are heeded too. */
function balanceOf(pairing: Pairing, readings: Readings, isByTheLoop: boolean): Balance[] {
  const { sample, stimuli, controls } = pairing;
  const sides = pairing.read(readings.before, BEFORE.length, false);
  const error = Math.sqrt(
    1 / trialCount(stimuli.flat()) + 1 / trialCount(controls.flat().flatMap(({ parts }) => parts)),
  );
  const byTrials = !isByTheLoop && sample.people.length < FEW_PEOPLE * sample.groupCount;
  return readings.sdsBefore.map((withinSd, k) => {
    const [stim, control] = [sides.stim, sides.control].map((rows) => summarise(known(rows.map((row) => row[k]))));
    const smd = smdOf(stim.mean - control.mean, Math.hypot(withinSd, pooledSd(stim, control) || 0));
    const { p } = differenceIn(
      { ...sample, model: null },
      sample.people.map((person) => sides.tested[person][k]),
    );
    const pOfTrials = byTrials ? 2 * normalAbove(Math.min(Math.abs(smd) / error, 30)) : NaN;
    const least = pOfTrials < p || Number.isNaN(p) ? pOfTrials : p;
    return { name: BEFORE[k].name, stim: stim.mean, control: control.mean, smd, p: least };
  });
}

const NO_CONTROL =
  'these stimuli have no shams of their own target and rules, and there is no night without stimuli on which their protocol could be replayed';

function compared(pairing: Pairing, stimuli: readonly (readonly Part[])[], readings: Readings, arm?: string): Compared {
  const parts = [...pairing.stimuli.flat(), ...pairing.controls.flat().flatMap((control) => control.parts)];
  const isByTheLoop = parts.every(({ rules }) => rules !== undefined);
  const fairness =
    parts.length > 0 ? judgeBalance(balanceOf(pairing, readings, isByTheLoop), isByTheLoop) : noControl(NO_CONTROL);
  const kinds = CONTROLS.map((kind) => ({
    kind,
    people: pairing.controls.filter((own) => own.some((control) => control.kind === kind)).length,
  }));
  const virtual = pairing.controls.flat().filter(({ kind }) => kind === 'virtual shams');
  const lacking = stimuli.filter((own, person) => own.length > 0 && pairing.stimuli[person].length === 0).length;
  return {
    pairing,
    used: {
      ...fairness,
      kinds: kinds.filter(({ people }) => people > 0),
      arm,
      people: pairing.sample.people.length,
      lacking,
      replayedOn: nightsOf(virtual.flatMap((control) => control.parts)),
    },
    read(reading, width) {
      if (isTested(fairness)) return pairing.read(reading, width, fairness.verdict === 'adjusted');
      const { control } = pairing.read(reading, width, false);
      const stim = stimuli.map((own) => pooled(own, reading, width, false));
      return { stim, control, tested: stim.map((row) => row.map(() => NaN)) };
    },
  };
}

/** The comparisons that can be made among some of a study's people. */
export class Comparer {
  constructor(
    private readonly design: Design,
    private readonly readings: Readings,
    /** By their place among the design's. */
    readonly people: readonly number[],
  ) {}

  stimuli(set: StimulusSet): Part[][] {
    return this.design.people.map((person, i) => (this.people.includes(i) ? stimuliOf(this.design, person, set) : []));
  }

  /** Against people's own control. In a parallel trial in which most have none, against an arm without stimuli. */
  withControl(set: StimulusSet): Compared {
    const { design, readings } = this;
    const stimuli = this.stimuli(set);
    const own = compared(
      withinPeople(design, stimuli, (person, part) => ownControl(design, person, part)),
      stimuli,
      readings,
    );
    const arm = this.unstimulatedArms().at(0);
    return arm !== undefined && own.used.lacking > own.used.people ? this.withArm(set, arm) : own;
  }

  withArm(set: StimulusSet, arm: string): Compared {
    const { design, readings } = this;
    const stimuli = this.stimuli(set);
    const pairing = betweenArms(design, stimuli, this.inArm(arm), (person, part) =>
      controlIn(unstimulatedNights(design, person), part),
    );
    return compared(pairing, stimuli, readings, arm);
  }

  /** Two conditions whose moments were chosen alike, such as a loud and a soft sound, need no other control. */
  withEachOther(first: StimulusSet, second: StimulusSet): Compared {
    const { design, readings } = this;
    const [stimuli, others] = [this.stimuli(first), this.stimuli(second)];
    const controlOf: Parameters<typeof withinPeople>[2] = (person, part) => {
      const parts = others[design.people.indexOf(person)].filter((other) => mayBeAlike(other, part));
      return parts.length > 0 ? { kind: 'other condition', parts } : null;
    };
    const isParallel = design.trial?.kind === 'parallel' && first.condition !== second.condition;
    const pairing = isParallel
      ? betweenArms(design, stimuli, this.inArm(second.condition), controlOf)
      : withinPeople(design, stimuli, controlOf);
    return compared(pairing, stimuli, readings, isParallel ? second.condition : undefined);
  }

  unstimulatedArms(): string[] {
    const { trial, people } = this.design;
    return unstimulatedArms({ trial, people: this.people.map((person) => people[person]) });
  }

  private inArm(arm: string | undefined): number[] {
    return this.people.filter((person) => this.design.people[person].arm === arm);
  }
}
