/** The built command, its pages and a lab, on a real sound server. */
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readArchive } from '../../src/archive/reader.js';
import { servedLab } from '../lab/running-lab.js';
import { connect, eventually } from '../server/peer.js';
import { chromiumPath } from '../support/browser.js';
import { scratch, sigmaloop, start } from '../support/command.js';
import { hasSoundServer, pactl, soundServer } from '../support/sound-server.js';
import { useBrowser } from '../ui/page.js';

const open = useBrowser();
const SIMULATED = ['--source', 'sim', '--channels', 1, '--rate', 100];
const COUNT_TONES =
  'window.tones = 0; OscillatorNode.prototype.start = () => tones++; OscillatorNode.prototype.stop = () => {}';

async function monitor(...words: (string | number)[]) {
  const command = start('monitor', ...words, '--listen', '127.0.0.1:0');
  const [, url] = await command.printed(/Dashboard: (\S+)\n/);
  const client = await connect(`${url.replace('http', 'ws')}ws`);
  await client.first('state');
  return { ...command, url, client };
}

describe.runIf(hasSoundServer())('a night that plays a sound', () => {
  it.runIf(chromiumPath)('disarms when the earphones are unplugged, and keeps its alarm out of them', async () => {
    const server = await soundServer('earphones', 'desk');
    const out = join(scratch(), 'night');
    const night = await monitor(
      ...SIMULATED,
      '--out',
      out,
      '--arm',
      '--output',
      'sound,level=-30',
      '--alarm-card',
      'desk',
    );
    const { page, shows, press } = await open(night.url, { prepare: (page) => page.addInitScript(COUNT_TONES) });
    await press('Set-up');
    await shows('setup-list', /It plays on DESK.*pink at -30 dB, on EARPHONES/s);
    expect(await server.staysSilent('desk')).toBe(true);

    await server.unplug('earphones');
    await night.client.first('status', ({ armed, alarms }) => !armed && /was unplugged/.test(alarms[0]?.message));
    expect(await night.client.ask({ type: 'test' })).toMatchObject({ ok: false });
    await server.hears('desk');
    // As on a desktop, they become the default card again while the alarm still rings.
    await server.plug('earphones');
    await pactl('set-default-sink', 'earphones');
    await server.hears('desk', server.heardOn('desk').ms + 500);
    expect([await server.staysSilent('earphones'), await page.evaluate('tones')]).toEqual([true, 0]);
    await night.client.ask({ type: 'end' });
    await night.done;
    expect((await readArchive(out)).about.outputSettings![0]).toMatchObject({
      card: 'EARPHONES',
      portIdentity: 'pulse/earphones',
    });
  });

  it('has silent alarms, and says so, rather than use the card of the stimulus', async () => {
    await soundServer('earphones', 'speaker');
    const words = [...SIMULATED, '--out', join(scratch(), 'night'), '--output', 'sound,level=-30'];
    expect(await sigmaloop('monitor', ...words, '--alarm-card', 'ear')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('"EARPHONES" plays the stimulus'),
    });
    const { client, text } = await monitor(...words);
    expect((await client.first('hello')).chime).toEqual({ by: 'nobody' });
    expect(text.stderr).toContain('Alarms have no sound card of their own');
    expect(await client.ask({ type: 'chime' })).toMatchObject({ ok: false });
    await client.ask({ type: 'end' });
  });

  it('rings when it is killed, and is resumed on no other card', async () => {
    const server = await soundServer('desk', 'earphones');
    const out = join(scratch(), 'night');
    const night = await monitor(...SIMULATED, '--out', out, '--output', 'sound,level=-30,device=ear');
    expect((await night.client.first('hello')).chime).toEqual({ by: 'night', card: 'DESK' });
    await night.client.first('state', ({ timeSeconds }) => timeSeconds >= 3);
    night.child.kill('SIGKILL');
    await server.hears('desk');
    await server.unplug('earphones');
    for (const anew of [[], ['--output', 'sound,level=-60']])
      expect(await sigmaloop('monitor', '--resume', out, '--headless', ...anew)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining('"pulse/earphones", is not plugged in'),
      });
  });

  it("in a lab has the card on which the sleeper's level was set, and waits for the check of the alarm", async () => {
    const server = await soundServer('earphones', 'speaker');
    const lab = await servedLab();
    expect((await lab.get('devices')).sound.cards).toMatchObject([
      { name: 'EARPHONES', isDefault: true },
      { name: 'SPEAKER' },
    ]);
    const setup = { amplifier: { source: 'sim', channelCount: 1, rateHz: 100 }, outputs: ['sound'] };
    await lab.post('setup', { setup });
    const plan = async () => {
      const { id } = await lab.post('night/plan', { kind: 'open', subject: 'P1' });
      return { id, send: (route: string, body = {}) => lab.post(`night/${route}`, { id, ...body }) };
    };
    const { id, send } = await plan();
    await send('safety', { epilepsy: 'no' });
    for (const levelDb of [-70, -67, -64]) await eventually(() => send('play', { levelDb }));
    await send('level', { levelDb: -64 });
    expect(await lab.get('night', id)).toMatchObject({
      sound: { kept: { levelDb: -64, card: { name: 'EARPHONES', identity: 'pulse/earphones' } } },
      chimesInPage: false,
      obstacle: "Check the alarm's sound first.",
    });
    await expect(send('chime')).rejects.toThrow('"EARPHONES" plays the stimulus');
    await lab.post('setup', { setup: { ...setup, alarmCard: 'pulse/speaker' } });
    expect(await send('chime')).toEqual({ card: 'SPEAKER' });
    await server.hears('speaker');
    await send('alarm');

    await server.unplug('earphones');
    await eventually(() => expect(send('play', { levelDb: -64 })).rejects.toThrow('would now come from "SPEAKER"'));
    await expect(send('start')).rejects.toThrow('"pulse/earphones", is not plugged in');
    await server.plug('earphones');
    await server.plug('headset');
    await pactl('set-default-sink', 'headset');
    await send('start');
    const { dashboard } = await eventually(
      async () => (await lab.get('night', id)).live ?? Promise.reject(new Error('Not yet')),
    );
    const client = await connect(dashboard.replace('http', 'ws').replace(/\/(\?|$)/, '/ws$1'));
    expect((await client.first('status')).outputs[0].card).toBe('EARPHONES');
    expect((await client.first('hello')).chime).toEqual({ by: 'night', card: 'SPEAKER' });
    await client.ask({ type: 'end' });
  });
});
