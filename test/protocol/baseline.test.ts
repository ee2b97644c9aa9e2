import { expect, it } from 'vitest';
import type { LoopCommand } from '../../src/protocol/controls.js';
import { play } from './script.js';

const [first, second] = [0, 1].map(() => ({ alphaHz: null, reachesSigma: false }));
const TWICE: [number, LoopCommand][] = [10, 100].map((at) => [at, { type: 'baseline' }]);

function doubts(probabilityAt: (seconds: number) => number | null, later: typeof first | null = second) {
  const { at } = play({
    seconds: 170,
    commands: TWICE,
    changeAt: ({ timeSeconds: t }) => ({
      nremProbability: probabilityAt(t),
      baseline: t > 160 ? later : t > 70 ? first : null,
    }),
  });
  return [70, 71, 100, 101, 161].map((seconds) => at(seconds).baselineDoubted);
}

it('a baseline is doubted when it was likely enough to be sleep, until another is taken', () => {
  expect(doubts((t) => (t <= 70 ? 0.41 : 0.39))).toEqual([false, true, true, false, false]);
  expect(doubts((t) => (t > 100 ? 0.41 : 0.39))).toEqual([false, false, false, false, true]);
});

it('only its own seconds count, and not those in which the stager cannot tell', () => {
  expect(doubts((t) => (t > 10 && t <= 70 ? 0.3 : 1))[1]).toBe(false);
  expect(doubts((t) => (t <= 60 ? null : 0.5))[1]).toBe(true);
  expect(doubts(() => null)[1]).toBe(false);
});

it('the doubt returns if the next one gives no result, and ends with the baseline', () => {
  expect(doubts((t) => Number(t <= 70), first)[4]).toBe(true);
  expect(doubts(() => 1, null)[4]).toBe(false);
});

it('the doubt is that of the montage which the loop listens to', () => {
  const { at } = play({
    seconds: 90,
    fallbacks: [[]],
    commands: [TWICE[0], [80, { type: 'channel', channel: '1' }]],
    changeAt: ({ timeSeconds: t }, montage) => ({ nremProbability: montage, baseline: t > 70 ? first : null }),
  });
  expect([at(75).baselineDoubted, at(85).baselineDoubted]).toEqual([false, true]);
});
