import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { openStimulator } from '../../../device/stimulators/open.js';
import { remedyFor } from '../../../device/stimulators/sound/audio-package.js';
import { chooseCard } from '../../../device/stimulators/sound/cards.js';
import { heldAlsaCard } from '../../../device/stimulators/sound/systems/alsa.js';
import { CoreAudio } from '../../../device/stimulators/sound/systems/macos.js';
import { faultOf, pulseCards } from '../../../device/stimulators/sound/systems/pulse.js';
import type { Stimulator } from '../../../src/core/stimulator.js';
import { scratch, sigmaloop, start } from '../../support/command.js';
import { hasSoundServer, pactl, soundServer } from '../../support/sound-server.js';
import { hasCompiler } from '../../support/tools.js';
import { linkIs, stimulus } from './support.js';

describe('choosing a card', () => {
  const card = (name: string, isDefault = false) => ({ name, identity: name, hardware: name, isDefault });
  const cards = [card('Speakers', true), card('Speakers (USB)'), card('Headphones (USB)')];

  it.each([
    [{}, 'Speakers'],
    [{ device: 'Speakers' }, 'Speakers'],
    [{ device: 'head' }, 'Headphones (USB)'],
    [{ device: 'head', card: 'Speakers (USB)' }, 'Speakers (USB)'],
  ])('takes for %j %s', (choice, name) => expect(chooseCard(cards, choice).name).toBe(name));

  it.each([
    [cards, { device: 'USB' }, /2 sound cards fit/],
    [cards, { card: 'Headphones' }, /"Headphones", is not plugged in.*Speakers; Speakers \(USB\)/],
    [cards.slice(1), {}, /does not say which/],
    [[card('DAC', true), card('DAC')], {}, /two sound cards are called "DAC"/],
    [[], {}, /no sound card/],
  ])('never guesses (%#)', (among, choice, message) => expect(() => chooseCard(among, choice)).toThrow(message));
});

it('earphones and the loudspeaker of one chip are two cards of a sound server', () => {
  const sink = (port: string, unplugged = false) => ({
    ...{ name: 'chip', description: 'Built-in', rateHz: 48_000, muted: false },
    port: { name: port, description: port.toUpperCase(), unplugged },
  });
  const [earphones] = pulseCards([sink('ear'), { ...sink(''), name: 'auto_null' }], 'chip');
  expect(earphones).toMatchObject({ name: 'EAR - Built-in', identity: 'pulse/chip/ear', hardware: 'chip' });
  expect([sink('ear'), sink('speaker'), sink('ear', true)].map((now) => faultOf(earphones, [now]))).toEqual([
    null,
    ...Array(2).fill('The sound card "EAR - Built-in" was unplugged'),
  ]);
  expect(faultOf(earphones, [{ ...sink('ear'), muted: true }])).toContain('is muted');
  expect(pulseCards([{ ...sink(''), name: 'auto_null' }], 'auto_null')).toEqual([]);
});

it.skipIf(process.platform === 'win32')("finds the hardware behind one of ALSA's names", () => {
  const proc = scratch();
  for (const folder of ['self/fd', 'asound/card2']) mkdirSync(join(proc, folder), { recursive: true });
  writeFileSync(join(proc, 'asound/card2/id'), 'Dongle\n');
  symlinkSync('/dev/snd/controlC0', join(proc, 'self/fd/3'));
  symlinkSync('/dev/snd/pcmC2D0c', join(proc, 'self/fd/5'));
  expect(heldAlsaCard(proc)).toBeNull();
  symlinkSync('/dev/snd/pcmC2D0p', join(proc, 'self/fd/4'));
  expect(heldAlsaCard(proc)).toBe('Dongle');
});

it.runIf(hasCompiler())('asks a double of Core Audio for the default card and its outlet', () => {
  const path = join(scratch(), 'core-audio.so');
  const source = join(import.meta.dirname, '../../support/doubles/core-audio.c');
  execFileSync('cc', ['-shared', '-fPIC', '-Wno-multichar', '-o', path, source]);
  const system = new CoreAudio(path);
  expect(system.defaultCardName()).toBe('Built-in Output');
  expect(['Built-in Output', 'Dongle', 'Gone'].map((name) => system.outletOf(name))).toEqual(['hdpn', null, null]);
});

it('a package that does not load gets a remedy that needs no internet at the bedside', () => {
  expect(remedyFor('win32', 'C:\\lab\\audio')).toMatch(/vc_redist.*on a stick.*vcruntime140\.dll.*C:\\lab\\audio$/);
  expect(remedyFor('win32', 'C:\\lab\\audio')).not.toContain('npm');
});

describe.runIf(hasSoundServer())('on a sound server', () => {
  async function open(spec: string, portIdentity?: string) {
    const output = await openStimulator(spec, { portIdentity });
    onTestFinished(() => output.close());
    return output;
  }
  // A busy machine can make a sound late, and it is then dropped.
  const play = (output: Stimulator, condition: 'stim' | 'sham' = 'stim') =>
    expect.poll(() => output.fire(stimulus(condition)).then(() => 'played'), { timeout: 60_000 }).toBe('played');

  it('a sound keeps to the card that it began on, through a new default and an unplugging', async () => {
    const server = await soundServer('earphones', 'speaker');
    const output = await open('sound,level=-30');
    expect(output.settings).toMatchObject({ card: 'EARPHONES', portIdentity: 'pulse/earphones' });
    await play(output, 'sham');
    expect(await server.staysSilent('earphones')).toBe(true);
    await pactl('set-default-sink', 'speaker');
    const [stream] = (await pactl('list', 'short', 'sink-inputs')).split('\t');
    await expect(pactl('move-sink-input', stream, 'speaker')).rejects.toThrow(/Invalid argument/);
    await play(output);
    await server.hears('earphones', 49);
    expect(server.heardOn('earphones')).toEqual({ levelDb: -30, ms: expect.closeTo(50, 0) });

    await server.unplug('earphones');
    await expect(output.fire(stimulus('stim'))).rejects.toThrow(/unplugged|not connected/);
    expect((await linkIs(output, false)).detail).toContain('"EARPHONES" was unplugged');
    await server.plug('earphones');
    await pactl('set-default-sink', 'speaker');
    await linkIs(output, true);
    await play(output);
    await server.hears('earphones');
    expect(await server.staysSilent('speaker')).toBe(true);
  });

  it('a long sound does not go on through another card, and the emergency stop cuts it short', async () => {
    const server = await soundServer('earphones', 'speaker');
    const output = await open('sound:tone,ms=10000,level=-30');
    await play(output);
    await server.hears('earphones');
    output.silence!();
    await expect
      .poll(
        async () => {
          const before = server.heardOn('earphones').ms;
          await server.staysSilent('earphones');
          return server.heardOn('earphones').ms - before;
        },
        { timeout: 60_000 },
      )
      .toBe(0);
    expect(server.heardOn('earphones').ms).toBeLessThan(9000);
    await play(output);
    await server.unplug('earphones');
    expect(await server.staysSilent('speaker')).toBe(true);
  });

  it('a card that is muted, or whose server has gone, is lost', async () => {
    const server = await soundServer('earphones');
    const output = await open('sound,level=-30,device=default');
    await pactl('set-sink-mute', 'earphones', '1');
    expect((await linkIs(output, false)).detail).toContain('is muted');
    await pactl('set-sink-mute', 'earphones', '0');
    await linkIs(output, true);
    server.stop();
    expect((await linkIs(output, false)).detail).toContain('server has stopped');
    await expect(open('sound,card=pulse/earphones')).rejects.toThrow('server that has its card is not running');
  });

  it('the cards are listed, a level is bound to its card, and no other is taken for it', async () => {
    await soundServer('speaker', 'earphones');
    const { stdout } = await sigmaloop('devices');
    expect(stdout).toMatch(/SPEAKER +card=pulse\/speaker +the system's choice\n +EARPHONES +card=pulse\/earphones/);
    const { child, done } = start('sound-level', '--output', 'sound:tone,device=ear');
    child.stdin.end('q\n');
    expect((await done).stdout).toBe('sound:tone,card=pulse/earphones,level=-70\n');
    await expect(open('sound,card=pulse/ear')).rejects.toThrow('is not plugged in');
    for (const device of ['speaker', 'none'])
      await expect(open(`sound,device=${device}`, 'pulse/gone')).rejects.toThrow('is not plugged in');
    await expect(open('sound,device=speaker,card=pulse/speaker')).rejects.toThrow('Keep one');
  });
});
