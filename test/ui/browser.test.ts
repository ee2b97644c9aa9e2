import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import type { Command } from '../../src/protocol/commands.js';
import { describeCommand } from '../../src/protocol/controls.js';
import { connect, eventually } from '../server/peer.js';
import { ScriptedNight, serve } from '../server/scripted-night.js';
import { chromiumPath } from '../support/browser.js';
import { scratch, sigmaloop, start } from '../support/command.js';
import { useBrowser } from './page.js';

const open = useBrowser();

/** Fires often, whatever the stager and the phase estimator make of the simulated sleeper. */
const EAGER = { maxPhaseSdDeg: 180, stableSleepSeconds: 0, refractorySeconds: 5 };

async function runNight(protocol: object, ...words: (string | number)[]) {
  const folder = scratch();
  const [out, protocolPath] = [join(folder, 'night'), join(folder, 'protocol.json')];
  writeFileSync(protocolPath, JSON.stringify(protocol));
  const command = start(...words, '--protocol', protocolPath, '--out', out, '--listen', '127.0.0.1:0');
  onTestFinished(() => void command.child.kill());
  const [, url] = await command.printed(/Dashboard: (\S+)\n/);
  return { command, out, url };
}

describe.skipIf(!chromiumPath)('the dashboard in Chromium', () => {
  it('steers a simulated night, every command of which verifies', async () => {
    const { command, out, url } = await runNight(EAGER, 'monitor', '--source', 'sim');
    const { page, press, shows, button } = await open(url);
    await shows('h1', 'Disarmed');
    await press('Wake');
    await press('Arm');
    await shows('h1', 'Armed, holding');
    await press('Test stimulus');
    await shows('command-receipt', /Test stimulus at \d\d:\d\d:\d\d/);
    await press('Peak');
    await shows('phase-dial', 'Target peak');
    await page.getByLabel('Target in degrees').fill('135');
    await page.keyboard.press('Enter');
    await shows('phase-dial', 'Target 135°');

    await page.getByLabel('Note').pressSequentially('Adjusted');
    await shows('#note-hint', /Esc\s+is the emergency stop/);
    await page.keyboard.press('Escape');
    await shows('h1', 'Emergency stop is on');
    await press('Add');
    await page.keyboard.press('Shift+A');
    await shows('command-receipt', 'Release it first');
    await press('Release');
    await shows('h1', 'Disarmed');

    await press('Set-up');
    await shows('electrode-list', 'rms');
    await shows('setup-list', /B free, and the rest of the night needs \d/);
    await shows(
      'night-log',
      /released.*Adjusted.*Emergency stop.*Target 135°.*Target peak.*Test stimulus.*Arm.*Stage W/s,
    );
    await press('End the night…');
    await press('Yes, end it for good');
    await shows('h1', 'The night has ended');
    await page.reload();
    await shows('night-log', /Adjusted/);
    await page.waitForSelector('eeg-plot[data-shown-seconds^="0-"]:not([data-shown-seconds="0-0"])');
    expect([await button('Arm').count(), await button('Test stimulus').isDisabled()]).toEqual([0, true]);
    await press('Close sigmaloop');
    expect((await command.done).status).toBe(0);
    expect(await page.innerText('alarm-banner')).toBe('');
    expect((await sigmaloop('verify', out)).status).toBe(0);
  });

  it('tells no one which triggers are shams when blinded, and replays that night with seeking', async () => {
    const blinded = { ...EAGER, blinded: true, shamShare: 0.5 };
    const live = await runNight(blinded, 'monitor', '--source', 'sim', '--arm');
    const watcher = await open(live.url);
    await watcher.shows('top-bar', 'Blinded');
    const peer = await connect(`${live.url.replace('http', 'ws')}ws`);
    await peer.ask({ type: 'stage', stage: 'N2' });
    await peer.ask({ type: 'speed', speed: 400 });
    await peer.first('trigger', ({ number }) => number >= 8);
    await peer.ask({ type: 'end' });
    await watcher.shows('h1', 'The night has ended');
    const { stdout, stderr } = await live.command.done;
    const said = [...watcher.received, JSON.stringify(peer.messages), await watcher.page.innerText('body')].join();
    expect(watcher.received.join()).toContain('"type":"trigger"');
    expect(said).not.toMatch(/\b(sham|stim)\b/i);
    expect(stdout + stderr).not.toMatch(/\b(sham|stim)\b/i);
    await watcher.page.close();

    const replay = await runNight({ ...EAGER, targets: ['peak'] }, 'replay', live.out, '--speed', 'max');
    const { page, shows, press, received, picture, drawnSeconds } = await open(replay.url);
    expect((await eventually(() => JSON.parse(received[0]))).night.originalTriggers.length).toBeGreaterThanOrEqual(8);
    await shows('h1', 'End of the recording');
    const end = await page.getAttribute('[type=range]', 'max');
    const settled = async () => {
      await eventually(async () => expect(await drawnSeconds()).toBe(Number(end)));
      return [
        await page.innerText('night-figures dl > :nth-child(2)'),
        await page.innerText('phase-dial'),
        await picture('night-plot'),
      ];
    };
    const played = await settled();
    await (await connect(`${replay.url.replace('http', 'ws')}ws`)).ask({ type: 'pause' });
    await page.getByLabel('Seek').fill('100');
    await shows('.position', '00:01:40');
    await shows('h1', 'Paused');
    await eventually(async () => expect(await drawnSeconds()).toBe(100));
    await press('Play');
    await shows('h1', 'End of the recording');
    await eventually(async () => expect(await settled()).toEqual(played));
  });

  it('looks back while the night goes on, and follows the display settings', async () => {
    const { night, server } = await serve(new ScriptedNight());
    night.play(800);
    const { page, shows, press, picture, drawnSeconds } = await open(server.url);
    const showsSamples = (stretch: string) => page.waitForSelector(`eeg-plot[data-shown-seconds="${stretch}"]`);
    await showsSamples('770-800');
    await press('Pages');
    await showsSamples('780-800');
    const { width } = (await page.locator('night-plot').boundingBox())!;
    await page.click('night-plot', { position: { x: 76 + ((width - 76) * 315) / 900, y: 20 } });
    await shows('look-bar', /Looking back at 23:05:1\d/);
    await showsSamples('300-330');
    night.play(10);
    await eventually(async () => expect(await drawnSeconds()).toBe(810));
    await page.keyboard.press('ArrowLeft');
    await showsSamples('270-300');
    for (const change of [
      () => press('Negative up'),
      () => page.keyboard.press('+'),
      () => page.getByLabel('Montage').selectOption('Bipolar'),
      () => page.getByLabel('Low-pass filter').selectOption('LP 15 Hz'),
    ]) {
      const before = await picture('eeg-plot');
      await change();
      await eventually(async () => expect(await picture('eeg-plot')).not.toBe(before));
    }
    await press('Back to now');
    await showsSamples('780-810');
    night.play(5);
    await showsSamples('810-815');
  });

  it('never looks live without its server, and has the whole night again after reconnecting', async () => {
    const { night, server, port } = await serve(new ScriptedNight());
    night.play(100);
    const { page, shows, button, drawnSeconds } = await open(server.url);
    await shows('h1', 'Armed, waiting for the trough');
    await server.close();
    await shows('alarm-banner', /Server lost.*on the computer that runs the night/s);
    await shows('h1', 'Not live');
    expect(await page.title()).toMatch(/^ALARM/);
    expect(await button('Disarm').isDisabled()).toBe(true);
    await page.keyboard.press('Escape');
    await shows('command-receipt', 'Not sent');

    const next = await serve(new ScriptedNight(), { listen: { host: '127.0.0.1', port } });
    next.night.play(250, { gate: 'stage', stage: 'R' });
    await shows('h1', 'the sleeper is in REM');
    await eventually(async () => expect(await drawnSeconds()).toBe(250));
    expect(await page.innerText('alarm-banner')).toBe('');
    expect(next.night.asked).toEqual([]);
  });

  it('notices a connection that stays open but falls silent', async () => {
    const { night, server } = await serve(new ScriptedNight());
    night.play(5);
    let passing = true;
    const { shows } = await open(server.url, {
      prepare: (page) =>
        page.routeWebSocket(/ws/, (socket) =>
          socket.connectToServer().onMessage((message) => passing && socket.send(message)),
        ),
    });
    await shows('h1', 'Armed');
    passing = false;
    await shows('h1', 'Not live');
    passing = true;
    await shows('h1', 'Armed');
  });

  it('keeps hostile notes, labels and alarms as text', async () => {
    const hostile = '<img src=x onerror="document.title=1"></bdi><script>document.title=1</script>\u202e';
    const { night, server } = await serve(new ScriptedNight([hostile, 'W'.repeat(500)]));
    night.play(5);
    night.event('marker', { text: hostile + 'W'.repeat(900) });
    night.change({ alarms: [{ kind: 'electrode_off', message: hostile, sinceSeconds: 1 }] });
    const { page, shows, press } = await open(server.url);
    await press('Set-up');
    for (const part of ['night-log', 'electrode-list', 'setup-list', 'alarm-banner']) await shows(part, hostile);
    expect(await page.locator('body script, img:not([src="icon.svg"])').count()).toBe(0);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(1280);
  });

  it('sounds an alarm until it is acknowledged, shows one that is over, and keeps the stop in sight on a tablet', async () => {
    const { night, server } = await serve(new ScriptedNight());
    const countTones =
      'window.tones = 0; OscillatorNode.prototype.start = () => tones++; OscillatorNode.prototype.stop = () => {}';
    const { page, shows, press, button } = await open(server.url, {
      width: 768,
      height: 1024,
      prepare: (page) => page.addInitScript(countTones),
    });
    const alarm = { kind: 'no_data', message: 'Check the cable.', sinceSeconds: 0, active: false } as const;
    await press('Set-up');
    night.change({ alarms: [{ ...alarm, active: true, acknowledged: true }] });
    await shows('alarm-banner', /No data\s+Check the cable/);
    expect([await page.evaluate('tones'), await button('Acknowledge').count()]).toEqual([0, 0]);
    night.change({ alarms: [], finishedAlarms: [alarm] });
    await shows('alarm-banner', 'now over');
    await shows('h1', 'Armed');
    expect(await page.evaluate('tones')).toBeGreaterThan(0);
    await press('Acknowledge');
    await eventually(() => expect(night.asked).toEqual([{ type: 'acknowledge', kind: 'no_data' }]));

    expect(await page.evaluate(() => (scrollTo(0, 1e4), scrollY))).toBeGreaterThan(0);
    const stop = (await button('Emergency stop').boundingBox())!;
    expect([stop.y >= 0, stop.x + stop.width <= 768]).toEqual([true, true]);
  });

  it('takes D after a note and in a menu, and one test for a key held down, asking first during sleep', async () => {
    const { night, server } = await serve(new ScriptedNight());
    night.play(5, { stage: 'W' });
    const { page, shows, press, button } = await open(server.url);
    const asked = (...types: string[]) => eventually(() => expect(night.asked.map(({ type }) => type)).toEqual(types));
    const holdEnter = async () => {
      await button('Test stimulus').focus();
      for (let repeat = 0; repeat < 5; repeat++) await page.keyboard.down('Enter');
      await page.keyboard.up('Enter');
    };
    await shows('night-figures', 'Wake');
    await page.keyboard.type('nTurned\nd');
    await page.getByLabel('Montage').focus();
    await page.keyboard.press('d');
    await holdEnter();
    await asked('note', 'disarm', 'disarm', 'test');

    night.asked.length = 0;
    night.play(1, { stage: 'W', stagerStage: 'N2' });
    night.play(1, { stage: '?', stagerStage: 'N2' });
    await shows('night-figures', /Unsure\s+automatic/);
    await holdEnter();
    await shows('control-panel', 'seems to be asleep');
    await page.keyboard.press('d');
    await asked('disarm');
    await press('Yes, send it');
    await asked('disarm', 'test');
  });

  it('lets its stage lapse after a reminder, with the stager on show', async () => {
    const { night, server } = await serve(new ScriptedNight());
    const { page, shows, press } = await open(server.url);
    const override = { type: 'stage', stage: 'N2', durationSeconds: 600 };
    await press('N2');
    night.event('command', { text: describeCommand(override as Command) });
    night.change({ stageOverride: 'N2', stageOverrideUntilSeconds: 600 });
    night.play(470, { stagerStage: 'W' });
    await shows('night-figures', /Set by hand\s+N2\s+stager: Wake/);
    expect(await page.innerText('override-reminder')).toBe('');
    night.play(30, { stagerStage: 'W' });
    await shows('override-reminder', /lapses in 100 s.*it says Wake/s);
    await press('Keep it for 10 min');
    await eventually(() => expect(night.asked).toEqual([override, override]));
  });

  it('shows and steers the baseline, the channel, the level and a rehearsal', async () => {
    const fallback = {
      fallbacks: [{ channels: [1], reference: [] }],
      fallbackLabels: ['C4'],
      rehearsable: ['sharp_waves'],
    };
    const { night, server } = await serve(new ScriptedNight(['Cz', 'C4', 'M1', 'Ch4'], fallback));
    const good = { fault: null, sigmaUv: 2, rmsUv: 20, humUv: 1 };
    night.change({
      level: { levelDb: -20.5, floorDb: -60, ceilingDb: -20 },
      playback: { playing: true, seeking: false, speed: 1 },
    });
    night.play(5);
    night.electrodes$.next([good, { ...good, humUv: 200 }, good, { ...good, fault: 'railed' }]);
    const { page, shows, press } = await open(server.url);
    await press('Set-up');
    await shows('night-figures', /2\/3\s+1 bad/);
    await shows('electrode-list', /Much hum\. Clean the skin.*Ch4\s+Unused/s);
    await shows('setup-list', 'The loop does not refer to M1');
    await press('Record it');
    await press('Louder');
    await page.getByLabel('Loop channel').selectOption('C4');
    await page.getByLabel('Rehearse a fault').selectOption('Sharp waves');
    await eventually(() =>
      expect(night.asked).toEqual([
        { type: 'baseline' },
        { type: 'level', levelDb: -20 },
        { type: 'channel', channel: 'C4' },
        { type: 'rehearse', fault: 'sharp_waves' },
      ]),
    );
    night.event('artifact', { text: 'sharp_waves', ongoing: true });
    night.play(1, { gate: 'quality', montageIndex: 1, baseline: { alphaHz: 11.4, reachesSigma: true } });
    await shows('setup-list', 'Alpha is at 11.4 Hz and reaches into sigma');
    await shows('.verdict', /a run of sharp waves.*no seizure detector/s);
    await shows('night-log', 'A run of sharp waves');
    await shows('control-panel', 'Auto (C4)');
    await shows('top-bar', 'On fallback C4');
  });

  it('locks the target of a concealed night, and leads back to the lab, but to no other computer', async () => {
    const { night, server } = await serve(new ScriptedNight(undefined, { concealed: { subject: 'S07', visit: 2 } }));
    night.play(5, { phase: null, nextTargetDeg: NaN });
    const lab = 'http://127.0.0.1:8149/#visit';
    const { page, shows } = await open(`${server.url}?lab=${encodeURIComponent(lab)}`);
    await shows('h1', 'Armed, the gate is open');
    await shows('control-panel', 'Concealed and locked');
    expect(await page.innerText('body')).not.toMatch(/trough|peak|°/i);
    night.change({ ended: true });
    expect(await page.getByRole('link', { name: 'Morning sheet' }).getAttribute('href')).toBe(lab);
    await page.goto(`${server.url}?lab=http://example.test/`);
    await shows('h1', 'The night has ended');
    expect(await page.getByRole('link').count()).toBe(0);
  });

  it('counts the triggers of a concealed night in steps, shows no moment, and names the sleeper on a tablet', async () => {
    const { night, server } = await serve(new ScriptedNight(undefined, { concealed: { subject: 'S07', visit: 2 } }));
    const state = { phase: null, nextTargetDeg: NaN };
    night.play(290, state);
    night.trigger('trigger');
    night.play(20, state);
    const { page, shows, picture } = await open(server.url, { width: 768, height: 1024 });
    await shows('night-figures', /1\s*by 23:05/);
    await page.waitForSelector('eeg-plot[data-shown-seconds="280-310"]');
    const seen = async () => [await picture('eeg-plot'), await page.innerText('night-figures')];
    const before = await seen();
    night.seconds -= 5;
    night.trigger('trigger');
    night.seconds += 5;
    night.event('slow_wave', { onsetSeconds: 305 });
    night.event('marker', { text: 'long ago', onsetSeconds: 1 });
    await shows('night-log', 'long ago');
    await page.waitForTimeout(500);
    expect(await seen()).toEqual(before);
    const edges = await page.$$eval('.identity, .sleeper', (all) =>
      all.map((each) => each.getBoundingClientRect().right),
    );
    expect([await page.innerText('.sleeper'), edges[1] > 0 && edges[1] <= edges[0]]).toEqual(['S07, visit 2', true]);
    night.change({ ended: true });
    await shows('night-figures', /2\s*in all/);
  });

  it('gives a viewer nothing to press', async () => {
    const { night, server } = await serve(new ScriptedNight());
    const { page, shows, button } = await open(server.viewUrl);
    await shows('top-bar', 'View only');
    expect(await button('Test stimulus').isDisabled()).toBe(true);
    await page.keyboard.press('d');
    await shows('command-receipt', 'may only watch');
    expect(night.asked).toEqual([]);
  });
});
