import { describe, expect, it } from 'vitest';
import { Random } from '../../src/dsp/random.js';
import { type AnyModel, builtInModel } from '../../src/live/model.js';
import { closedLoop } from '../../src/protocol/loop.js';
import { parseProtocol } from '../../src/protocol/read.js';
import { collect } from '../../src/training/scored-night.js';
import { blocks, montage, sine, sleep, streamOf } from '../live/signals.js';
import { type Episode, play } from './script.js';

const sharp = (from: number, until: number): Episode => ['artifact', from, until, 'sharp_waves'];
const noisy = (from: number, until: number): Episode => ['artifact', from, until, 'noisy'];
const shutSeconds = ({ states }: ReturnType<typeof play>) => {
  const shut = states.filter(({ gate, timeSeconds }) => gate !== 'open' && timeSeconds > 15);
  return [shut[0]?.timeSeconds, shut.at(-1)?.timeSeconds];
};
const logOf = ({ detections }: ReturnType<typeof play>) =>
  detections
    .filter(({ ongoing }) => !ongoing)
    .map((one) => [one.cause ?? one.type, one.onsetSeconds, one.durationSeconds, one.montageIndex ?? 0]);

describe('what is the sleeper’s', () => {
  it.each([
    [sharp(20, 40), 'quality', 49],
    [['arousal', 20, 40] as Episode, 'arousal', 59],
  ])('shuts the gate from a fallback, with its hold-off, and is logged (%j)', (episode, gate, lastShut) => {
    const night = play({ seconds: 70, fallbacks: [[], [episode]] });
    expect(shutSeconds(night)).toEqual([20, lastShut]);
    expect([night.at(30).gate, night.times, night.moves]).toEqual([gate, [], []]);
    expect(logOf(night)).toEqual([[episode[3] ?? 'arousal', 20, 20, 2]]);
  });

  it('stops a trigger that is due within the same block, and no earlier one', () => {
    expect(play({ seconds: 30, fallbacks: [[sharp(24.9, 40)]] }).times).toEqual([]);
    expect(play({ seconds: 30, fallbacks: [[sharp(25.1, 40)]] }).times).toEqual([25]);
  });

  it("stops it too when the loop's own montage reports something later in that block", () => {
    const script = { seconds: 30, protocol: { outputDelaySeconds: 0.5 }, episodes: [['spindle', 24.8, 26] as Episode] };
    expect(play({ ...script, fallbacks: [[sharp(24.2, 40)]] }).times).toEqual([]);
    expect(play({ ...script, fallbacks: [[sharp(24.7, 40)]] }).times).toEqual([24.5]);
  });

  it('is one event for as long as any montage shows it', () => {
    const night = play({ seconds: 70, episodes: [['arousal', 22, 30]], fallbacks: [[['arousal', 20, 26]]] });
    expect(logOf(night)).toEqual([['arousal', 20, 10, 1]]);
    expect(shutSeconds(night)).toEqual([20, 49]);
  });

  it('outlasts a fault of the loop’s electrode, to which it gives way in the log', () => {
    const night = play({ seconds: 80, episodes: [noisy(30, 32)], fallbacks: [[sharp(20, 60)]] });
    expect([shutSeconds(night), night.at(55).gate]).toEqual([[20, 69], 'quality']);
    expect(logOf(night)).toEqual([
      ['sharp_waves', 20, 10, 1],
      ['noisy', 30, 2, 0],
      ['sharp_waves', 32, 28, 1],
    ]);
  });

  it('is not got round by a move, whoever makes it', () => {
    const commands: Parameters<typeof play>[0]['commands'] = [[25, { type: 'channel', channel: '1' }]];
    const chosen = play({ seconds: 80, episodes: [sharp(20, 60)], fallbacks: [[]], commands });
    expect([shutSeconds(chosen), logOf(chosen)]).toEqual([[20, 69], [['sharp_waves', 20, 40, 0]]]);
    const moved = play({ seconds: 80, episodes: [noisy(20, 80)], fallbacks: [[], [sharp(22, 60)]] });
    expect(shutSeconds(moved)).toEqual([20, 69]);
    expect(logOf(moved).at(-1)).toEqual(['sharp_waves', 25, 35, 2]);
  });

  it('is not believed of a failing fallback', () => {
    const night = play({ seconds: 70, fallbacks: [[noisy(16, 20), ['arousal', 24, 30], noisy(32, 70)]] });
    expect(night.states.slice(15).every(({ gate }) => gate === 'open')).toBe(true);
    expect(night.detections).toEqual([]);
  });
});

describe('from the samples', () => {
  const RATE_HZ = 200;
  const ONSET = 60;
  const SECONDS = 110;
  const { samples } = sleep(SECONDS, RATE_HZ);
  const bell = (x: number, width: number) => Math.exp(-0.5 * (x / width) ** 2);
  type Added = (seconds: number) => number;

  const spikeAndWave = (uv: number, hz: number) => (t: number) => {
    const turn = (t * hz) % 1;
    return -uv * (bell(turn - 0.1, 0.025) + 0.8 * Math.max(0, sine(2 / 3, turn - 0.25)) - 0.44);
  };
  const unevenSpikes = (uv: number, widthSeconds: number, leastSeconds: number, wave: number) => {
    const random = new Random(1);
    let at = 0.2;
    return (t: number) => {
      if (t > at + leastSeconds - 0.1) at += random.uniform(leastSeconds, 2 * leastSeconds);
      return -uv * (bell(t - at, widthSeconds) + wave * bell(t - at - 0.18, 0.07));
    };
  };
  const noise = (uv: number, keep: number) => {
    const random = new Random(1);
    let level = 0;
    return () => uv * (level = keep * level + Math.sqrt(1 - keep ** 2) * random.normal());
  };
  const pops = (uv: number) => (t: number) => uv * Math.exp(-2 * (t % 1.3)) * (t % 2.6 < 1.3 ? 1 : -1);

  function night(added: Added, on: number, model?: AnyModel, sizes?: number[], railUv = 1000) {
    const clipped = (uv: number) => Math.max(-railUv, Math.min(railUv, uv));
    const faulty = samples.map((uv, i) => (i < ONSET * RATE_HZ ? uv : clipped(uv + added(i / RATE_HZ - ONSET))));
    const loop = closedLoop({
      stream: streamOf(RATE_HZ, 2, { min: -railUv, max: railUv, step: 0.03 }),
      montage,
      fallbacks: [{ channels: [1], reference: [] }],
      protocol: { ...parseProtocol({}), seed: 1 },
      hypnogram: [{ onsetSeconds: 0, durationSeconds: SECONDS + 1, stage: 'N2' }],
      model,
    });
    const steps = collect(blocks(on === 0 ? [faulty, samples] : [samples, faulty], sizes).pipe(loop));
    const gates = steps.flatMap(({ state }) => state?.gate ?? []);
    expect(gates[ONSET - 2]).toBe('open');
    return {
      gates,
      moves: steps.flatMap(({ moves }) => moves),
      artifacts: steps.flatMap(({ detections }) => detections.filter(({ type }) => type === 'artifact')),
    };
  }

  it.each<[string, () => Added]>([
    ['spikes and waves of 300 µV', () => spikeAndWave(300, 3)],
    ['spikes and waves beyond the converter’s range', () => spikeAndWave(1700, 1.5)],
    ['spikes at uneven intervals', () => unevenSpikes(700, 0.03, 0.22, 0)],
    ['a spike and a long slow wave now and then', () => unevenSpikes(500, 0.012, 1.5, 0.6)],
  ])('%s on either montage shut the gate, and are no reason to move', (_, make) => {
    for (const on of [0, 1]) {
      const { gates, moves, artifacts } = night(make(), on);
      expect(gates.slice(ONSET + 5)).not.toContain('open');
      expect(moves).toEqual([]);
      expect(artifacts.map((one) => [one.cause, one.montageIndex ?? 0])).toContainEqual(['sharp_waves', on]);
    }
  });

  it.each<[string, () => Added]>([
    ['hiss', () => noise(80, 0)],
    ['drift', () => noise(400, 0.99)],
    ['pops', () => pops(800)],
    ['a loud line', () => (t) => 60 * sine(20, t)],
    ['hum, whatever lies under it', () => (t) => 500 * sine(50, t) + 60 * sine(3, t)],
    ['the rail', () => () => 5000],
    ['the rail, after spikes', () => (t) => (t < 8 ? spikeAndWave(300, 3)(t) : 5000)],
  ])('%s leads to the fallback, and on the fallback does not hold the gate shut', (_, make) => {
    const { gates, moves } = night(make(), 0);
    expect([moves.map(({ toIndex }) => toIndex), gates.at(-1)]).toEqual([[1], 'open']);
    expect(night(make(), 1).gates.at(-1)).toBe('open');
  });

  it('waves that are only too large for a narrow converter are no reason to move either', () => {
    const { moves, artifacts } = night((t) => 300 * sine(3, t), 0, undefined, undefined, 150);
    expect([moves, artifacts[0].cause, artifacts.at(-1)!.cause]).toEqual([[], 'railed', 'sharp_waves']);
  });

  it('the size of the blocks changes nothing', () => {
    const waves = spikeAndWave(1500, 2);
    for (const on of [0, 1]) expect(night(waves, on, undefined, [7, 130])).toEqual(night(waves, on));
  });

  it('a model of version 2 decides as it did', () => {
    const second = { ...builtInModel(), formatVersion: 2 } as const;
    expect(night(spikeAndWave(300, 3), 0, second).moves).toMatchObject([{ reason: 'bad signal (noisy)' }]);
    expect(night(spikeAndWave(100, 3), 1, second).gates.at(-1)).toBe('open');
  });
});
