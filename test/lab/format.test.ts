import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { labNight } from '../../src/lab/visit-night.js';
import { readTrial } from '../../src/trial/ledger/ledger.js';
import { findNight } from '../../src/trial/nights.js';
import { scratch } from '../support/command.js';
import { servedLab } from './running-lab.js';

/** The fixture was written through the lab's routes, and is never made again. Its archives were left out. */
it.each([false, true])("opens a lab's folder of format 1 whole (with its ledger written: %s)", async (written) => {
  const folder = scratch();
  cpSync(join(import.meta.dirname, 'fixtures/lab-1'), folder, { recursive: true });
  const { flags, protocol } = await labNight({ lab: folder, subject: 'P01', visit: 2 });
  expect(flags).toMatchObject({
    ...{ source: 'cyton', device: 'COM3', inputs: [1, 2, 3, 4], gain: [12], polarity: 'turned', duration: 32_400 },
    ...{ labels: ['C3', 'C4', 'M1', 'M2'], channel: ['C3'], reference: ['M1', 'M2'], fallback: ['C4'] },
    output: ['sound,device=none,level=-67', 'serial:COM4,stim=11,sham=12'],
  });
  expect(protocol).toMatchObject({ name: 'Trough cues', outputDelaySeconds: 0.04 });

  const lab = await servedLab(folder);
  if (written) await lab.post('keeper/people', { subjects: 'P09' });
  expect(existsSync(join(folder, 'ledger.jsonl'))).toBe(written);
  const { nights, protocols, audit } = await lab.get('lab');
  expect(audit).toEqual([]);
  expect(protocols).toEqual([{ file: 'trough-cues.json', name: 'Trough cues' }]);
  const recordOf = (title: string) =>
    findNight(readTrial(folder), nights.find((night: any) => night.title === title).id).record;
  expect(recordOf('P01, visit 1')).toMatchObject({
    electrodes: { notGood: [] },
    sound: { levelDb: -64 },
    alarm: { at: '2026-12-19T19:35:08' },
    marks: [{ text: 'Baseline' }, {}, {}, { text: 'Lights off', timeSeconds: 9.6875 }],
    remarks: [{ kind: 'deviation', text: 'Lights went off late.' }],
  });
  expect(recordOf('pilot, open night')).toMatchObject({
    protocol: 'trough-cues.json',
    safety: { epilepsy: 'unsure', clearance: 'The study physician, by telephone' },
  });
  expect(recordOf('P03, visit 1, set aside').setAside?.reason).toBe('A false start');
});

it('forgets a level of format 1 with the checklist on which it was set, if that is cancelled', async () => {
  const folder = scratch();
  cpSync(join(import.meta.dirname, 'fixtures/lab-1'), folder, { recursive: true });
  await (await servedLab(folder)).post('night/cancel', { id: 'visit_P01_1' });
  expect(readTrial(folder).levels.map(({ level }) => level.levelDb)).toEqual([-67]);
});
