import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SerialPort } from 'serialport';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { makeLab } from '../../src/trial/folder.js';
import { withIdentities } from '../../src/lab/ports.js';
import { setupSchema } from '../../src/lab/setup.js';
import { labNight } from '../../src/lab/visit-night.js';
import { builtInModel } from '../../src/live/model.js';
import { allocate } from '../../src/cohort/sealing.js';
import { stimAndSham } from '../../src/trial/conditions.js';
import { ofNight, record } from '../../src/trial/ledger/ledger.js';
import { archiveOf, findNight, newNight } from '../../src/trial/nights.js';
import { scratch } from '../support/command.js';

const CYTON = {
  amplifier: { source: 'cyton', device: 'COM3', labels: ['C3', 'C4', 'M1', 'M2'], gains: [12] },
  loop: { channels: ['C3'], reference: ['M1', 'M2'], fallbacks: ['C4'] },
  outputs: ['sound:tone,hz=500', 'serial:COM4'],
  outputDelaySeconds: 0.04,
};

function trial(setup?: object) {
  const lab = makeLab(scratch());
  allocate(lab, { design: 'crossover', conditions: stimAndSham({ maxPerNight: 77 }), subjects: ['P01', 'P02'] });
  if (setup) writeFileSync(join(lab, 'setup.json'), JSON.stringify(setup));
  return lab;
}

function keepLevel(lab: string, subject: string, { sound: output, levelDb }: { sound: string; levelDb: number }) {
  record(lab, {}, (now) => ofNight(now, findNight(now, `visit_${subject}_1`), { type: 'sound', output, levelDb }));
}

describe('what monitor takes from a lab', () => {
  it('is the saved set-up, with the level that was last set with this sleeper', async () => {
    const lab = trial(CYTON);
    keepLevel(lab, 'P01', { sound: 'sound:tone,hz=500', levelDb: -58 });
    keepLevel(lab, 'P01', { sound: 'sound:tone,hz=500', levelDb: -61 });
    keepLevel(lab, 'P02', { sound: 'sound:tone,hz=500', levelDb: -30 });
    const night = await labNight({ lab, subject: 'p01', visit: 2 });
    expect(night.flags).toMatchObject({
      ...{ source: 'cyton', device: 'COM3', gain: [12], impedance: true },
      ...{ channel: ['C3'], reference: ['M1', 'M2'], fallback: ['C4'] },
      output: ['sound:tone,hz=500,level=-61', 'serial:COM4'],
    });
    expect(night.concealed).toEqual({ subject: 'P01', visit: 2 });
    expect(night.out).toBe(join(lab, 'nights', 'P01', 'visit-2'));
    expect(night.protocol).toMatchObject({ maxPerNight: 77, outputDelaySeconds: 0.04 });
  });

  it("takes the bed with another amplifier too, if the bed's outputs reach whoever lies there", async () => {
    const lab = trial({ ...CYTON, outputs: ['serial:COM4'] });
    const takes = async (flags: object) => (await labNight({ lab, device: 'COM9', ...flags })).takesBed;
    expect([await takes({}), await takes({ output: ['serial:COM5'] })]).toEqual([true, false]);
  });

  it('does not give a night that was prepared for one sleeper to another', async () => {
    const lab = trial();
    const { nights } = record(lab, {}, (now) => ofNight(now, newNight(now, 'open', { subject: 'P01' })));
    const out = archiveOf(lab, [...nights.values()][0]);
    expect((await labNight({ lab, source: 'sim', subject: 'p01', out })).night.key).toBe([...nights.keys()][0]);
    await expect(labNight({ lab, source: 'sim', subject: 'P02', out })).rejects.toThrow('kept for "P01, open night"');
  });

  it("gives a person's two visits the two conditions", async () => {
    const lab = trial();
    const shares = (
      await Promise.all([1, 2].map((visit) => labNight({ lab, subject: 'P02', visit, source: 'sim' })))
    ).map(({ protocol }) => protocol.shamShare);
    expect(shares.sort()).toEqual([0, 1]);
  });

  it('refuses a sound whose level was never set with this sleeper, or was set for another sound', async () => {
    const lab = trial(CYTON);
    keepLevel(lab, 'P02', { sound: 'sound:tone,hz=500', levelDb: -30 });
    keepLevel(lab, 'P01', { sound: 'sound:pink', levelDb: -30 });
    await expect(labNight({ lab, subject: 'P01', visit: 1 })).rejects.toThrow('its level has not been set with P01');
    const output = ['sound,level=-50'];
    expect((await labNight({ lab, subject: 'P01', visit: 1, output })).flags.output).toEqual(output);
  });

  it('lets typed flags win, and says what it leaves unused for another amplifier', async () => {
    const lab = trial({ ...CYTON, outputs: ['serial:COM4'] });
    expect((await labNight({ lab, subject: 'X', device: 'COM9', gain: undefined })).flags).toMatchObject({
      device: 'COM9',
      gain: [12],
    });
    const { flags, remarks } = await labNight({ lab, subject: 'P01', visit: 1, source: 'sim' });
    expect(JSON.stringify(flags)).not.toMatch(/COM|M1/);
    expect(remarks.join()).toMatch(/set-up is for cyton.*does not use the saved outputs/);
  });

  it.each([{ protocol: 'mine.json' }, { target: 0 }, { seed: 3 }, { out: 'elsewhere' }])(
    'refuses %o for a visit',
    async (flag) => {
      await expect(labNight({ lab: trial(CYTON), subject: 'P01', visit: 1, ...flag })).rejects.toThrow(
        "from the trial's allocation",
      );
    },
  );

  it('gives an adaptation night no output, and refuses whatever would stimulate in it', async () => {
    const lab = trial(CYTON);
    const { flags, night } = await labNight({ lab, subject: 'p01', adaptation: true });
    expect([flags.output, night.kind, night.subject]).toEqual([undefined, 'adaptation', 'P01']);
    for (const flag of [{ visit: 1 }, { output: ['udp:5005'] }, { protocol: 'mine.json' }])
      await expect(labNight({ lab, subject: 'P01', adaptation: true, ...flag })).rejects.toThrow('only records');
    await expect(labNight({ lab, subject: 'P01', adaptation: true, out: 'x' })).rejects.toThrow("kept in the lab's");
    await expect(labNight({ lab, subject: 'X', adaptation: true })).rejects.toThrow('nobody called "X"');
  });

  it("refuses every visit alike if one condition's sound cannot be played, which would otherwise tell it", async () => {
    const [lab, cue] = [scratch(), join(scratch(), 'cue.wav')];
    writeFileSync(cue, 'RIFF');
    const conditions = [
      { name: 'cue', protocol: { sound: cue } },
      { name: 'usual', protocol: {} },
    ];
    allocate(lab, { design: 'parallel', conditions, subjects: ['P01', 'P02'] });
    const both = (flags: object) =>
      Promise.allSettled(
        ['P01', 'P02'].map((subject) => labNight({ lab, subject, visit: 1, source: 'sim', ...flags })),
      );
    const refused = (problem: string) => Array(2).fill({ reason: { message: expect.stringContaining(problem) } });
    expect(await both({})).toMatchObject(Array(2).fill({ status: 'fulfilled' }));
    for (const flags of [{ output: ['udp:5005'] }, { source: 'cyton' }])
      expect(await both(flags)).toMatchObject(refused('none plays sound'));
    rmSync(join(lab, 'allocation-sounds'), { recursive: true });
    expect(await both({ output: ['sound'] })).toMatchObject(refused('no such file'));
  });

  it("refuses every visit alike if one condition's model is gone", async () => {
    const [lab, model] = [scratch(), join(scratch(), 'model.json')];
    writeFileSync(model, JSON.stringify(builtInModel()));
    allocate(lab, {
      design: 'parallel',
      conditions: [
        { name: 'own', protocol: { model } },
        { name: 'usual', protocol: {} },
      ],
      subjects: ['P01', 'P02'],
    });
    rmSync(join(lab, 'allocation-models'), { recursive: true });
    for (const subject of ['P01', 'P02'])
      await expect(labNight({ lab, subject, visit: 1, source: 'sim' })).rejects.toThrow('no such file');
  });

  it('follows a port whose name has changed since the set-up was saved, and takes no other device for it', async () => {
    const [dongle, box] = ['A1', 'B2'].map((serialNumber) => ({ vendorId: '0403', productId: '6015', serialNumber }));
    const plug = (...ports: object[]) =>
      vi.spyOn(SerialPort, 'list').mockResolvedValue(ports.map((port, i) => ({ ...port, path: `COM${3 + i}` })) as any);
    onTestFinished(() => void vi.restoreAllMocks());
    plug(dongle, box);
    const lab = trial(await withIdentities(setupSchema.parse({ ...CYTON, outputs: ['serial:COM4,stim=9'] }), null));
    plug(box, dongle);
    expect((await labNight({ lab })).flags).toMatchObject({ device: 'COM4', output: ['serial:COM3,stim=9'] });
    plug(box);
    await expect(labNight({ lab })).rejects.toThrow('COM3: its device (USB 0403:6015 serial A1) is not plugged in');
  });

  it('needs a source when nothing is saved, and refuses a set-up from a later release', async () => {
    await expect(labNight({ lab: trial(), subject: 'P01', visit: 1 })).rejects.toThrow('no saved set-up');
    const lab = trial({ ...CYTON, formatVersion: 2 });
    await expect(labNight({ lab })).rejects.toThrow('Upgrade sigmaloop');
    expect(readFileSync(join(lab, 'setup.json'), 'utf8')).toContain('COM3');
  });
});
