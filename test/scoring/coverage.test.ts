import { describe, expect, it } from 'vitest';
import { type Stage, hypnogramFromEpochs } from '../../src/core/stage.js';
import { consensusOf } from '../../src/scoring/consensus.js';
import { byHandWork, coverageInWords, coverageOf, isWhole, lookedAtShare } from '../../src/scoring/coverage.js';
import { type Scoring, blankScoring } from '../../src/scoring/scoring.js';
import { scoringSchema } from '../../src/scoring/store.js';

const span = (onsetSeconds: number, durationSeconds: number) => ({ onsetSeconds, durationSeconds });
const epochs = (words: string) => hypnogramFromEpochs(words.split(' ') as Stage[], 30);
/** Of a night of 1000 s. */
const staged = (seconds: number, more: Partial<Scoring> = {}): Scoring => ({
  ...blankScoring('Ann', 1000),
  stages: [{ ...span(0, seconds), stage: 'N2' }],
  ...more,
});
const corrected = (seconds: number | null, more: Partial<Scoring> = {}) =>
  staged(1000, { startedFrom: 'automatic', ...(seconds === null ? {} : { lookedAt: [span(0, seconds)] }), ...more });

it.each([
  [staged(1000), 1, true, /^Stages were scored by Ann\.$/],
  [staged(900), 0.9, true, /by Ann for 90% of the night/],
  [staged(899), 0.899, false, /for 89% of the night, and the rest has none/],
  [staged(5000), 1, true, /by Ann\.$/],
  [staged(500, { lookedAt: [span(0, 1000)] }), 1, true, /for 50%/],
  [staged(499, { lookedAt: [span(0, 1000)] }), 1, false, /for 49%/],
  [corrected(0), 0, false, /^Stages were set automatically.*Ann looked at none of them/],
  [corrected(5), 0.005, false, /looked at under 1% of/],
  [corrected(1000), 1, true, /automatically.*looked at 100% of/],
  [corrected(0, { lookedAt: [span(0, 200), span(100, 200)] }), 0.3, false, /looked at 30% of/],
  [corrected(null), 0, false, /unknown how many of them Ann looked at/],
  [
    corrected(100, { lookedAtMore: true, startedFrom: 'hypnogram' }),
    0.1,
    false,
    /hypnogram.*10%.*unknown how much more/,
  ],
  [blankScoring('Ann', 0), 0, false, /for 0%/],
])('tells what was looked at, case %#', (scoring, share, whole, words) => {
  expect([lookedAtShare(scoring), isWhole(scoring)]).toEqual([expect.closeTo(share, 9), whole]);
  expect(coverageInWords('Ann', coverageOf(scoring))).toMatch(words);
});

it('ranks hand work, then stages that may have been checked, then those that were not', () => {
  const ranked = [
    staged(600, { lookedAt: [span(0, 1000)] }),
    corrected(800),
    staged(30),
    corrected(null),
    corrected(0),
    staged(0),
  ];
  expect(ranked.toReversed().sort(byHandWork)).toEqual(ranked);
});

describe('a consensus', () => {
  const ann = { ...blankScoring('Ann', 120), stages: epochs('W N1 N2 N2'), arousals: [span(10, 4), span(70, 3)] };
  const bo = { ...blankScoring('Bo', 120), stages: epochs('W N2 N2 N2'), arousals: [span(12, 4), span(90, 3)] };

  it('has the stages and arousals of both, and the artefacts and bad channels of either', () => {
    const both = consensusOf(
      { ...ann, artifacts: [span(0, 5)], badChannels: ['C3'] },
      { ...bo, artifacts: [span(4, 2), span(50, 1)], badChannels: ['C4', 'C3'] },
    );
    expect(scoringSchema.parse(both)).toMatchObject({
      scorer: 'Ann and Bo (consensus)',
      stages: [
        { ...span(0, 30), stage: 'W' },
        { ...span(60, 60), stage: 'N2' },
      ],
      arousals: [span(10, 6)],
      artifacts: [span(0, 6), span(50, 1)],
      badChannels: ['C3', 'C4'],
    });
    expect(isWhole(both)).toBe(true);
  });

  it('keeps the arousals of the only one who scored any', () => {
    expect(consensusOf(ann, { ...bo, arousals: [] }).arousals).toEqual(ann.arousals);
  });

  it('was looked at only where both looked', () => {
    expect(coverageOf(consensusOf(staged(1000), corrected(100)))).toMatchObject({ lookedAtShare: 0.1, isKnown: true });
    expect(coverageOf(consensusOf(corrected(null), staged(1000)))).toMatchObject({ isWhole: false, isKnown: false });
  });

  it('has a name that can be saved, however long theirs are', () => {
    const { scorer } = scoringSchema.parse(consensusOf({ ...ann, scorer: '𠮷'.repeat(30) }, bo));
    expect(scorer).toMatch(/^𠮷+… and Bo \(consensus\)$/u);
  });
});
