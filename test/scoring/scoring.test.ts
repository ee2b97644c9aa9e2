import { copyFileSync, mkdirSync, readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { STAGES, type Stage, hypnogramFromEpochs, stagesBySecond } from '../../src/core/stage.js';
import { openRecording } from '../../src/formats/open.js';
import { agreementOf } from '../../src/scoring/agreement.js';
import { coverageOf } from '../../src/scoring/coverage.js';
import { readNightScoring } from '../../src/scoring/night-scoring.js';
import { scoringFiles, scoringFolder } from '../../src/scoring/place.js';
import { type Scoring, blankScoring, withStage } from '../../src/scoring/scoring.js';
import { readScoringFile, readScorings, saveScoring, surveyScorings } from '../../src/scoring/store.js';
import { rawEdf, save, tal } from '../formats/files.js';

const epochs = (words: string) => hypnogramFromEpochs(words.split(' ') as Stage[], 30);
const FIXTURE = fileURLToPath(new URL('fixtures/scoring-1.json', import.meta.url));
const FIRST: Scoring = {
  ...blankScoring('Scorer A', 120),
  stages: epochs('W N1 N2 N2'),
  artifacts: [{ onsetSeconds: 61.5, durationSeconds: 2 }],
  arousals: [{ onsetSeconds: 100, durationSeconds: 4.25 }],
  badChannels: ['C4'],
};

let count = 0;
/** Two minutes, whose own annotations say REM. */
function night() {
  const signals = [
    { records: [[1, 20]] },
    { label: 'C4', records: [[1, 20]] },
    { records: [tal(0) + tal(0, 'Sleep stage R', 120)] },
  ];
  return save(`night-${count++}.edf`, rawEdf(signals, { seconds: 120, reserved: 'EDF+C' }));
}
const scoringOf = async (path: string, options = {}) =>
  readNightScoring({ recording: await openRecording(path) }, options);

describe('the store', () => {
  it('reads format 1, and writes it as it was', () => {
    expect(readScoringFile(FIXTURE)).toEqual(FIRST);
    expect(JSON.parse(readFileSync(saveScoring(night(), FIRST), 'utf8'))).toEqual(
      JSON.parse(readFileSync(FIXTURE, 'utf8')),
    );
  });

  it('reads format 2, and writes it as it was', () => {
    const file = FIXTURE.replace('scoring-1', 'scoring-2');
    const scoring = readScoringFile(file);
    expect(scoring).toMatchObject({ lookedAt: [{ onsetSeconds: 0, durationSeconds: 60 }], lookedAtMore: true });
    expect(JSON.parse(readFileSync(saveScoring(night(), scoring), 'utf8'))).toEqual(
      JSON.parse(readFileSync(file, 'utf8')),
    );
  });

  it('keeps a file for each scorer, whatever the name, and nothing else', () => {
    const path = night();
    const names = ['a', 'A.', '../a', 'nul', '评分', '評分'];
    for (const scorer of [...names, 'A']) saveScoring(path, blankScoring(scorer, 120));
    expect(
      readScorings(path)
        .map(({ scorer }) => scorer)
        .sort(),
    ).toEqual(['A', ...names.slice(1)].sort());
    expect(
      readdirSync(scoringFolder(path)).filter((name) => /^[a-z\d-]+\.json$/.test(name) && name !== 'nul.json'),
    ).toHaveLength(6);
    expect(readdirSync(scoringFolder(path))).toHaveLength(6);
  });

  it.each([
    [{ stages: [...epochs('W'), ...epochs('N2')] }, /overlap/],
    [{ artifacts: [{ onsetSeconds: NaN, durationSeconds: 1 }] }, /artifacts\[0\]/],
    [{ scorer: 'None' }, /no scorer/],
    [{ scorer: ' ' }, /scorer/],
  ])('refuses %j and keeps what was saved', (change, message) => {
    const path = night();
    saveScoring(path, FIRST);
    expect(() => saveScoring(path, { ...FIRST, ...change })).toThrow(message);
    expect(readScorings(path)).toEqual([FIRST]);
  });

  it("goes on in a file that was renamed, and never writes over another scorer's or a damaged one", () => {
    const path = night();
    const taken = join(scoringFolder(path), 'b.json');
    renameSync(saveScoring(path, FIRST), taken);
    expect(saveScoring(path, FIRST)).toBe(taken);
    expect(() => saveScoring(path, blankScoring('b', 120))).toThrow(/another scorer's/);
    writeFileSync(taken, '{"scorer": "b", ');
    expect(() => saveScoring(path, blankScoring('b', 120))).toThrow(/b\.json.*JSON/);
  });

  it('refuses a later format, one scorer twice, and a file in place of the folder', () => {
    const path = night();
    mkdirSync(scoringFolder(path));
    for (const name of ['a.json', 'a copy.json']) copyFileSync(FIXTURE, join(scoringFolder(path), name));
    expect(() => readScorings(path)).toThrow(/Scorer A, as a copy.json is/);
    expect(() => readScoringFile(save('later.json', '{"formatVersion": 3}'))).toThrow(/Upgrade/);
    expect(() => scoringFiles(save('x.edf.scoring', '').replace(/\.scoring$/, ''))).toThrow(/is a file/);
    expect(() => saveScoring(save('z.edf.scoring', '').replace(/\.scoring$/, ''), FIRST)).toThrow(/is a file/);
  });
});

it('gives a stretch a stage as if each epoch were set', () => {
  const change = fc.tuple(fc.nat(9), fc.integer({ min: 1, max: 3 }), fc.constantFrom(...STAGES));
  fc.assert(
    fc.property(fc.array(change), (changes) => {
      const expected = Array<Stage>(12).fill('?');
      let stages = epochs('?');
      for (const [first, length, stage] of [[0, 1, '?'] as const, ...changes]) {
        expected.fill(stage, first, first + length);
        stages = withStage(stages, { onsetSeconds: 30 * first, durationSeconds: 30 * length }, stage);
      }
      expect(stages).toEqual(hypnogramFromEpochs(expected, 30).filter(({ stage }) => stage !== '?'));
    }),
    { seed: 1 },
  );
});

describe('agreement', () => {
  it("has scikit-learn's kappa, over the epochs that both scored", () => {
    const found = agreementOf(epochs('W W N1 N2 N2 N2 N3 N3 R R ? W'), epochs('W N1 N1 N2 N2 N3 N3 N2 R W W'), 360);
    // cohen_kappa_score of the first ten.
    expect(found).toMatchObject({ epochs: 10, share: 0.6, kappa: expect.closeTo(0.493671, 6) });
    expect(found.confusion[0]).toEqual([1, 1, 0, 0, 0]);
  });

  it('joins epochs that differ alike, and has no kappa where chance explains all', () => {
    expect(agreementOf(epochs('N2 N2 N2 N2'), epochs('N3 N3 N2 N3'), 100).differences).toEqual([
      { onsetSeconds: 0, durationSeconds: 60, first: 'N2', second: 'N3' },
      { onsetSeconds: 90, durationSeconds: 10, first: 'N2', second: 'N3' },
    ]);
    expect(agreementOf(epochs('W W'), epochs('W W'), 60).kappa).toBeNaN();
  });
});

describe("a night's scoring", () => {
  const path = night();
  saveScoring(path, FIRST);

  it("is the scorer's before the recording's own, and says so", async () => {
    expect(await scoringOf(path)).toEqual({
      staging: { source: 'scorer', name: 'Scorer A', hypnogram: FIRST.stages, coverage: coverageOf(FIRST) },
      badStretches: [expect.objectContaining(FIRST.artifacts[0])],
      events: [],
      arousals: FIRST.arousals,
      badChannels: new Map([[1, 'the channel was marked as bad by Scorer A']]),
      choices: [
        {
          text: 'Taken from the scoring by Scorer A: the stages, 1 artefact, 1 arousal and 1 bad channel.',
          option: '`scorer`',
        },
      ],
      warnings: [],
      doubts: [],
    });
  });

  it("takes a named hypnogram's stages with the scorer's marks, and nothing of the scorer's on request", async () => {
    const hypnogram = save('other.tsv', 'onset\tduration\tstage\n0\t120\tN3\n');
    expect(await scoringOf(path, { hypnogram })).toMatchObject({
      staging: { source: 'file' },
      arousals: FIRST.arousals,
    });
    expect(await scoringOf(path, { scorer: 'none' })).toMatchObject({
      staging: { source: 'annotations' },
      badStretches: [],
    });
  });

  it("takes a scorer's file as a hypnogram", async () => {
    expect(await scoringOf(night(), { hypnogram: FIXTURE })).toMatchObject({
      staging: { name: 'Scorer A' },
      arousals: FIRST.arousals,
    });
  });

  it('is the fullest of several, or the one that is named, with a warning where it stops short', async () => {
    const both = night();
    saveScoring(both, FIRST);
    saveScoring(both, { ...blankScoring('Scorer 2', 300), stages: epochs('N3') });
    expect(await scoringOf(both)).toMatchObject({
      staging: { name: 'Scorer A' },
      warnings: [expect.stringMatching(/Scorer A is taken/)],
    });
    const { staging, warnings } = await scoringOf(both, { scorer: 'scorer 2' });
    expect(stagesBySecond(staging!.hypnogram, 31).slice(-2)).toEqual(['N3', '?']);
    expect(warnings).toEqual([expect.stringMatching(/of 300 s/), expect.stringMatching(/no stage to 90 s/)]);
    await expect(scoringOf(both, { scorer: 'Scorer C' })).rejects.toThrow(/no scoring by "Scorer C".*Scorer 2/);
  });
});

describe('a survey of the scorings', () => {
  const STALE = { ...FIRST, scorer: 'Ann', stages: [] };
  /** Ann's finished scoring, and an earlier state of it under another name. */
  function withCopy(name: string) {
    const path = night();
    const copy = join(scoringFolder(path), name);
    renameSync(saveScoring(path, STALE), copy);
    const file = join(scoringFolder(path), 'ann.json');
    copyFileSync(saveScoring(night(), { ...FIRST, scorer: 'Ann' }), file);
    return { path, file, copy };
  }

  it.each([
    "ann (Bo's conflicted copy 2026-03-01).json",
    'ann.sync-conflict-20260301-101500-ABCDEFG.json',
    'ann-DESKTOP-7H2K.json',
    'ann (conflicted copy 2026-03-01 101500).json',
    'ann (1).json',
    'ann - Copy.json',
    'a.json',
  ])("names %s, which neither blanks nor replaces the scorer's own", async (name) => {
    const { path, file } = withCopy(name);
    const problems = [expect.stringMatching(/second scoring by Ann.*Move it out.*ann\.json/)];
    expect(surveyScorings(path)).toMatchObject({ found: [{ file }], problems });
    expect(surveyScorings(path).problems[0]).toContain(name);
    expect(await scoringOf(path)).toMatchObject({
      staging: { hypnogram: FIRST.stages },
      warnings: problems,
      doubts: problems,
    });
    expect(saveScoring(path, STALE)).toBe(file);
  });

  it('takes a renamed file before a copy, and a copy only where there is no other', () => {
    const { path, file, copy } = withCopy('ann (1).json');
    const renamed = join(scoringFolder(path), 'the final scoring.json');
    renameSync(file, renamed);
    expect(surveyScorings(path).found).toMatchObject([{ file: renamed }]);
    rmSync(renamed);
    expect(surveyScorings(path)).toMatchObject({
      found: [{ file: copy }],
      problems: [expect.stringMatching(/rename it to ann/)],
    });
    expect(saveScoring(path, STALE)).toBe(file);
  });

  it("puts no copy in a damaged file's place, and lets that cost no other scorer", async () => {
    const { path, file } = withCopy('ann (1).json');
    writeFileSync(file, '{"scorer": ');
    expect(surveyScorings(path).found).toEqual([]);
    await expect(scoringOf(path)).rejects.toThrow(/none of its scorings can be used.*ann\.json.*JSON/);
    saveScoring(path, FIRST);
    expect(await scoringOf(path)).toMatchObject({ staging: { name: 'Scorer A' }, warnings: { length: 2 } });
    expect(surveyScorings(save('y.edf.scoring', '').replace(/\.scoring$/, '')).problems).toHaveLength(1);
  });
});

describe('an unfinished scoring', () => {
  const DRAFT: Scoring = { ...blankScoring('Auto', 120), startedFrom: 'automatic', stages: epochs('N2 N2 N2 N2') };
  const HAND = { ...blankScoring('Hand', 120), stages: epochs('N3') };
  const scored = (...scorings: Scoring[]) => {
    const path = night();
    for (const scoring of scorings) saveScoring(path, scoring);
    return path;
  };

  it.each([[[]], [undefined]])('of automatic stages with %j looked at loses to any hand work', async (lookedAt) => {
    const path = scored({ ...DRAFT, lookedAt }, { ...HAND, startedFrom: 'hypnogram', lookedAt: HAND.stages });
    expect((await scoringOf(path)).staging?.name).toBe('Hand');
  });

  it.each([HAND, { ...DRAFT, lookedAt: [] }])(
    "by $scorer displaces the recording's stages only if it is named",
    async (scoring) => {
      const path = scored(scoring);
      expect(await scoringOf(path)).toMatchObject({
        staging: { source: 'annotations' },
        doubts: [expect.stringMatching(/came with the night/)],
      });
      for (const options of [{ scorer: scoring.scorer }, { hypnogram: scoringFiles(path)[0] }]) {
        expect(await scoringOf(path, options)).toMatchObject({
          staging: { source: 'scorer', coverage: { isWhole: false } },
          doubts: [
            expect.stringMatching(/cannot stand for the whole night.*(for 25% of the night|Auto looked at none)/),
          ],
        });
      }
    },
  );

  it('is one that was whole before the night went on', async () => {
    const { staging } = await scoringOf(scored({ ...HAND, durationSeconds: 30 }), { scorer: 'Hand' });
    expect(staging?.coverage).toMatchObject({ lookedAtShare: expect.closeTo(0.25), isWhole: false });
  });

  it('may be one of format 1, which is used and said to be unknown', async () => {
    expect(await scoringOf(scored(DRAFT))).toMatchObject({
      staging: { name: 'Auto' },
      doubts: [expect.stringMatching(/unknown how many/)],
    });
  });
});
