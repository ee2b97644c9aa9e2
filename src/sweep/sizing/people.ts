/** People who might take part in a trial, made by resampling the old nights' responses. */
import { distinct, knownMean } from '../../cohort/known.js';
import { precisionOf } from '../../cohort/statistics/responses/pairing.js';
import { groupedBy } from '../../core/grouped-by.js';
import { mean, sum } from '../../dsp/descriptive.js';
import type { Random } from '../../dsp/random.js';
import type { NightResponses } from '../responses.js';
import { type Levels, levelsOf } from './levels.js';
import type { Question } from './question.js';

export interface OldNight extends NightResponses {
  readonly subject: string;
}

/** The trials of one kind at one target. */
interface Side {
  readonly count: number;
  readonly mean: number;
}

/** A new night's trials at one target, of which this share is set aside as its shams. */
type NewNight = (old: OldNight, shamShare: number) => [trials: Side, shams: Side];

export interface NewPerson {
  /** What a study would test of them if stimuli did nothing. NaN if they had no trigger. */
  readonly unstimulated: number;
  /** What stimuli add to that. */
  readonly effect: number;
}

type Weighted = readonly [value: number, weight: number];

const valuesAt = ({ byTarget }: OldNight, wanted: number): readonly number[] =>
  byTarget.find(({ aimDeg }) => aimDeg === wanted)?.values ?? [];

/** NaN if none has any weight. */
function weightedMean(all: readonly Weighted[]): number {
  const counted = all.filter(([, weight]) => weight > 0);
  return sum(counted.map(([value, weight]) => value * weight)) / sum(counted.map(([, weight]) => weight));
}

const pooled = (sides: readonly Side[]): Side => ({
  count: sum(sides.map(({ count }) => count)),
  mean: weightedMean(sides.map((side) => [side.mean, side.count])),
});

const less = (stimuli: Side, control: Side): Weighted => [
  stimuli.mean - control.mean,
  precisionOf(stimuli.count, control.count),
];

/** Each method draws a new person, who has so many nights in each condition. */
export class People {
  private readonly people: readonly (readonly OldNight[])[];
  private readonly targetsDeg: readonly number[];
  /** In units of each person's scale. */
  private readonly levels: readonly Levels[];
  private readonly usualScale: number;

  constructor(
    nights: readonly OldNight[],
    private readonly question: Question,
    private readonly random: Random,
  ) {
    this.people = groupedBy(nights, ({ subject }) => subject);
    this.targetsDeg =
      question.targetsDeg ?? distinct(nights.flatMap(({ byTarget }) => byTarget.map(({ aimDeg }) => aimDeg)));
    this.usualScale = knownMean(nights.map((night) => this.scaleOf(night)));
    this.levels = this.targetsDeg.map((aimDeg) =>
      levelsOf(
        this.people.map((own) =>
          own.map((night) => valuesAt(night, aimDeg).map((value) => value / this.scaleOf(night))),
        ),
      ),
    );
  }

  /** Whether the old nights show how nights differ. */
  get differ(): boolean {
    return this.levels.some(({ nightSd }) => Number.isFinite(nightSd));
  }

  withinNights(nights: number, shamShare: number): NewPerson {
    return this.person(nights, (night, olds) => olds.map((old) => less(...night(old, shamShare))));
  }

  inCrossover(nights: number): NewPerson {
    return this.person(2 * nights, (night, olds) => {
      const sides = olds.map((old) => night(old, 0)[0]);
      const control = pooled(sides.slice(nights));
      return sides.slice(0, nights).map((side) => less(side, control));
    });
  }

  inArm(nights: number): NewPerson {
    return this.person(nights, (night, olds) =>
      olds.map((old) => night(old, 0)[0]).map((side) => [side.mean, side.count]),
    );
  }

  /** Sigma's responses grow with the sleeper's sigma. */
  private scaleOf({ meanSigmaUv }: OldNight): number {
    return this.question.response === 'sigmaChangeUv' ? meanSigmaUv : 1;
  }

  private person(nights: number, valuesOf: (night: NewNight, olds: readonly OldNight[]) => Weighted[]): NewPerson {
    const { question, random } = this;
    const who = random.integer(this.people.length);
    const own = this.people[who];
    const olds = Array.from({ length: nights }, () => own[random.integer(own.length)]);
    const scale = this.scaleOf(olds.find(({ byTarget }) => byTarget.length > 0) ?? olds[0]);
    const effect = random.normal(question.effect, question.effectSd) * (question.unit === '%' ? scale / 100 : 1);
    const byTarget = this.targetsDeg.map((aimDeg, target) => {
      const { centre, ofPeople, nightSd } = this.levels[target];
      // A study takes off what is usual at a target, so that people's different mixes of targets do not count.
      const level = scale * ofPeople[who] - this.usualScale * centre;
      const night: NewNight = (old, shamShare) => {
        const values = valuesAt(old, aimDeg);
        const shams = Math.floor(shamShare * values.length + random.uniform());
        const tonight = level + scale * random.normal(0, nightSd || 0);
        return [this.drawn(values, values.length - shams, tonight), this.drawn(values, shams, tonight)];
      };
      return valuesOf(night, olds);
    });
    const unstimulated = question.targetsDeg
      ? weightedMean(byTarget[0]) - weightedMean(byTarget[1])
      : weightedMean(byTarget.flat());
    return { unstimulated, effect };
  }

  private drawn(values: readonly number[], count: number, level: number): Side {
    let total = 0;
    for (let i = 0; i < count; i++) total += values[this.random.integer(values.length)];
    // Trials lie nearer to their own mean than to the true one.
    const widening = Math.sqrt(values.length / Math.max(1, values.length - 1));
    return { count, mean: level + widening * (total / count - mean(values)) };
  }
}
