import fc from 'fast-check';
import { expect, it } from 'vitest';
import { seal, unseal } from '../../src/core/seal.js';
import { StratumSchedule, sequencesOf } from '../../src/trial/schedule.js';

function counts(keys: string[]) {
  return [...new Set(keys)].map((key) => keys.filter((other) => other === key).length);
}

it.each([2, 3, 4, 5, 6, 7, 8])(
  'a crossover of %i conditions is balanced for period and for what went before',
  (count) => {
    const set = sequencesOf('crossover', count, count);
    const each = count % 2 === 0 ? 1 : 2;
    for (const row of set) expect(new Set(row).size).toBe(count);
    expect(counts(set.flatMap((row) => row.map((condition, visit) => `${visit} ${condition}`)))).toEqual(
      Array(count * count).fill(each),
    );
    expect(counts(set.flatMap((row) => row.slice(1).map((condition, i) => `${row[i]} ${condition}`)))).toEqual(
      Array(count * (count - 1)).fill(each),
    );
  },
);

const TWO = sequencesOf('crossover', 2, 2);
const firsts = (schedule: StratumSchedule, ...intakes: number[]) =>
  intakes.flatMap((count) => schedule.take(count)).map(([first]) => first);

it('however people are added, the arms stay within a block of each other, and a group is balanced at once', () => {
  const intakes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
  fc.assert(
    fc.property(fc.integer({ min: 2, max: 5 }), intakes, fc.string(), (arms, counts, seed) => {
      const schedule = new StratumSchedule(sequencesOf('parallel', arms, 2), seed, '');
      const dealt: number[] = [];
      for (const [turn, count] of counts.entries()) {
        dealt.push(...firsts(schedule, count));
        const sizes = Array.from({ length: arms }, (_, arm) => dealt.filter((each) => each === arm).length);
        expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(turn === 0 && count >= arms ? 1 : 3);
      }
    }),
    { seed: 1 },
  );
});

it('every balanced order of four people can be drawn, so one does not tell the next', () => {
  const orders = Array.from({ length: 300 }, (_, seed) =>
    firsts(new StratumSchedule(TWO, String(seed), ''), 4).join(''),
  );
  expect([...new Set(orders)].sort()).toEqual(['0011', '0101', '0110', '1001', '1010', '1100']);
});

it.each([1, 2])('people who are enrolled %i at a time do not come in mirrored pairs', (count) => {
  const schedule = new StratumSchedule(TWO, 'seed', '');
  const dealt = firsts(schedule, ...Array<number>(2000 / count).fill(count));
  const mirrored = dealt.filter((first, index) => index % 2 === 1 && first !== dealt[index - 1]).length / 1000;
  // A pair is mirrored in all blocks of two, in 2/3 of those of four and in 3/5 of those of six: 0.69 of all pairs.
  expect(mirrored).toBeCloseTo(0.69, 1);
});

it('each stratum has an order of its own', () => {
  const [f, m] = ['f', 'm'].map((stratum) => firsts(new StratumSchedule(TWO, 'seed', stratum), 40));
  expect(f).not.toEqual(m);
});

it('sealed data show neither their content nor their length, and a change is noticed', () => {
  const [short, long] = [seal('stim', 256), seal({ condition: 'sham'.repeat(20) }, 256)];
  expect([short.length, long.length, seal('x'.repeat(300), 256).length]).toEqual([256, 256, 512]);
  expect(long.includes('shamsham')).toBe(false);
  expect(seal('stim', 256)).not.toEqual(short);
  expect(unseal(short, 'file')).toBe('stim');
  for (const at of [0, 1, 40, 255])
    expect(() =>
      unseal(
        short.map((byte, i) => (i === at ? byte ^ 2 : byte)),
        'file',
      ),
    ).toThrow(/file: .*damaged/);
});
