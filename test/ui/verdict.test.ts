import { expect, it } from 'vitest';
import type { NightStatus } from '../../src/night/night.js';
import { helloMessage } from '../../src/server/encode.js';
import type { StateMessage } from '../../src/wire/messages.js';
import { checksOf, verdictOf } from '../../ui/frame/verdict.js';
import { ScriptedNight } from '../server/scripted-night.js';

const night = new ScriptedNight();
const READY = {
  gate: 'open',
  hold: 'phase',
  stage: 'N2',
  phaseDeg: 90,
  phaseSdDeg: 60,
  periodSeconds: 48,
  nextTargetDeg: 180,
  reopensInSeconds: null,
};
const NO_DATA = { alarms: [{ kind: 'no_data', message: '', sinceSeconds: 0 }] } as const;
const situation = (state: Partial<StateMessage>, status: Partial<NightStatus> = {}) => ({
  info: helloMessage(night.info, 'view').night,
  status: { ...night.status$.value, ...status },
  state: { ...READY, ...state } as StateMessage,
  timeSeconds: 10,
});

it.each([
  [{}, {}, 'good', /waiting for the trough.*about 12 s/],
  [{ hold: 'refractory' }, {}, 'good', /resting/],
  [{ hold: 'night_cap' }, {}, 'waiting', /holding: the night's limit/],
  [{ hold: 'confidence' }, {}, 'good', /± 60°, and the protocol needs ± 45°/],
  [{ gate: 'stage', stage: 'W' }, {}, 'waiting', /awake.*only in N2/],
  [{ gate: 'arousal', reopensInSeconds: 8 }, {}, 'waiting', /arousal.*clears in 8 s/],
  [{ gate: 'quality' }, { armed: false }, 'idle', /Disarmed.*bad signal/],
  [{ hold: 'disarmed' }, {}, 'good', /^Armed The gate is open/],
  [{}, NO_DATA, 'alarm', /No data/],
  [{}, { stopped: true, playback: { playing: false, seeking: false, speed: 1 } }, 'alarm', /Emergency stop/],
] as const)('words %j with %j', (state, status, tone, words) => {
  const verdict = verdictOf(situation(state, status), true);
  expect(verdict.tone).toBe(tone);
  expect(`${verdict.headline} ${verdict.detail}`).toMatch(words);
});

it('ticks only what is known to be met', () => {
  const marks = (...call: Parameters<typeof checksOf>) =>
    checksOf(...call)
      .map(({ result }) => result[0])
      .join('');
  expect(marks(situation({}), true)).toBe('pppppppp');
  expect(marks(situation({ gate: 'arousal', hold: 'refractory' }), true)).toBe('pphuuphu');
  expect(marks(situation({}, { armed: false }), true)).toBe('ppppphuu');
  expect(marks(situation({}, NO_DATA), true)).toBe('huuuupuu');
  expect(marks(situation({}), false)).toBe('uuuuuuuu');
});

it('does not ask for a night that only records to be armed', () => {
  const disarmed = situation({}, { armed: false });
  const info = helloMessage({ ...night.info, recordOnly: true }, 'view').night;
  expect(verdictOf({ ...disarmed, info }, true).headline).toBe('Recording only');
});
