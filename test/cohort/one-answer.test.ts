/** The primary endpoint in each design, and what keeps everything else from passing for it. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { MeasuredNight } from '../../src/cohort/nights/run.js';
import { type PlanFile, checkPlan, parsePlan, withEndpoint } from '../../src/cohort/plan.js';
import { withSealedPlan } from '../../src/cohort/seal.js';
import { planToSeal, sealedEndpoint } from '../../src/cohort/sealing.js';
import { mean } from '../../src/dsp/descriptive.js';
import { endpointInWords } from '../../src/report/study/endpoint.js';
import { evokedCaution } from '../../src/report/study/evoked.js';
import { findingsOf } from '../../src/report/study/findings.js';
import { stimAndSham } from '../../src/trial/conditions.js';
import { loadSealedPlan, saveSealedPlan, sealedPlanFile } from '../../src/trial/sealed-plan.js';
import { scratch } from '../support/command.js';
import { concluded } from './concluded.js';
import { BOTH_ORDERS, type Drawing, drawNights } from './drawn.js';

const RECALL = { measure: 'recall' };
const drawn = (more: Partial<Drawing> = {}) =>
  drawNights({ seed: 2, groups: { all: 12 }, nights: ['1', '2'], orders: BOTH_ORDERS, channels: 1, ...more });
const ARMS = { orders: ['sham', 'stim'].map((arm) => [arm, arm]) };
const testOf = (nights: MeasuredNight[], plan: PlanFile = {}) =>
  concluded(nights, { endpoint: RECALL, ...plan }).endpoint!.test;

describe('the endpoint', () => {
  const recallIn = (nights: MeasuredNight[], label: string, condition?: string) =>
    mean(
      nights.flatMap(({ night, covariates }) =>
        night === label && (condition ?? covariates.condition) === covariates.condition
          ? Number(covariates.recall)
          : [],
      ),
    );

  it("between arms is of the change from the baseline, by Welch's t even in a plan of ranks", () => {
    const nights = drawn(ARMS);
    const change = (arm: string) => recallIn(nights, '2', arm) - recallIn(nights, '1', arm);
    expect(testOf(nights, { test: 'rank-sum' })).toMatchObject({
      name: "Welch's t",
      estimate: { value: expect.closeTo(change('stim') - change('sham'), 9) },
    });
  });

  it('between arms allows for the groups, and for the covariates of the plan', () => {
    expect(testOf(drawn({ ...ARMS, groups: { young: 6, old: 6 } })).df).toEqual([9]);
    expect(testOf(drawn(ARMS), { adjust: ['age'] }).df).toEqual([9]);
  });

  it('between nights is the first less the second, and n/a for two things that cannot be compared', () => {
    const nights = drawn(ARMS);
    const between = (...contrast: [string, string]) => testOf(nights, { endpoint: { ...RECALL, contrast } });
    expect(between('2', '1').estimate!.value).toBeCloseTo(recallIn(nights, '2') - recallIn(nights, '1'), 9);
    expect(between('stim', '1').note).toContain('the study has no stim and 1');
  });

  it('says when order is confounded, and when nothing varies', () => {
    expect(testOf(drawn({ orders: [['sham', 'stim']] })).note).toContain('confounded');
    const alike = drawn(ARMS).map((night) => ({ ...night, covariates: { ...night.covariates, recall: 1 } }));
    expect(testOf(alike).note).toContain('too few people have values that vary');
  });

  it('is warned of when it depends on the order', () => {
    const carried = ({ night, condition }: any) => ((night === '1') === (condition === 'stim') ? 20 : 0);
    const warningsOf = (effect?: Drawing['effect']) => concluded(drawn({ effect }), { endpoint: RECALL }).warnings;
    expect(warningsOf(carried)).toContain('depends on which condition came first');
    expect(warningsOf()).not.toContain('came first');
  });

  it('may be any column of numbers, which is then an outcome and no covariate', () => {
    const { design, endpoint } = concluded(drawn(ARMS), { endpoint: { measure: 'age' }, covariates: ['age', 'sex'] });
    expect(design.plan).toMatchObject({ outcomes: expect.arrayContaining(['age']), covariates: ['sex'] });
    expect(endpoint!.quantity.name).toBe('age');
  });

  it('is not claimed again among the exploratory findings', () => {
    const nights = drawn({
      effect: ({ condition, measure }) => (condition === 'stim' && measure === 'recall' ? 4 : 0),
    });
    const claimsUnder = (plan: PlanFile) => findingsOf(concluded(nights, plan).study).claims.length;
    expect([claimsUnder({}), claimsUnder({ endpoint: RECALL })]).toEqual([1, 0]);
  });

  it('says whether it was sealed, what was changed since, and what its control was', () => {
    const { study } = concluded(drawn({ phases: ['0'] }), { endpoint: { measure: 'evoked_uv' } });
    const under = (hasEndpoint: boolean) =>
      endpointInWords({ ...study, seal: { utc: '2026-01-02T03:04Z', hasEndpoint, changed: ['alpha'], warnings: [] } });
    expect(under(true)).toMatch(/sealed on 2026-01-02, with the plan's alpha changed since.*control was shams of/);
    expect(under(false)).toContain('not sealed');
  });
});

describe('a plan', () => {
  const check = (endpoint: unknown) => () => checkPlan(parsePlan({ endpoint }, ''), '', drawn(), ['Cz']);

  it.each([
    [{ ...RECALL, contrast: ['stim', 'Stim'] }, /must differ/],
    [{ ...RECALL, contrast: ['stim', 'placebo'] }, /"placebo"/],
    [{ ...RECALL, contrast: ['peak', 'trough'] }, /"peak"/],
    ['spectrum_db', /"spectrum_db"/],
    ['coupled_phase_deg', /"coupled_phase_deg"/],
  ])('is refused with the endpoint %j', (endpoint, problem) => {
    expect(check(endpoint)).toThrow(problem);
  });

  it('cannot have one endpoint while a flag names another', () => {
    expect(() => withEndpoint({ endpoint: RECALL }, { measure: 'age' }, '')).toThrow(/names another: recall/);
    expect(withEndpoint({ endpoint: RECALL }, { ...RECALL }, '')).toEqual({ endpoint: RECALL });
  });

  it('is not sealed with a condition that the trial lacks, and knows an outcome from a measure', () => {
    expect(() => planToSeal({ conditions: ['sham', 'loud'] }, stimAndSham({}))).toThrow(/has no "loud"/);
    const isOutcome = (endpoint: string) => sealedEndpoint({ statistics: { plan: { endpoint } } } as never)!.isOutcome;
    expect(['recall', 'isfs_strength'].map(isOutcome)).toEqual([true, false]);
  });

  it('that was sealed counts as changed where it cannot be followed, and not where nothing is added', () => {
    const folder = scratch();
    saveSealedPlan(folder, { utc: '2026-01-02', plan: { endpoint: RECALL, adjust: ['weight'] } });
    const study = { path: join(folder, 'study.tsv'), nights: drawn() } as never;
    expect(withSealedPlan({ exclude: [], match: null }, study, ['Cz']).seal!.changed).toEqual(['adjust']);
    const file = sealedPlanFile(folder);
    writeFileSync(file, readFileSync(file, 'utf8').replace('"formatVersion": 1', '"formatVersion": 2'));
    expect(() => loadSealedPlan(folder)).toThrow(/this release knows up to 1/);
  });
});

describe('every other test', () => {
  const whole = {
    ...{ groups: { control: 7, patient: 7 }, outcome: true, phases: ['0', '180'], curves: ['arousal_by_phase'] },
    ...{ channels: 4, measures: ['isfs_strength', 'isfs_r2', 'total_sleep_min', 'coupling_mi'] },
    effect: ({ measure }: any) => (/uv$|share$/.test(measure) ? 1 : 0),
  };
  const made = (rows: any[]) => rows.filter(({ p }) => Number.isFinite(p));
  const kindsOf = (rows: any[]) => [...new Set(rows.map(({ family }) => family))];

  it('is corrected with all the rest, and never less than within its own family', () => {
    const { tests, table, phases } = concluded(drawn({ ...whole, orders: undefined }), { permutations: 100 });
    const rows = made([...tests, ...table('stimulation.tsv')]);
    expect(kindsOf(rows)).toEqual(expect.arrayContaining(['primary', 'secondary', 'correlations', 'prediction']));
    expect(kindsOf(rows.filter(({ role }) => role !== 'exploratory'))).toEqual(['demographics']);
    expect(kindsOf(rows.filter(({ role }) => role === 'check'))).toEqual(['demographics']);
    expect(rows.filter(({ family, role }) => family === 'demographics' && role !== 'check')).toEqual([]);
    expect(rows.filter((row) => row.p_corrected < row.p_family)).toEqual([]);
    expect(phases[0].tests[0].role).toBe('exploratory');
  });

  it('is no finding while only its uncorrected p holds', () => {
    const nights = drawn({
      effect: ({ condition, measure }) => (condition === 'stim' && measure === 'recall' ? 1 : 0),
    });
    const { p, p_corrected } = concluded(nights).row('recall', 'condition');
    const claimsAt = (alpha: number) => findingsOf(concluded(nights, { alpha }).study).claims.length;
    expect([claimsAt(p), claimsAt(p_corrected) > 0]).toEqual([0, true]);
  });

  it('but for period and order, which are checks', () => {
    const { row } = concluded(drawn());
    expect(['condition', 'period', 'order'].map((effect) => row('recall', effect).role)).toEqual([
      'exploratory',
      'check',
      'check',
    ]);
  });
});

it('only a measure that holds the evoked responses is said to', () => {
  const { study } = concluded(drawn({ phases: ['0'] }));
  const cautions = ['isfs_strength', 'isfs_strength_masked'].map((name) => evokedCaution(study, { name } as never));
  expect(cautions.map(Boolean)).toEqual([true, false]);
});
