/** Which runs of waves count though the sleeper seems awake, and for how long large ones do. */
import { expect, it } from 'vitest';
import { Random } from '../../src/dsp/random.js';
import { emptyConditioned } from '../../src/live/kernels/conditioner.js';
import { LargeWaveGuard } from '../../src/live/kernels/large-waves.js';
import { builtInModel } from '../../src/live/model.js';
import { run, sampled, sine, sleep } from './signals.js';

const ONSET = 40;
const { samples } = sleep(80);

function causesInWake(added: (seconds: number) => number, formatVersion: 2 | 3 = 3) {
  const signal = samples.map((uv, i) => (i < 100 * ONSET ? uv : uv + added(i / 100)));
  const { detections } = run(signal, 100, { givenStage: () => 'W', model: { ...builtInModel(), formatVersion } });
  return detections.flatMap(({ type, cause, ongoing }) => (type === 'artifact' && ongoing ? cause : []));
}

const regular = (t: number) => 120 * sine(3, t) + 50 * sine(6, t);

it('a regular one does, but not under a model of version 2', () => {
  expect([causesInWake(regular), causesInWake(regular, 2)]).toEqual([['sharp_waves'], []]);
});

it('an uneven one does not, since blinks and movements look so', () => {
  const random = new Random(1);
  let at = ONSET;
  const uneven = (t: number) => {
    if (t > at + 0.12) at += random.uniform(0.22, 0.5);
    return -200 * Math.exp(-0.5 * ((t - at) / 0.035) ** 2);
  };
  expect(causesInWake(uneven)).toEqual([]);
});

it('nor does one that rides on larger drift', () => {
  expect(causesInWake((t) => regular(t) + 200 * sine(0.6, t))).toEqual([]);
});

it('a run of large waves goes on with fewer marked windows than it takes to begin one', () => {
  function isRunAfter(marks: string) {
    const guard = new LargeWaveGuard();
    const runs = Array.from(marks, (mark, second) => {
      const valuesUv = sampled(100, 1, (t) => 50 * sine(3, t) + 500 * sine(0.6, second + t));
      guard.push({ ...emptyConditioned(), count: 100, valuesUv });
      return guard.endSecond(true, Number(mark));
    });
    return runs.at(-1);
  }
  expect([isRunAfter('00010101010'), isRunAfter('11110101010')]).toEqual([false, true]);
});
