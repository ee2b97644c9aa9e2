import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { TriggerBoxEmulator } from '../../sim/emulators/trigger-box.js';
import { bedToSetUp, clashOfBeds, listBeds } from '../../src/lab/beds.js';
import { labNight } from '../../src/lab/visit-night.js';
import { eventually } from '../server/peer.js';
import { scratch } from '../support/command.js';
import { started } from '../trial/support.js';
import { allocated, servedLab } from './running-lab.js';

const SIM = { amplifier: { source: 'sim', channelCount: 1, rateHz: 100 } };
const cyton = (device: string) => ({ amplifier: { source: 'cyton', device } });
const heard = (card: string, alarmCard?: string) => ({ ...SIM, outputs: [`sound,card=${card}`], alarmCard });

function labOf(main: object, other: object) {
  const lab = scratch();
  mkdirSync(join(lab, 'beds'));
  writeFileSync(join(lab, 'setup.json'), JSON.stringify(main));
  for (const name of ['b.json', 'b (conflicted copy).json', 'b.sync-conflict-1.json'])
    writeFileSync(join(lab, 'beds', name), JSON.stringify(other));
  return lab;
}

it.each([
  [cyton('COM3'), { ...SIM, outputs: ['serial:com3'] }, 'both have the port COM3'],
  [{ amplifier: { source: 'lsl' } }, { amplifier: { source: 'lsl' } }, 'both have the stream'],
  [{ ...SIM, outputs: ['udp:5005'] }, { ...SIM, outputs: ['udp:5005'] }, 'both have the output udp:5005'],
  [{ ...SIM, outputs: ['sound'] }, SIM, 'Choose one for bed main'],
  [heard('one', 'desk'), heard('one', 'desk'), 'both have the sound card one'],
  [heard('one', 'desk'), SIM, 'The alarms of bed b could reach a sleeper'],
  [heard('one', 'two'), heard('two', 'desk'), 'The alarms of bed main could reach a sleeper'],
])('no night starts while one bed could reach the sleeper of another (%#)', async (main, other, clash) => {
  await expect(labNight({ lab: labOf(main, other), bed: 'b', source: 'sim' })).rejects.toThrow(clash);
});

it("a night takes the set-up of the bed that it names, and even a rehearsal keeps to that bed's alarm card", async () => {
  const lab = labOf({ ...heard('one', 'desk'), ...cyton('COM3') }, { ...cyton('COM4'), alarmCard: 'desk' });
  expect([listBeds(lab), clashOfBeds(lab)]).toEqual([['main', 'b'], null]);
  expect(await labNight({ lab, bed: 'B', subject: 'X' })).toMatchObject({
    bed: 'b',
    takesBed: true,
    flags: { device: 'COM4' },
  });
  expect(await labNight({ lab, bed: 'b', source: 'sim' })).toMatchObject({
    takesBed: false,
    flags: { alarmCard: 'desk' },
  });
  expect((await labNight({ lab, bed: 'b', device: 'COM9' })).takesBed).toBe(false);
  await expect(labNight({ lab })).rejects.toThrow('several beds');
  await expect(labNight({ lab, bed: 'c' })).rejects.toThrow('no bed "c"');
});

it("the pages want a bed for each night, and keep off a running night's equipment but not another's", async () => {
  const lab = await servedLab();
  await allocated(lab);
  const setup = { ...SIM, outputs: ['udp:127.0.0.1:9'] };
  await lab.post('setup', { setup });
  await lab.post('setup', { bed: 'b', setup: SIM });
  const id = 'visit_P02_1';
  await expect(lab.post('night/start', { id })).rejects.toThrow('Choose the bed first');
  await expect(lab.post('night/electrodes', { id })).rejects.toThrow('Choose the bed first');
  const night = await started(lab.folder, 'P01', 1, { bed: 'main' });
  await lab.post('night/bed', { id, bed: 'main' });
  await expect(lab.post('night/electrodes', { id })).rejects.toThrow('it is recording "P01, visit 1"');
  await expect(lab.post('setup/remove', { bed: 'main' })).rejects.toThrow('it is recording');
  await expect(lab.post('setup/codes', { bed: 'b', setup, output: 0 })).rejects.toThrow('both have the output');
  await lab.post('night/bed', { id, bed: 'b' });
  await lab.post('night/electrodes', { id });
  await night.finish();
  await lab.post('setup/remove', { bed: 'b' });
  expect((await lab.get('lab')).beds).toEqual(['main']);
});

it("a page does not chime by itself while any bed's sound is on this computer", async () => {
  const lab = await servedLab(labOf(heard('one', 'desk'), SIM));
  const { id } = await lab.post('night/plan', { kind: 'rehearsal' });
  await lab.post('night/bed', { id, bed: 'b' });
  expect(await lab.get('night', id)).toMatchObject({
    chimesInPage: false,
    obstacle: expect.stringContaining('could reach'),
  });
});

it.skipIf(process.platform === 'win32')('the set-up sends each code of a trigger box once', async () => {
  const box = new TriggerBoxEmulator('raw');
  onTestFinished(() => box.pty.close());
  const codes: number[] = [];
  box.lines$.subscribe((code) => code && codes.push(code));
  const setup = { ...SIM, outputs: [`serial:${box.pty.path},stim=11,sham=12,test=13`] };
  const sent = await (await servedLab()).post('setup/codes', { setup, output: 0 });
  await eventually(() => expect(codes.toSorted()).toEqual([11, 12, 13]));
  expect(sent.map(({ code }: any) => Number.parseInt(code))).toEqual(codes);
});

it('a lab takes no more than sixteen beds', () => {
  const lab = labOf(SIM, SIM);
  for (let bed = 3; bed <= 16; bed++) writeFileSync(join(lab, 'beds', `${bed}.json`), '');
  expect(() => bedToSetUp(lab, 'more')).toThrow('up to 16');
});
