/** Sets a study's stimuli against like moments: those of the same people, or those of another arm. */
import { sum } from '../../../dsp/descriptive.js';
import type { Rows } from '../../../stats/null-maps.js';
import { distinct, knownMean } from '../../known.js';
import { countOf } from '../../nights/responses.js';
import type { MeasuredNight } from '../../nights/run.js';
import { type Sample, sampleFrom } from '../contrasts.js';
import type { Design } from '../design.js';
import { type Columns, periodColumns } from '../nuisance.js';
import type { Person } from '../people.js';
import { type Control, type Part, mayBeAlike } from './parts.js';
import type { Reading } from './readings.js';

/** Each has a row for each of the design's people, which is NaN for those who take no part. */
export interface Sides {
  readonly stim: Rows;
  readonly control: Rows;
  /** What is tested: each person's difference, or between arms, each one's own side. */
  readonly tested: Rows;
}

export interface Pairing {
  /** One group, or the two arms. */
  readonly sample: Sample;
  /** Those that have a control, and for each person who gives any, their control. */
  readonly stimuli: readonly (readonly Part[])[];
  readonly controls: readonly (readonly Control[])[];
  read(reading: Reading, width: number, adjusted: boolean): Sides;
}

/** Of each value, over the rows that have it. */
function weighted(rows: Rows, weights: readonly number[], width: number): number[] {
  return Array.from({ length: width }, (_, at) => {
    let [total, totalWeight] = [0, 0];
    rows.forEach((row, i) => {
      if (!Number.isFinite(row[at])) return;
      total += weights[i] * row[at];
      totalWeight += weights[i];
    });
    return total / totalWeight;
  });
}

/** Of the difference between the means of so many trials. */
export const precisionOf = (stimuli: number, controls: number): number => 1 / (1 / stimuli + 1 / controls);

const countsOf = (parts: readonly Part[]): number[] => parts.map(({ responses }) => countOf(responses));

/** The mean of the parts' trials. */
export function pooled(parts: readonly Part[], reading: Reading, width: number, adjusted: boolean): number[] {
  return weighted(
    parts.map(({ responses }) => reading(responses, adjusted)),
    countsOf(parts),
    width,
  );
}

const less = (a: readonly number[], b: readonly number[]): number[] => a.map((value, at) => value - b[at]);

function comparable(parts: readonly Part[], stimuli: Part, { isOfArousals }: Reading): readonly Part[] {
  const { arousalSource } = stimuli.night.summary;
  return isOfArousals ? parts.filter(({ night }) => night.summary.arousalSource === arousalSource) : parts;
}

export const nightsOf = (parts: readonly Part[]): MeasuredNight[] => distinct(parts.map(({ night }) => night));

/**
 * A night outside the trial, such as one of adaptation, has no period that could be allowed for. But the unstimulated
 * night of someone who missed a visit must not cost all the others that allowance.
 */
export function periodsBetween(
  design: Design,
  first: readonly (readonly Part[])[],
  second: readonly (readonly Part[])[],
): Columns {
  const hasPeriod = ({ night }: Part): boolean => design.trial?.periods.has(night) ?? false;
  const standsIn = ({ night }: Part): boolean => design.unstimulated?.includes(night) ?? false;
  const isInTrial =
    second.flat().some(hasPeriod) && [first, second].flat(2).every((part) => hasPeriod(part) || standsIn(part));
  const of = (parts: readonly (readonly Part[])[]) => (person: Person) =>
    nightsOf(parts[design.people.indexOf(person)]);
  return isInTrial ? periodColumns(design, of(first), of(second)) : [];
}

/**
 * Each part of stimuli less its own control, weighted by the precision of that difference. So targets are pooled only
 * after each has met its own control.
 * @param stimuli For each of the design's people.
 */
export function withinPeople(
  design: Design,
  stimuli: readonly (readonly Part[])[],
  controlOf: (person: Person, stimuli: Part) => Control | null,
): Pairing {
  const pairs = stimuli.map((parts, person) =>
    parts.flatMap((part) => {
      const control = controlOf(design.people[person], part);
      return control ? { part, control } : [];
    }),
  );
  const controlled = pairs.map((own) => own.map(({ part }) => part));
  const controls = pairs.map((own) => own.map(({ control }) => control));
  const periods = periodsBetween(
    design,
    controlled,
    controls.map((own) => own.flatMap(({ parts }) => parts)),
  );
  return {
    sample: sampleFrom([[...pairs.keys()].filter((person) => pairs[person].length > 0)], periods),
    stimuli: controlled,
    controls,
    read(reading, width, adjusted) {
      const rows = pairs.map((own) => {
        const weights = own.map(({ part, control }) =>
          precisionOf(countOf(part.responses), sum(countsOf(control.parts))),
        );
        const sides = own.map(({ part, control }) =>
          [[part], comparable(control.parts, part, reading)].map((parts) => pooled(parts, reading, width, adjusted)),
        );
        const tested = weighted(
          sides.map(([stim, control]) => less(stim, control)),
          weights,
          width,
        );
        // Adjusting moves both sides by far, so the stimuli are given as they were, and the control relative to them.
        const stim = weighted(
          own.map(({ part }) => reading(part.responses, false)),
          weights,
          width,
        );
        return { stim, control: less(stim, tested), tested };
      });
      return {
        stim: rows.map(({ stim }) => stim),
        control: rows.map(({ control }) => control),
        tested: rows.map(({ tested }) => tested),
      };
    },
  };
}

/**
 * Everyone's parts less the mean that the other arm has at such moments, so that a different mix of targets in the two
 * arms does not count.
 * @param others The people of the other arm.
 */
export function betweenArms(
  design: Design,
  stimuli: readonly (readonly Part[])[],
  others: readonly number[],
  controlOf: (person: Person, stimuli: Part) => Control | null,
): Pairing {
  const kinds = stimuli.flat().filter((part, i, all) => all.findIndex((other) => mayBeAlike(other, part)) === i);
  const offers = kinds.map((kind) =>
    design.people.map((person, i) => (others.includes(i) ? controlOf(person, kind) : null)),
  );
  const kindOf = (part: Part): number => kinds.findIndex((kind) => mayBeAlike(kind, part));
  const controlled = stimuli.map((parts) => parts.filter((part) => offers[kindOf(part)].some(Boolean)));
  const controls = design.people.map((_, person) => offers.flatMap((offer) => offer[person] ?? []));
  const having = (all: readonly (readonly unknown[])[]): number[] =>
    [...all.keys()].filter((person) => all[person].length > 0);
  return {
    sample: sampleFrom([having(controlled), having(controls)]),
    stimuli: controlled,
    controls,
    read(reading, width, adjusted) {
      const meansOf = (offer: (typeof offers)[number], kind: number, allowing: boolean): number[][] =>
        offer.map((control) =>
          pooled(comparable(control?.parts ?? [], kinds[kind], reading), reading, width, allowing),
        );
      const acrossPeople = (rows: Rows): number[] =>
        Array.from({ length: width }, (_, at) => knownMean(rows.map((row) => row[at])));
      const ofOthers = offers.map((offer, kind) => meansOf(offer, kind, adjusted));
      const usual = ofOthers.map(acrossPeople);
      const weightOf = kinds.map((_, kind) => sum(countsOf(controlled.flat().filter((part) => kindOf(part) === kind))));
      const level = weighted(
        offers.map((offer, kind) => acrossPeople(meansOf(offer, kind, false))),
        weightOf,
        width,
      );
      const raised = (row: readonly number[]): number[] => row.map((value, at) => value + level[at]);
      const stim = controlled.map((parts) => {
        const rows = parts.map((part) =>
          less(pooled(comparable([part], kinds[kindOf(part)], reading), reading, width, adjusted), usual[kindOf(part)]),
        );
        return raised(weighted(rows, countsOf(parts), width));
      });
      const control = design.people.map((_, person) =>
        raised(
          weighted(
            ofOthers.map((rows, kind) => less(rows[person], usual[kind])),
            weightOf,
            width,
          ),
        ),
      );
      return { stim, control, tested: stim.map((row, person) => (others.includes(person) ? control[person] : row)) };
    },
  };
}
