import { expect, it } from 'vitest';
import { deviationsOf } from '../../src/trial/deviations.js';

const at = '2026-12-17T22:00:00';
const entry = (timeSeconds: number, text = '') => ({ timeSeconds, text, by: 'dashboard' });
const baseline = (timeSeconds: number, doubted: boolean, discardedAtSeconds: number | null = null) => ({
  timeSeconds,
  doubted,
  discardedAtSeconds,
});
const RECORD = {
  safety: { at, epilepsy: 'no' },
  electrodes: { at, notGood: [] },
  alarm: { at },
  sound: { at, levelDb: -46 },
};
const SUMMARY = {
  ...{
    mode: 'live',
    closed: true,
    durationSeconds: 1000,
    armedSeconds: 800,
    lightsOffSeconds: 100,
    lightsOnSeconds: 900,
  },
  sleep: { stageSeconds: { N2: 200, N3: 50 } },
  triggers: { sent: 10, logged: 0, late: 0 },
  doses: [{ levelDb: -46, triggers: 10 }],
  tests: [entry(50), entry(950)],
  electrodes: { badSeconds: 100, moves: [] },
  notes: [entry(20, 'Biocalibration: eyes open')],
  ...{ baselines: [], overrides: [], outages: [], gaps: { count: 0, seconds: 0 } },
};

function found(summary = {}, record = {}, { problems = [] as string[], hasBaseline = true, unblinded = false } = {}) {
  const findings: any = { summary: { ...SUMMARY, ...summary }, verification: { problems }, hasBaseline };
  return deviationsOf(findings, { ...RECORD, ...record } as any, unblinded).map(({ text, serious }) =>
    serious ? `! ${text}` : text,
  );
}

it('finds none in a night that is just within every limit', () => {
  expect(found()).toEqual([]);
});

it.each([
  [{ closed: false }, ['! The night was cut off, and not resumed.']],
  [{ triggers: { sent: 0, logged: 0 } }, ['! No trigger went out.']],
  [{ triggers: { sent: 0, logged: 0 }, armedSeconds: 0 }, ['! The loop was never armed.']],
  [{ sleep: { stageSeconds: { N2: 200, N3: 40 } } }, ['! Only 24% of the recording was N2 or N3.']],
  [
    { gaps: { count: 2, seconds: 20 } },
    ["! The loop's signal was lost or bad for 12% of the recording.", 'The EEG has 2 gaps, of 00:00:20 in all.'],
  ],
  [
    { outages: [{ durationSeconds: 75 }], gaps: { count: 1, seconds: 0 } },
    ['The night was cut off, and resumed after 00:01:15.'],
  ],
  [{ triggers: { sent: 10, logged: 0, late: 2 } }, ['2 triggers may not have reached the sleeper (late).']],
  [{ triggers: { sent: 0, logged: 3 } }, ['3 triggers had no output to go to.']],
  [
    {
      doses: [
        { levelDb: -46, triggers: 9 },
        { levelDb: -40, triggers: 1 },
      ],
    },
    ['1 trigger at -40 dB, not the -46 dB that was set.'],
  ],
  [{ overrides: [entry(300)] }, ['The loop was overridden by hand: 1 command.']],
  [{ electrodes: { badSeconds: 0, moves: [entry(1), entry(2)] } }, ['The loop changed its channel 2 times.']],
  [{ baselines: [baseline(10, true), baseline(80, false)] }, []],
  [{ baselines: [baseline(10, true, 90)] }, []],
  [
    { baselines: [baseline(10, false), baseline(300, true, 420)] },
    ['A waking baseline looked like sleep, and may have kept the gate shut for 00:02:00.'],
  ],
  [
    { baselines: [baseline(10, true)] },
    ['A waking baseline looked like sleep, and may have kept the gate shut for the rest of the night.'],
  ],
  [{ tests: [entry(500)] }, ['1 test stimulus after lights-off.']],
  [{ notes: [], lightsOffSeconds: null }, ['Left out: the biocalibration and the mark for lights-off.']],
])('finds them in the archive: %j', (summary, expected) => {
  expect(found(summary)).toEqual(expected);
});

it('finds them in the checklist, the verification and the log of unblindings', () => {
  const record = { alarm: undefined, electrodes: { at, notGood: ['C4 (flat)'] } };
  expect(found({}, record, { problems: ['changed'], hasBaseline: false, unblinded: true })).toEqual([
    '! The archive does not verify.',
    'Its condition was shown in an emergency.',
    'Not good at the last check: C4 (flat).',
    "Left out: the alarm's sound and the waking baseline.",
  ]);
});

it('says that alarms had no sound', () => {
  expect(found({}, { alarm: { at, silent: true } })).toEqual(["Alarms had no sound on the night's computer."]);
});

it('asks for no trigger of a night that only records', () => {
  const findings: any = {
    summary: { ...SUMMARY, triggers: { sent: 0, logged: 0 } },
    verification: { problems: [] },
    hasBaseline: true,
  };
  expect([true, false].map((stimulates) => deviationsOf(findings, RECORD as any, false, stimulates).length)).toEqual([
    1, 0,
  ]);
});
