import { join } from 'node:path';
import { expect, it } from 'vitest';
import { allocate } from '../../src/cohort/sealing.js';
import { createNight, createSimulator } from '../../src/index.js';
import { checkSamePlan } from '../../src/trial/allocate.js';
import { stimAndSham } from '../../src/trial/conditions.js';
import { uncontrolled } from '../../src/trial/controls.js';
import { readTrial } from '../../src/trial/ledger/ledger.js';
import { loadSealedPlan } from '../../src/trial/sealed-plan.js';
import { unblind } from '../../src/trial/unblind.js';
import { scratch } from '../support/command.js';
import { protocolOf } from './support.js';

it('stimuli have no control unless their own night or another condition has shams', () => {
  const dosed = (...shares: number[]) => shares.map((shamShare) => ({ name: `${shamShare}`, protocol: { shamShare } }));
  expect([uncontrolled(dosed(0, 0.3)), uncontrolled(dosed(0, 1))]).toEqual([['0'], []]);
});

it('a plan is sealed with the schedule, cannot be replaced, and goes with the unblinded study', async () => {
  const [folder, out] = [scratch(), join(scratch(), 'opened')];
  const statistics = { endpoint: { measure: 'recall', contrast: ['stim', 'sham'] } };
  const key = allocate(folder, { design: 'crossover', conditions: stimAndSham({}), subjects: ['P1'], statistics });
  expect(() => checkSamePlan(readTrial(folder), { statistics: { endpoint: 'mood' } })).toThrow(/another endpoint/);
  const night = await createNight({
    source: createSimulator({ seed: 1, rateHz: 100, channelCount: 1, durationSeconds: 10 }),
    protocol: protocolOf(folder, 'P1', 1),
    concealed: { subject: 'P1', visit: 1 },
    out: join(folder, 'nights', 'P1', 'visit-1'),
    speed: 'max',
  });
  await night.run();
  await unblind(folder, key, out, { by: 'the keeper', reason: 'The trial is over.' });
  expect(loadSealedPlan(out)?.plan).toEqual(statistics);
});
