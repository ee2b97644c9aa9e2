import { describe, expect, it } from 'vitest';
import type { MeasuredNight } from '../../src/cohort/nights/run.js';
import { mean } from '../../src/dsp/descriptive.js';
import { concluded } from './concluded.js';
import { BOTH_ORDERS, type Drawing, drawNights } from './drawn.js';

const holding = (rows: any[]) => rows.filter((row) => row.p_corrected <= 0.05);

describe('triggers', () => {
  const evoking = ({ measure, night }: any) => (measure === 'evoked_uv' && night === '1' ? -28 : 0);
  const drawn = (more: Partial<Drawing> = {}) =>
    drawNights({
      seed: 1,
      groups: { all: 8 },
      nights: ['1', '2'],
      channels: 1,
      measures: [],
      phases: ['0'],
      effect: evoking,
      ...more,
    });
  const logging = (night: MeasuredNight) => ({
    ...night,
    summary: { ...night.summary, responses: [], logged: night.summary.responses },
  });
  const keeping = (condition: string) => (night: MeasuredNight) => ({
    ...night,
    summary: { ...night.summary, responses: night.summary.responses.filter((one) => one.condition === condition) },
  });

  it('that were only logged do not dilute the stimuli', () => {
    const { table, warnings } = concluded(drawn().map((night) => (night.night === '2' ? logging(night) : night)));
    expect(Math.abs(table('stimulation.tsv')[0].mean_a + 28)).toBeLessThan(1.5);
    expect(warnings).toMatch(/all-1 \(night 2\).*only logged/);
    expect(new Set(table('responses.tsv').map(({ night, condition }) => `${night} ${condition}`))).toEqual(
      new Set(['1 stim', '1 sham', '2 logged stim', '2 logged sham']),
    );
  });

  it('that were only logged are the control of those who had no shams', () => {
    const { table, warnings } = concluded(
      drawn().map((night) => (night.night === '2' ? logging(night) : keeping('stim')(night))),
    );
    expect(table('stimulation.tsv')[0]).toMatchObject({
      n: 8,
      control: 'logged night',
      mean_a: expect.closeTo(-28, -0.5),
    });
    expect(warnings).toMatch(/never count as stimuli, but can be their control/);
  });

  it('on nights of their own are compared after allowing for the period', () => {
    const nights = drawn({ orders: BOTH_ORDERS }).map((night) => keeping(String(night.covariates.condition))(night));
    expect(concluded(nights).table('stimulation.tsv')[0]).toMatchObject({ test: 't, allowing for period', df: 6 });
  });

  it('are compared between the arms of a parallel trial', () => {
    const nights = drawn({ nights: ['1'], orders: BOTH_ORDERS, phases: ['all'] });
    const { said } = concluded(nights.map((night) => keeping(String(night.covariates.condition))(night)));
    expect(said).toMatch(/Evoked response.*stimulus less control is −2\d\.\d µV.*shams in the arm sham/);
  });

  it.each([
    [['0', '180'], { all: 6 }, false],
    [['0', '90', '180'], { all: 6 }, true],
    [['0', '180'], { a: 4, b: 4 }, true],
  ])('at %j in %j get a claim from a model that no contrast makes: %s', (phases, groups, isClaimed) => {
    const effect = ({ measure, site }: any) => (measure === 'evoked_uv' && site === '0' ? 2.5 : 0);
    const claims = (seed: number) =>
      concluded(drawn({ seed, groups, nights: ['1'], phases, effect })).said.includes('depends on the phase');
    expect([...Array(20).keys()].some(claims)).toBe(isClaimed);
  });

  it('show the cue, the channels, and the times and frequencies at which they act', () => {
    const inBlock = (bin: number) => bin % 19 >= 10 && bin % 19 <= 13 && bin >= 30 * 19 && bin < 36 * 19;
    const effect = ({ measure, site }: any) =>
      (measure === 'power' ? inBlock(Number(site)) : measure === 'evoked_uv' && ['bell', 'Fz', 'Cz'].includes(site))
        ? 4
        : 0;
    const more = { nights: ['1'], groups: { all: 10 }, channels: 19, cues: ['bell', 'tone'], withResponseMaps: true };
    const { table, said } = concluded(drawn({ ...more, effect }));
    const atPeak = (file: string) => holding(table(file)).filter(({ phase_deg }) => phase_deg === '0');
    expect(holding(table('stimulation_cues.tsv')).map(({ measure, cue }) => [measure, cue])).toEqual([
      ['evoked_uv', 'bell'],
    ]);
    expect(said).toMatch(/Evoked response: the effect of a stimulus depends on the cue/);
    expect(
      atPeak('stimulation_channels.tsv')
        .map(({ channel }) => channel)
        .sort(),
    ).toEqual(['Cz', 'Fz']);
    const bins = atPeak('stimulation_power.tsv');
    expect([mean(bins.map((bin) => bin.time_s)), mean(bins.map((bin) => bin.freq_hz))]).toEqual([
      expect.closeTo(1.25, 0.5),
      expect.closeTo(13.5, -0.3),
    ]);
  });
});

describe('across people', () => {
  const TWO = { seed: 1, groups: { control: 12, patient: 12 }, channels: 1, measures: [] };

  it('waveforms differ at the bins where they were made to, by rank-sum under the false discovery rate', () => {
    const effect = ({ group, site }: any) => (group === 'patient' && Math.abs(Number(site) - 100) <= 10 ? 4 : 0);
    const rows = concluded(drawNights({ ...TWO, curves: ['slow_wave_waveform'], effect })).table(
      'curve_comparisons.tsv',
    );
    const found = holding(rows).map(({ x }) => Math.abs(x) < 0.21);
    expect(found.filter(Boolean)).toHaveLength(21);
    expect(found.length).toBeLessThan(25);
    expect(rows[0]).toMatchObject({ test: 'Mann-Whitney', correction: 'Benjamini-Hochberg over 201 bins' });
  });

  it('arousals prefer the phase that they were given, in the group that has one', () => {
    const effect = ({ group, site }: any) => (group === 'control' ? -3 * Math.cos((Number(site) * Math.PI) / 4) : 0);
    const rows = concluded(drawNights({ ...TWO, curves: ['arousal_by_phase'], effect })).table('phases.tsv');
    expect(holding(rows).map(({ group_a, group_b }) => [group_a, group_b])).toEqual([
      ['control', null],
      ['patient', 'control'],
    ]);
    // A cosine of 30% about the mean rate has a vector of half that length.
    expect(rows[0].vector_length).toBeCloseTo(0.15, 1);
    expect(Math.abs(rows[0].mean_phase_deg - 180)).toBeLessThan(35);
  });

  it('angles on both sides of 0° have their mean there, and get no linear test', () => {
    const effect = ({ group }: any) => (group === 'patient' ? 2 : 0);
    const { table, tests } = concluded(
      drawNights({ ...TWO, measures: ['coupled_phase_deg'], missingShare: 0, effect }),
    );
    const [control, , between] = table('phases.tsv');
    expect(Math.cos((control.mean_phase_deg * Math.PI) / 180)).toBeGreaterThan(0.95);
    expect([control.test, between.test, between.p < 0.01]).toEqual(['Rayleigh', 'Watson-Williams', true]);
    expect(tests.map(({ measure }) => measure)).not.toContain('coupled_phase_deg');
  });
});
