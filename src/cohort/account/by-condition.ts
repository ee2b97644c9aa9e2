/** The dose, the adverse events and the guesses of a trial, by the condition that was run. */
import { mean, sum } from '../../dsp/descriptive.js';
import { type BlindingIndex, type GuessOutcome, blindingIndex } from '../../stats/blinding-index.js';
import { type TrialHistory } from '../../trial/history.js';
import { GUESSERS, NO_GUESS, SEVERITIES } from '../../trial/questions.js';
import { distinct } from '../known.js';
import type { TrialNight } from './fates.js';

/** NaN where there are no values. */
export interface Extent {
  readonly mean: number;
  readonly least: number;
  readonly most: number;
}

export interface Dose {
  readonly condition: string;
  /** Those that were analysed are kept apart from those that were not. */
  readonly analysed: boolean;
  readonly nights: number;
  /** In a night. */
  readonly stimuli: Extent;
  readonly shams: Extent;
  /** In all. */
  readonly undelivered: number;
  readonly levelsDb: Omit<Extent, 'mean'>;
}

export interface Harms {
  /** Null for the events that belong to no night. */
  readonly condition: string | null;
  /** Those that were slept, whether or not they were analysed, and their sleepers. */
  readonly exposed: { readonly nights: number; readonly people: number } | null;
  readonly peopleAffected: number;
  readonly bySeverity: Readonly<Record<(typeof SEVERITIES)[number], number>>;
  readonly serious: number;
}

export interface Guesses {
  readonly guesser: (typeof GUESSERS)[number];
  /** The one that was run. */
  readonly condition: string;
  /** For each of the trial's conditions, and then for `NO_GUESS`. */
  readonly counts: readonly { readonly guess: string; readonly nights: number }[];
  readonly nights: number;
  /** Nights that were slept and have no guess. */
  readonly unasked: number;
  readonly index: BlindingIndex;
}

const namesOf = ({ conditions }: TrialHistory): string[] => conditions.map(({ name }) => name);

const peopleIn = (items: readonly { readonly subject: string | null }[]): string[] =>
  distinct(items.flatMap(({ subject }) => subject ?? []));

const sleptIn = (nights: readonly TrialNight[], condition: string): TrialNight[] =>
  nights.filter((night) => night.received && night.condition === condition);

function extentOf(values: readonly number[]): Extent {
  const sorted = values.toSorted((a, b) => a - b);
  return { mean: mean(values), least: sorted.at(0) ?? NaN, most: sorted.at(-1) ?? NaN };
}

export function dosesOf(history: TrialHistory, nights: readonly TrialNight[]): Dose[] {
  const all = [true, false].flatMap((analysed) =>
    namesOf(history).map((condition): Dose => {
      const doses = sleptIn(nights, condition)
        .filter(({ fate }) => (fate === 'analysed') === analysed)
        .flatMap(({ dose }) => dose ?? []);
      return {
        condition,
        analysed,
        nights: doses.length,
        stimuli: extentOf(doses.map(({ stimuli }) => stimuli)),
        shams: extentOf(doses.map(({ shams }) => shams)),
        undelivered: doses.length > 0 ? sum(doses.map(({ undelivered }) => undelivered)) : NaN,
        levelsDb: extentOf(doses.flatMap(({ levelsDb }) => levelsDb)),
      };
    }),
  );
  return all.filter((dose) => dose.analysed || dose.nights > 0);
}

export function harmsOf(history: TrialHistory, nights: readonly TrialNight[]): Harms[] {
  const { adverseEvents } = history;
  return distinct([...namesOf(history), ...adverseEvents.map(({ condition }) => condition)]).map((condition) => {
    const events = adverseEvents.filter((event) => event.condition === condition);
    const slept = condition === null ? null : sleptIn(nights, condition);
    const counts = SEVERITIES.map((one) => [one, events.filter(({ severity }) => severity === one).length]);
    return {
      condition,
      exposed: slept && { nights: slept.length, people: peopleIn(slept).length },
      peopleAffected: peopleIn(events).length,
      bySeverity: Object.fromEntries(counts) as Harms['bySeverity'],
      serious: events.filter(({ serious }) => serious).length,
    };
  });
}

/** Every night that was slept counts, since one may have been excluded for the very reason that its sleeper knew. */
export function guessesOf(history: TrialHistory, nights: readonly TrialNight[]): Guesses[] {
  const names = namesOf(history);
  return GUESSERS.filter((guesser) => nights.some(({ guesses }) => guesses[guesser] !== undefined)).flatMap((guesser) =>
    names.map((condition) => {
      const slept = sleptIn(nights, condition);
      const made = slept.flatMap(({ subject, guesses: { [guesser]: guess } }) =>
        guess === undefined ? [] : { subject, guess },
      );
      const outcomeOf = ({ guess }: { guess: string }): GuessOutcome =>
        guess === NO_GUESS ? 'unsure' : guess === condition ? 'right' : 'wrong';
      const people = peopleIn(made).map((person) => made.filter(({ subject }) => subject === person).map(outcomeOf));
      return {
        guesser,
        condition,
        counts: [...names, NO_GUESS].map((guess) => ({
          guess,
          nights: made.filter((one) => one.guess === guess).length,
        })),
        nights: made.length,
        unasked: slept.length - made.length,
        index: blindingIndex(people, names.length),
      };
    }),
  );
}
