import { expect, it } from 'vitest';
import { type GuessOutcome, blindingIndex } from '../../src/stats/blinding-index.js';
import { expectClose, readFixture } from '../support/numbers.js';

const { single, repeated } = readFixture(new URL('fixtures/blinding.json', import.meta.url));

const oneEach = (counts: Partial<Record<GuessOutcome, number>>) =>
  Object.entries(counts).flatMap(([outcome, count]) => Array.from({ length: count }, () => [outcome as GuessOutcome]));

const numbersOf = (...given: Parameters<typeof blindingIndex>) => {
  const { value, interval } = blindingIndex(...given);
  return [value, ...interval];
};

it("is Bang's index with its multinomial interval, where each person guesses once", () => {
  for (const { expected, ...counts } of single) expectClose(numbersOf(oneEach(counts), 2), expected, 1e-7);
});

it("has statsmodels' cluster-robust interval, where people guess several times", () => {
  for (const { people, conditions, expected } of repeated) expectClose(numbersOf(people, conditions), expected, 1e-7);
});

it('is never narrower than if each guess were of another person', () => {
  const people: GuessOutcome[][] = [
    ['right', 'wrong'],
    ['right', 'wrong'],
    ['right', 'unsure'],
  ];
  expect(numbersOf(people, 2)).toEqual(
    numbersOf(
      people.flat().map((guess) => [guess]),
      2,
    ),
  );
});

it('is 0 by chance among any number of conditions', () => {
  expect(blindingIndex(oneEach({ right: 2, wrong: 14, unsure: 5 }), 8).value).toBeCloseTo(0, 12);
});

it('keeps its interval to what is possible, and has none without a spread', () => {
  expect(numbersOf(oneEach({ right: 3, unsure: 1 }), 2)[2]).toBe(1);
  expect(numbersOf(oneEach({ wrong: 5, unsure: 1 }), 3)[1]).toBe(-0.5);
  expect(numbersOf(oneEach({ right: 3 }), 2)).toEqual([1, NaN, NaN]);
  expect(numbersOf([], 2)).toEqual([NaN, NaN, NaN]);
});
