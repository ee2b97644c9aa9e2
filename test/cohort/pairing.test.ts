/** Which control a study's stimuli get, and how they are set against it. */
import { describe, expect, it } from 'vitest';
import { TIME_FREQUENCY } from '../../src/analysis/stimulation/time-frequency.js';
import { STUDY_VALUES } from '../../src/analysis/measures.js';
import { countOf, responsesOf } from '../../src/cohort/nights/responses.js';
import type { MeasuredNight } from '../../src/cohort/nights/run.js';
import { spreadOf } from '../../src/cohort/nights/spread.js';
import type { PlanFile } from '../../src/cohort/plan.js';
import { designOf } from '../../src/cohort/statistics/design.js';
import { Comparer } from '../../src/cohort/statistics/responses/comparison.js';
import { ownControl, stimuliOf, unstimulatedNights } from '../../src/cohort/statistics/responses/parts.js';
import { Readings } from '../../src/cohort/statistics/responses/readings.js';
import { treatedAlike, treatmentsIn } from '../../src/cohort/statistics/responses/treated-alike.js';
import { MeasureValues } from '../../src/cohort/statistics/values.js';
import { findingsOf } from '../../src/report/study/findings.js';
import { phaseCurveFigure } from '../../src/report/study/response-figures.js';
import { before, times } from '../analysis/measures/made-trials.js';
import { concluded } from './concluded.js';
import { CHANNELS, night, sham, stim, summed } from './made-study.js';

const SIGMA = 'sigma_change_uv';
const FOUR = [1, 2, 3, 6];
const near = (value: number) => expect.closeTo(value, 3);
const designFor = (nights: MeasuredNight[], plan: PlanFile = {}) => designOf(nights, CHANNELS, plan);
const effectsOf = (nights: MeasuredNight[], measure = SIGMA) =>
  concluded(nights)
    .table('stimulation.tsv')
    .filter((row) => row.measure === measure);
const endpointOf = (nights: MeasuredNight[], contrast?: readonly [string, string]) =>
  concluded(nights, { endpoint: { measure: SIGMA, contrast } }).endpoint!;

/** Half of the people have the two conditions in the other order. */
const crossed = (i: number, first: string, second: string) => [
  `p${i} ${1 + (i % 2)} ${first}`,
  `p${i} ${2 - (i % 2)} ${second}`,
];

describe("a stimulus's control", () => {
  function controlOf(nights: MeasuredNight[], plan: PlanFile = {}, cue?: string) {
    const design = designFor(nights, plan);
    const [person] = design.people;
    const control = ownControl(design, person, stimuliOf(design, person, { phase: 'all', cue })[0]);
    return control && [control.kind, ...control.parts.map(({ responses }) => responses.means[SIGMA].values[0])];
  }
  const stimulated = night('p 1', [stim(9)]);
  const virtual = [{ rules: 'usual', responses: summed([sham(3)]), measures: {} }];

  it('is real shams before logged triggers, and those before virtual shams', () => {
    const logged = summed([stim(2)]).filter(({ condition }) => condition === 'stim');
    const others = [
      night('p 2', [sham(1)], { logged, virtual }),
      night('p 2', [], { logged, virtual }),
      night('p 2', [], { virtual }),
    ];
    expect(others.map((other) => controlOf([stimulated, other]))).toEqual([
      ['sham night', 1],
      ['logged night', 2],
      ['virtual shams', 3],
    ]);
  });

  it('is never chosen by other rules, nor from another night with stimuli, nor replayed for marks from elsewhere', () => {
    expect(controlOf([stimulated, night('p 2', [sham(1)], { rules: 'other' })])).toBeNull();
    expect(controlOf([stimulated, night('p 2', [sham(1), stim(2)])])).toBeNull();
    expect(controlOf([night('p 1', [stim(9)], { rules: undefined }), night('p 2', [], { virtual })])).toBeNull();
  });

  it("may be the person's own night that the plan leaves out, but nobody else's", () => {
    const nights = [stimulated, night('p 0', [sham(1)]), night('q 0', [sham(2)])];
    expect(controlOf(nights, { nights: ['1'] })).toEqual(['sham night', 1]);
  });

  it('is the shams of its cue, or else all of them', () => {
    const cued = (cue: string) => [stim(9, 0, { cue }), sham(1, 0, { cue: 'bell' }), sham(3, 0, { cue: 'tone' })];
    expect(['bell', 'chime'].map((cue) => controlOf([night('p 1', cued(cue))], {}, cue))).toEqual([
      ['own shams', 1],
      ['own shams', 2],
    ]);
  });

  it('is no recording without marks from a condition in which others were stimulated', () => {
    const design = designFor([
      ...[night('p 1 stim', [stim(9)]), night('p 2 sham', [])],
      ...[night('q 1 sham', [], { rules: undefined }), night('q 2 stim', [], { rules: undefined })],
    ]);
    expect(unstimulatedNights(design, design.people[1]).map((one) => one.night)).toEqual(['1']);
  });

  it('is an arm only if nobody in it was stimulated', () => {
    const design = designFor([night('p 1 loud', [stim(9), sham(1)]), night('q 1 quiet', [sham(1)])]);
    expect(new Comparer(design, new Readings(design), [0, 1]).unstimulatedArms()).toEqual(['quiet']);
  });
});

describe('within people', () => {
  it('each target counts by the precision of its difference, and each night of shams by its trials', () => {
    const atTargets = (value: number, i: number) =>
      night(`p${i} 1`, [stim(value), sham(0), ...times(4, () => [stim(10 + value, 180), sham(0, 180)]).flat()]);
    // One against one weighs 1/2, and four against four 2.
    expect(effectsOf(FOUR.map(atTargets))[0].estimate).toEqual(near(3 + 8));
    const nights = FOUR.flatMap((value, i) => [
      night(`p${i} 1`, [stim(value)]),
      night(`p${i} 2`, [sham(0)]),
      night(`p${i} 3`, [sham(4), sham(4), sham(4)]),
    ]);
    expect(effectsOf(nights)[0].estimate).toEqual(near(3 - 3));
  });

  it('arousals are compared only between nights in which they were found alike', () => {
    const nights = FOUR.flatMap((value, i) => [
      night(`p${i} 1`, [stim(value)], { arousalSource: 'loop' }),
      night(`p${i} 2`, [sham(0)], { arousalSource: i > 0 ? 'loop' : 'scorer' }),
    ]);
    expect([SIGMA, 'arousal_share'].map((measure) => effectsOf(nights, measure)[0].n)).toEqual([4, 3]);
  });

  it('a night of adaptation has no period to allow for', () => {
    const nights = FOUR.flatMap((value, i) => [
      night(`p${i} 0 none`, [sham(0)]),
      ...crossed(i, 'loud', 'soft').map((place) => night(place, [stim(value)])),
    ]);
    expect(effectsOf(nights)[0]).toMatchObject({ test: 'paired t', estimate: near(3) });
  });

  it('those who lack a control are counted, and too few who have one are said to be', () => {
    const nights = FOUR.map((value, i) => night(`p${i} 1`, i > 0 ? [stim(value)] : [stim(value), sham(0)]));
    const { controls, test } = endpointOf(nights);
    expect([controls[0].lacking, test.note]).toEqual([3, expect.stringContaining('too few people')]);
  });

  it('each group has its own test, and the groups are compared by Welch', () => {
    const nights = FOUR.flatMap((value, i) => [
      night(`c${i} 1 - control`, [stim(value), sham(0)]),
      night(`p${i} 1 - patient`, [stim(2 * value), sham(0)]),
    ]);
    expect(effectsOf(nights).map(({ estimate }) => estimate)).toEqual([near(3), near(6)]);
    expect(endpointOf(nights, ['patient', 'control']).test).toMatchObject({
      name: "Welch's t",
      estimate: { value: near(3) },
    });
  });
});

describe("a study's balance", () => {
  const swinging = (make: typeof stim, centre: number) =>
    times(40, (i) => make(centre + (i % 2), 0, { before: before(centre + (i % 2 ? 1 : -1)) }));
  const usedIn = (rules: string | undefined) =>
    endpointOf(
      [1, 5].map((centre, i) => night(`p${i} 1`, [...swinging(stim, centre), ...swinging(sham, 0)], { rules })),
    ).controls[0];

  it('is in SDs within and between people', () => {
    // The trials have a variance of 40/39. People's means have one of 8 among stimuli, and of 0 among shams.
    expect(usedIn('usual').balance[0].smd).toEqual(near(3 / Math.sqrt(40 / 39 + 4)));
  });

  it('heeds the trials of a few people, unless the loop chose them', () => {
    expect([usedIn(undefined).verdict, usedIn('usual').verdict]).toEqual(['unfair', 'alike']);
  });

  it('is adjusted for by slopes within each kind of trial, on every channel and in every bin of phase', () => {
    const trials = [1, 2, 6].flatMap((sigma) => [
      stim(2 * sigma + 50, 0, { before: before(sigma) }),
      sham(2 * sigma + 20, 0, { before: before(sigma + 10) }),
    ]);
    const design = designFor([night('p 1', trials)]);
    const [readings, [responses]] = [new Readings(design), design.people[0].nights[0].summary.responses];
    const all = [readings.of(SIGMA), readings.onChannels(SIGMA), readings.byPhase(SIGMA)];
    expect(all.map((reading) => reading(responses, true)[0])).toEqual([near(50), near(50), near(50)]);
  });
});

describe('between arms', () => {
  const shamArm = (...aims: number[]) =>
    [1, 1, 2, 4].map((value, i) =>
      night(
        `s${i} 1 sham`,
        aims.map((aimDeg) => sham(aimDeg ? 0 : value, aimDeg)),
      ),
    );
  const arm = (name: string, trialsOf: (value: number) => ReturnType<typeof stim>[], values = FOUR) =>
    values.map((value, i) => night(`${name}${i} 1 ${name}`, trialsOf(value)));
  const atBoth = arm('stim', (value) => [stim(value), stim(100 + value ** 2, 180)]);

  it('stimuli that the other arm has no shams for are left out, and no model within people is made', () => {
    expect(effectsOf([...atBoth, ...shamArm(0)])[0]).toMatchObject({ phase_deg: 'all', estimate: near(3 - 2) });
    expect(concluded([...atBoth, ...shamArm(0, 180)]).stimulation!.models).toEqual([]);
  });

  it("people's different mixes of targets do not count", () => {
    const mixed = (make: typeof stim, value: number, i: number) => [make(i % 2 ? 100 + value : value, i % 2 ? 180 : 0)];
    const nights = FOUR.flatMap((_, i) => [
      night(`p${i} 1 stim`, mixed(stim, 5 + (i >> 1), i)),
      night(`s${i} 1 sham`, mixed(sham, i >> 1, i)),
    ]);
    // Both arms have a variance of 1/3 about what is usual at a target.
    expect(effectsOf(nights)[0]).toMatchObject({ estimate: near(5), se: near(Math.sqrt(1 / 6)) });
  });

  it("two targets are compared less the third arm's own difference, with Satterthwaite's degrees of freedom", () => {
    const nights = [
      ...arm('peak', (value) => [stim(value)], [5, 7, 9, 11]),
      ...arm('trough', (value) => [stim(value, 180)]),
      ...shamArm(0, 180),
    ];
    // The three means are 8, 3 and 2, with variances of 10/6, 7/6 and 3/6.
    expect(endpointOf(nights, ['peak', 'trough']).test).toMatchObject({
      estimate: { value: near(3), standardError: near(Math.sqrt(20 / 6)) },
      df: [near((3 * 20 ** 2) / (10 ** 2 + 7 ** 2 + 3 ** 2))],
    });
  });

  it('a named arm is the control even of stimuli that have shams, and may come first', () => {
    const nights = [...arm('stim', (value) => [stim(10 + value), sham(-50)]), ...shamArm(0)];
    const { test, controls } = endpointOf(nights, ['sham', 'stim']);
    expect([controls[0].arm, test.estimate!.value]).toEqual(['sham', near(-11)]);
    expect([test.statistic, test.cohensD].map(Math.sign)).toEqual([-1, -1]);
  });

  it("an effect against people's own shams is not set against one that is against an arm", () => {
    const stimulated = arm('stim', (value) => [stim(value), sham(0), stim(value ** 2, 180)]);
    expect(endpointOf([...stimulated, ...shamArm(0, 180)], ['peak', 'trough']).test.p).toBeNaN();
  });

  it('the responses are corrected together, and a test that stands twice counts once', () => {
    const { tests } = concluded([...arm('stim', (value) => [stim(value)]), ...shamArm(0)], {
      conditions: ['stim', 'sham'],
    });
    const row = tests.find(({ family, measure }) => family === 'responses' && measure === SIGMA);
    expect([row.p_family, row.role]).toEqual([near(2 * row.p), 'exploratory']);
    expect(row.correction).not.toContain('exploratory tests');
  });
});

describe('between conditions', () => {
  type Trials = (value: number) => ReturnType<typeof stim>[];
  const crossover = (first: Trials, second: Trials) =>
    FOUR.flatMap((value, i) => {
      const [loud, soft] = crossed(i, 'loud', 'soft');
      return [night(loud, first(value)), night(soft, second(value))];
    });
  const kindsIn = ({ controls }: ReturnType<typeof endpointOf>) =>
    controls.flatMap(({ kinds }) => kinds[0]?.kind ?? []);

  it('each has its own shams taken off where it has them, and the period is allowed for', () => {
    const nights = crossover(
      (value) => [stim(10 + value), sham(4)],
      () => [stim(2), sham(1)],
    );
    const found = endpointOf(nights, ['loud', 'soft']);
    expect(kindsIn(found)).toEqual(['own shams', 'own shams']);
    expect(found.test).toMatchObject({ name: 't, allowing for period', estimate: { value: near(8) } });
    expect(endpointOf(nights, ['peak', 'control']).test.note).toContain('several conditions have that target');
  });

  it('they are not compared directly at unlike moments, however alike the EEG before them is', () => {
    const nights = crossover(
      (value) => [stim(value)],
      () => [stim(0, 180)],
    );
    expect(endpointOf(nights, ['loud', 'soft']).test.p).toBeNaN();
  });

  it('they are not compared directly if under half of the stimuli are at like moments', () => {
    const nights = crossover(
      (value) => [0, 90, 180].flatMap((aimDeg) => [stim(value, aimDeg), sham(0, aimDeg)]),
      () => [stim(0)],
    );
    expect(kindsIn(endpointOf(nights, ['loud', 'soft']))).toEqual(['own shams']);
  });
});

describe('between targets', () => {
  const aimedAt = (aims: number[], controlled = aims, values = FOUR) =>
    values.map((value, i) =>
      night(`p${i} 1`, [
        ...aims.map((aimDeg, k) => stim(aimDeg + Math.sin(value + k * value), aimDeg)),
        ...controlled.map((aimDeg) => sham(aimDeg, aimDeg)),
      ]),
    );

  it('each pair is tested, of stimulus less control and under Bonferroni', () => {
    const { stimulation, study } = concluded(aimedAt([0, 180]));
    const [{ values }] = stimulation!.models;
    expect(values[0]).toEqual([near(Math.sin(1)), near(Math.sin(2))]);
    const [contrast] = stimulation!.contrasts!;
    expect(stimulation!.contrasts).toHaveLength(4);
    expect(contrast.correction).toMatch(/^Bonferroni over 2 .*exploratory tests/);
    expect(stimulation!.effects[0].maps[0].tests[0].correction).toMatch(/^Bonferroni over 6 /);
    expect(findingsOf(study).claims).toEqual([]);
  });

  it('there are no pairs of over 8, and no model where one lacks a control, which the findings say', () => {
    expect(concluded(aimedAt(times(9, (i) => 40 * i))).stimulation!.contrasts).toEqual([]);
    const { stimulation, said } = concluded(aimedAt([0, 90, 180], [0, 90]));
    expect(stimulation!.models).toEqual([]);
    expect(said).toMatch(/Responses, at trough: n\/a\. Not tested/);
  });

  it('there is no model either where the shams of one are unlike its stimuli', () => {
    const nights = FOUR.map((value, i) =>
      night(`p${i} 1`, [
        ...[stim(value), sham(0), stim(value ** 2, 180, { before: before(9 + i / 9) })],
        ...[-1, 1].map((sigma) => sham(0, 180, { before: before(sigma) })),
      ]),
    );
    expect(concluded(nights).stimulation!.models).toEqual([]);
  });

  it('an endpoint is n/a for a target that nobody had, and without stimuli', () => {
    expect(endpointOf(aimedAt([0]), ['peak', 'rising']).test.note).toContain('the study has no peak and rising');
    expect(endpointOf(aimedAt([], [0])).test.note).toContain('no stimulus went out');
  });

  it('the curve over the phase shows a bin only with four people', () => {
    const figures = [FOUR, FOUR.slice(1)].map((values) => {
      const { design, stimulation } = concluded(aimedAt([0], [0], values));
      return phaseCurveFigure(design, stimulation!);
    });
    expect(figures.map(Boolean)).toEqual([true, false]);
  });
});

describe('a study keeps of a night', () => {
  it('one trial for each train, in the bin of the phase before it, with its power in dB', () => {
    const size = TIME_FREQUENCY.timesSeconds.length * TIME_FREQUENCY.frequenciesHz.length;
    const falling = { before: before(0, 0, 0, 1), power: new Float32Array(size).fill(2).fill(200, size - 1) };
    const [all] = responsesOf([stim(1, 0, falling), stim(3, 0, falling)], CHANNELS);
    expect([all.byPhase!.map(countOf), all.means.power.values.at(-1)]).toEqual([[0, 0, 1, 0, 0, 0, 0, 0], 20]);
  });

  it('the responses to up to 16 cues', () => {
    const cuesKept = (count: number) =>
      new Set(summed(times(count, (i) => stim(0, 0, { cue: `${i}` }))).flatMap(({ cue }) => cue ?? [])).size;
    expect([cuesKept(16), cuesKept(17)]).toEqual([16, 0]);
  });

  it('its products with the EEG before, about the mean of each kind and target', () => {
    const trials = [stim(0), stim(4), stim(50, 180), sham(90)].map((one, train) => ({
      ...{ ...one, train },
      before: before(0, train),
    }));
    const { df, responses } = spreadOf([trials], CHANNELS);
    expect([df, responses[SIGMA]]).toEqual([1, [before(0, 2)]]);
  });
});

describe('a measure that leaves out the time after triggers', () => {
  const marked = ['stim', 'sham'].map((condition, i) =>
    night(`p ${i + 1} ${condition}`, [sham(0)], { rules: undefined }),
  );

  it.each(['isfs_strength_masked', 'isfs_rhythmic'])('such as %s is given for the marks of each condition', (name) => {
    const design = designFor(marked);
    const measure = STUDY_VALUES.find((one) => one.name === name)!;
    expect(treatmentsIn(design)).toEqual(['marks stim', 'marks sham']);
    expect(treatedAlike(design, new MeasureValues(measure, design))).toHaveLength(2);
  });

  it('is warned of', () => {
    const measures = { isfs_strength_masked: [[CHANNELS[0], 1] as const] };
    const { warnings } = concluded(marked.map((one) => ({ ...one, summary: { ...one.summary, measures } })));
    expect(warnings).toContain('were not all chosen alike');
  });
});
