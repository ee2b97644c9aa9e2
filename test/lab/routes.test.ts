import { copyFileSync, existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { builtFile } from '../../src/core/package.js';
import { scratch } from '../support/command.js';
import { allocated, clientOf, servedLab } from './running-lab.js';

const SIM = { amplifier: { source: 'sim', channelCount: 2, rateHz: 100 } };
const base64 = (text: string, encoding?: BufferEncoding) => Buffer.from(text, encoding).toString('base64');

describe('who may use the pages', () => {
  it('takes a token, lets a view link only look, and turns other sites away', async () => {
    const lab = await servedLab(scratch(), { controlToken: 'control-token-1', viewToken: 'view-token-123' });
    const viewer = clientOf(lab.viewUrl);
    await expect(clientOf(new URL(lab.url).origin).get('lab')).rejects.toThrow('401');
    expect(await viewer.get('identity')).toMatchObject({ rights: 'view' });
    await expect(viewer.post('setup', { setup: SIM })).rejects.toThrow('403');
    await expect(viewer.get('keeper')).rejects.toThrow('may only look');
    expect(await (await fetch(lab.viewUrl.replace('/?', '/report?'))).text()).toContain('may only look');
    const foreign = await fetch(lab.url.replace('/?', '/api/lab?'), { headers: { Origin: 'http://other.test' } });
    expect(foreign.status).toBe(403);
    expect(existsSync(join(lab.folder, 'setup.json'))).toBe(false);
  });
});

describe('what a page can name', () => {
  const outside = join(scratch(), 'cue.wav');
  writeFileSync(outside, 'not for the lab');
  const sim = (...outputs: string[]) => ({ ...SIM, outputs });

  it.each([
    [{ amplifier: { source: 'lines', device: outside } }, 'no serial port'],
    [{ amplifier: { source: 'lines', device: `/dev/ttyUSB0/../..${outside}` } }, 'no serial port'],
    [{ amplifier: { source: 'lsl', library: outside } }, 'a page cannot name one'],
    [{ amplifier: { source: 'brainflow', board: '-3' } }, 'not the number of an amplifier'],
    [{ amplifier: { source: 'brainflow', board: '0', boardParams: { file: outside } } }, 'a page can set only'],
    [sim(`serial:${outside}`), 'no serial port'],
    [sim(`sound:${outside}`), "not in the lab's sounds folder"],
    [sim('sound:../cue.wav'), "not in the lab's sounds folder"],
    [sim(`lsl:cues,library=${outside}`), 'cannot name a library'],
    [sim('sound,level=-12'), 'set with each sleeper'],
    [sim('sound:tone,hz=3'), 'from 20 to 16000'],
    [sim('sound', 'sound:tone'), 'two sounds'],
  ])('refuses the set-up %j', async (setup, reason) => {
    const lab = await servedLab();
    await expect(lab.post('setup', { setup })).rejects.toThrow(reason);
    expect((await lab.get('setup')).setup).toBeNull();
  });

  it('refuses the same when a set-up is only tried, and keeps what was written into the file by hand', async () => {
    const lab = await servedLab();
    const setup = { amplifier: { source: 'lines', device: outside } };
    await expect(lab.post('setup/connect', { setup })).rejects.toThrow('no serial port');
    await expect(lab.post('setup/delay', { setup, output: 0, channel: 'Ch1', count: 3 })).rejects.toThrow(
      'no serial port',
    );
    writeFileSync(join(lab.folder, 'setup.json'), `\uFEFF${JSON.stringify(setup)}\r\n`);
    await lab.post('setup', { setup: { ...setup, outputs: ['serial:COM4'] } });
    expect((await lab.get('setup')).setup).toMatchObject({ ...setup, outputs: ['serial:COM4'] });
  });

  it('takes nights, protocols and models only from the folder', async () => {
    const lab = await servedLab();
    await expect(lab.get('night', '../setup')).rejects.toThrow('no such night');
    await expect(lab.post('night/plan', { kind: 'open', subject: '../x' })).rejects.toThrow('cannot name a folder');
    await expect(lab.post('night/plan', { kind: 'rehearsal', protocol: '../setup.json' })).rejects.toThrow(
      'protocols folder',
    );
    await expect(lab.post('protocols', { file: '../setup.json', fields: {} })).rejects.toThrow('protocols folder');
    await expect(lab.post('protocols', { fields: { model: outside } })).rejects.toThrow('models folder');
    await expect(lab.post('protocols', { fields: { sound: outside } })).rejects.toThrow('sounds folder');
    const amend = { type: 'amend', outputs: [`sound:${outside}`] };
    await expect(lab.post('keeper/act', { act: amend, reason: 'louder' })).rejects.toThrow('names no files');
    await expect(lab.post('setup', { bed: '../x', setup: SIM })).rejects.toThrow('cannot name a folder');
    copyFileSync(builtFile('../package.json'), join(lab.folder, 'models', 'ours.json'));
    expect(await lab.post('protocols', { fields: { model: '../models/ours.json' } })).toEqual({ file: 'default.json' });
  });

  it('gives any protocol a file name that Windows takes, and lists a broken file with its fault', async () => {
    const lab = await servedLab();
    for (const name of ['../Tróugh: 50%?', 'CON', '睡眠', 'trough 50'])
      await lab.post('protocols', { fields: { name } });
    const files = ['con-protocol.json', 'protocol.json', 'trough-50-2.json', 'trough-50.json'];
    expect(readdirSync(join(lab.folder, 'protocols')).sort()).toEqual(files);
    await expect(lab.post('protocols', { fields: { name: 'CON' } })).rejects.toThrow('another protocol has this name');
    await expect(lab.post('protocols', { fields: { shamShare: 2 } })).rejects.toThrow('shamShare is 2');
    writeFileSync(join(lab.folder, 'protocols', 'typed.json'), '{ "name": "x", }');
    expect((await lab.get('protocols')).protocols.at(-1).problem).toContain('comma before a closing bracket');
    expect((await lab.get('lab')).protocols).toHaveLength(4);
  });
});

describe('before a night may start', () => {
  it('wants a set-up, the earlier visit, and a clearance unless the sleeper has no epilepsy', async () => {
    const lab = await servedLab();
    await allocated(lab);
    const id = 'visit_P01_1';
    await expect(lab.post('night/start', { id })).rejects.toThrow('Save a set-up first');
    await lab.post('setup', { setup: SIM });
    await expect(lab.post('night/start', { id: 'visit_P01_2' })).rejects.toThrow('Visit 1 comes first');
    await expect(lab.post('night/start', { id })).rejects.toThrow('question about epilepsy');
    for (const epilepsy of ['yes', 'unsure']) {
      await lab.post('night/safety', { id, epilepsy });
      await expect(lab.post('night/start', { id })).rejects.toThrow('physician');
    }
    await lab.post('night/safety', { id, epilepsy: 'yes', clearance: 'the study physician, today' });
    expect(await lab.get('night', id)).toMatchObject({ state: 'planned', obstacle: null });

    await lab.post('night/safety', { id, epilepsy: 'no' });
    expect(await lab.get('night', id)).toMatchObject({ epilepsy: null, obstacle: null });
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 13 * 3_600_000 });
    onTestFinished(() => void vi.useRealTimers());
    await expect(lab.post('night/start', { id })).rejects.toThrow('question about epilepsy');
  });

  it('wants a level that the sleeper has heard, reached step by step, for the sound of the set-up', async () => {
    const lab = await servedLab();
    await allocated(lab);
    await lab.post('setup', { setup: { ...SIM, outputs: ['sound:pink,device=none'] } });
    const id = 'visit_P01_1';
    await lab.post('night/safety', { id, epilepsy: 'no' });
    await expect(lab.post('night/start', { id })).rejects.toThrow('Set the sound level');
    await expect(lab.post('night/play', { id, levelDb: -40 })).rejects.toThrow('more than a step above');
    for (const levelDb of [-67, -64]) await lab.post('night/play', { id, levelDb });
    await expect(lab.post('night/level', { id, levelDb: -61 })).rejects.toThrow('has not heard -61 dB');
    await lab.post('night/level', { id, levelDb: -64 });
    expect(await lab.get('night', id)).toMatchObject({ obstacle: null });
    expect((await lab.get('night', 'visit_P01_2')).sound.kept.levelDb).toBe(-64);
    await expect(lab.post('night/play', { id: 'visit_P02_1', levelDb: -64 })).rejects.toThrow('more than a step');

    await lab.post('setup', { setup: { ...SIM, outputs: ['sound:tone,device=none'] } });
    await expect(lab.post('night/start', { id })).rejects.toThrow('Set the sound level');
  });

  it('forgets a level that was set under the wrong person once the night is cancelled, but not a yes', async () => {
    const lab = await servedLab();
    await allocated(lab);
    await lab.post('setup', { setup: { ...SIM, outputs: ['sound:pink,device=none'] } });
    const id = 'visit_P01_1';
    await lab.post('night/safety', { id, epilepsy: 'yes' });
    for (const levelDb of [-67, -64, -61]) await lab.post('night/play', { id, levelDb });
    await lab.post('night/level', { id, levelDb: -61 });
    await lab.post('night/cancel', { id });
    const night = await lab.get('night', id);
    expect([night.sound.kept, night.record.sound, night.epilepsy.epilepsy]).toEqual([null, undefined, 'yes']);
    await expect(lab.post('night/play', { id, levelDb: -61 })).rejects.toThrow('more than a step');
    await lab.post('night/safety', { id, epilepsy: 'no' });
    await expect(lab.post('night/start', { id })).rejects.toThrow('physician');
  });
});

describe("the keeper's work", () => {
  it('hands over a key that the folder never holds, and knows it again however it was saved', async () => {
    const lab = await servedLab();
    const key = await allocated(lab, 'P01\r\nP02;P03\tP04,\n');
    const secret = /[0-9a-f]{64}/.exec(key)![0];
    const files = readdirSync(lab.folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    expect(files.map((file) => readFileSync(join(file.parentPath, file.name), 'utf8')).join()).not.toContain(secret);
    await lab.post('keeper/check-key', { key: base64(`\uFEFF${key.replaceAll('\n', '\r\n')}`, 'utf16le') });
    const wrong = base64(key.replace(secret, '0'.repeat(64)));
    await expect(lab.post('keeper/check-key', { key: wrong })).rejects.toThrow('does not fit');
    await expect(lab.post('keeper/unblind', { key: wrong, by: 'keeper', reason: 'end' })).rejects.toThrow(
      'does not fit',
    );
    expect(await lab.post('keeper/people', { subjects: 'p04, P05' })).toEqual({ added: ['P05'] });
    expect(await lab.get('keeper')).toMatchObject({
      allocation: { subjects: ['P01', 'P02', 'P03', 'P04', 'P05'] },
      unblindings: [],
      study: null,
    });
  });

  it('saves outcomes cell by cell, and guesses at no comma', async () => {
    const lab = await servedLab();
    await allocated(lab);
    const enter = (name: string, text: string) => lab.post('keeper/outcome', { subject: 'P01', visit: 2, name, text });
    await enter('recall', ' −1.5 ');
    await enter('sex', 'F');
    await enter('age', '24');
    await enter('age', '');
    await expect(enter('recall', '1,500')).rejects.toThrow('two ways');
    expect((await lab.get('keeper')).outcomes).toEqual([
      { subject: 'P01', visit: 2, values: { recall: -1.5, sex: 'F' } },
    ]);
  });

  it('unblinds one night for a name and a reason, and logs that without the condition', async () => {
    const lab = await servedLab();
    await allocated(lab);
    const unblind = (visit: number, reason: string) =>
      lab.post('keeper/unblind-visit', { subject: 'P02', visit, by: 'on call', reason });
    await expect(unblind(1, ' ')).rejects.toThrow('reason');
    const conditions = [(await unblind(1, 'a fall')).condition, (await unblind(2, 'a fall')).condition];
    expect(conditions.sort()).toEqual(['sham', 'stim']);
    const page = await lab.get('keeper');
    expect(page.unblindings).toMatchObject([{ visit: 1, by: 'on call' }, { visit: 2 }]);
    expect(JSON.stringify([page, await lab.get('lab')])).not.toMatch(/\b(stim|sham)\b/);
  });
});
