import { existsSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createSimulator } from '../../sim/simulator.js';
import { describeArchive } from '../../src/archive/describe.js';
import { readAbout, readArchive } from '../../src/archive/reader.js';
import { openInput } from '../../src/input/open.js';
import { createNight } from '../../src/trial/create-night.js';
import type { NightOptions } from '../../src/night/options.js';
import { openConcealed } from '../../src/verify/open-concealed.js';
import { connect } from '../server/peer.js';
import { scratch, sigmaloop, start } from '../support/command.js';
import { ALL_N2, EAGER, expectVerified, handStimulator, rig, sleeper } from './rig.js';

const ADAPTATION = { recordOnly: true, outputs: [], arm: false };
const REFUSED = { ok: false, reason: expect.stringContaining('only records') };
const newFolder = () => join(scratch(), 'night');

async function cutOff(options: Partial<NightOptions>) {
  const { feed, end, out } = await rig(options);
  await feed(2);
  await end('SIGTERM');
  return out;
}

async function replayed(path: string, options: Partial<NightOptions> = {}) {
  const [source, out] = [await openInput(path), newFolder()];
  await (await createNight({ source, out, speed: 'max', ...options })).run();
  source.recording.close();
  return readArchive(out);
}

describe("a night's key in its lab", () => {
  it('is readable, and outlasts a resume, a rescue and the opening, but not a replay', async () => {
    const out = await cutOff({ labNight: 'n7', concealed: { subject: 'p01', visit: 1 } });
    expect(JSON.parse(readFileSync(join(out, 'archive.json'), 'utf8')).labNight).toBe('n7');
    await expect(rig({ out, resume: true, labNight: 'n8' })).rejects.toThrow('`labNight`: a resumed night keeps');
    const { end } = await rig({ out, resume: true });
    renameSync(out, `${out}-moved`);
    await end();
    const copy = newFolder();
    await openConcealed(out, copy);
    expect([out, `${out}-moved`, copy].map((folder) => readAbout(folder).labNight)).toEqual(['n7', 'n7', 'n7']);
    expect((await replayed(out)).about.labNight).toBeUndefined();
  });
});

describe('a night that only records', () => {
  it.each([
    ['`outputs`', { outputs: [handStimulator()] }],
    ['`arm`', { arm: true }],
  ])('refuses %s, and writes nothing', async (option, given) => {
    const out = newFolder();
    await expect(rig({ ...ADAPTATION, ...given, out })).rejects.toThrow(`${option}: this night only records`);
    expect(existsSync(out)).toBe(false);
  });

  it('is neither armed nor tested, also after a resume', async () => {
    const out = newFolder();
    for (const options of [ADAPTATION, { resume: true, outputs: [] }]) {
      const { night, feed, end, seen } = await rig({ ...options, out });
      for (const type of ['arm', 'test'] as const) expect(night.command({ type }, 'test')).toEqual(REFUSED);
      await feed(2);
      expect([night.info.recordOnly, seen.status.armed]).toEqual([true, false]);
      await end('SIGTERM');
    }
    await expect(rig({ out, resume: true })).rejects.toThrow('`outputs`: this night only records');
    await expect(rig({ out, resume: true, outputs: [], arm: true })).rejects.toThrow('`arm`: this night only records');
    await expect(rig({ out, resume: true, outputs: [], recordOnly: false })).rejects.toThrow('keeps its own');
    await expectVerified(out);
    expect(describeArchive(await readArchive(out))[0]).toContainEqual(['Outputs', 'none: this night only records']);
  });

  it('cannot be made of a night that has stimulated', async () => {
    await expect(rig({ ...ADAPTATION, out: await cutOff({}), resume: true })).rejects.toThrow(
      '`recordOnly`: a resumed',
    );
  });

  it('gives the simulated sleeper no output, and can be replayed for where triggers would have fallen', async () => {
    const out = newFolder();
    const loop = { protocol: EAGER, hypnogram: ALL_N2 };
    await (
      await createNight({ source: sleeper(), out, recordOnly: true, speed: 'max', durationSeconds: 160, ...loop })
    ).run();
    expect(readAbout(out).outputs).toEqual([]);
    const archives = [
      await readArchive(out),
      await replayed(out, loop),
      await replayed(out, { ...loop, recordOnly: true }),
    ];
    expect(archives.map(({ events }) => events.some(({ trigger }) => trigger))).toEqual([false, true, false]);
  });

  it('says so in the terminal and on the socket, and opens no output', async () => {
    const out = newFolder();
    const flags = { source: 'sim', channels: 1, rate: 100 };
    const source = createSimulator({ seed: 1, rateHz: 100, channelCount: 1, durationSeconds: 3600 });
    const night = await createNight({ source, out, recordOnly: true, speed: 10, launch: { folder: scratch(), flags } });
    night.states$.subscribe(() => setImmediate(() => night.command({ type: 'end' }, 'SIGTERM')));
    await night.run();

    expect(await sigmaloop('monitor', '--resume', out, '--output', `serial:${join(out, 'no-port')}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--output: this night only records'),
    });
    const { printed, done, text } = start('monitor', '--resume', out, '--listen', '127.0.0.1:0', '--duration', 3000);
    const [, url] = await printed(/Dashboard: (\S+)\n/);
    const client = await connect(`${url.replace('http', 'ws')}ws`);
    await client.first('state');
    expect(await client.ask({ type: 'arm' })).toMatchObject(REFUSED);
    await client.ask({ type: 'end' });
    await done;
    expect(text.stderr).toContain('This night only records');
    expect(text.stderr).not.toContain('--arm');
  });
});
