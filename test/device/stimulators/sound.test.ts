import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { openStimulator } from '../../../device/stimulators/open.js';
import { graphPlayer } from '../../../device/stimulators/sound/player.js';
import { soundSettings } from '../../../device/stimulators/sound/settings.js';
import { Speaker } from '../../../device/stimulators/sound/speaker.js';
import { peakOf, pinkNoise } from '../../../device/stimulators/sound/waveforms.js';
import { OutputSpec } from '../../../device/stimulators/spec.js';
import { realFft } from '../../../src/dsp/fft.js';
import { scratch, start } from '../../support/command.js';
import { linkIs, stimulus, wav } from './support.js';

const audio = await import('node-web-audio-api').catch(() => null);
const RATE_HZ = 48_000;
const decibels = (samples: Float32Array) => 20 * Math.log10(peakOf(samples));

/** What would reach the sound card in half a second. */
async function rendered(spec: string, play: (speaker: Speaker) => void) {
  const context = new audio!.OfflineAudioContext(1, RATE_HZ / 2, RATE_HZ);
  const { sound, rampMs } = soundSettings(new OutputSpec(spec));
  play(await Speaker.load(graphPlayer(context), sound, rampMs));
  return (await context.startRendering()).getChannelData(0).slice();
}

it('pink noise has the same power in each octave', () => {
  const spectrum = realFft(pinkNoise(4096, RATE_HZ));
  const octave = (bin: number) => spectrum.subarray(2 * bin, 4 * bin).reduce((sum, part) => sum + part ** 2, 0);
  expect(octave(512) / octave(32)).toBeCloseTo(1, 1);
});

describe.skipIf(!audio)('sound', () => {
  it.each(['sound', 'sound:tone,hz=2000'])('%s has its level, its length and ramps', async (spec) => {
    const samples = await rendered(spec, (speaker) => speaker.play(0, -30));
    expect(decibels(samples)).toBeCloseTo(-30, 2);
    expect(samples.findLastIndex((sample) => sample !== 0) / 48).toBeCloseTo(50, 0);
    for (const from of [0, 49 * 48]) expect(decibels(samples.subarray(from, from + 48))).toBeLessThan(-48);
  });

  it('never passes the ceiling, even when asked twice at once', async () => {
    const samples = await rendered('sound:tone', (speaker) => [0, 1].forEach((turn) => speaker.play(turn, 6)));
    expect(decibels(samples)).toBeCloseTo(-12, 2);
  });

  it('is silent for a sham', async () => {
    expect(peakOf(await rendered('sound', (speaker) => speaker.play(0, null)))).toBe(0);
  });

  it('takes the cues of a list in turn, at any rate, keeping their loudness among themselves', async () => {
    const folder = scratch();
    writeFileSync(join(folder, 'cat, loud.wav'), wav(48_000, 0.1, 20_000));
    writeFileSync(join(folder, 'dog.wav'), wav(16_000, 0.2, 2000));
    writeFileSync(join(folder, 'cues.txt'), '\uFEFF# Set A\r\n"cat, loud.wav"\r\n\r\n.\\dog.wav\r\n');
    const [cat, dog] = await Promise.all(
      [2, 3].map((turn) => rendered(`sound:${join(folder, 'cues.txt')}`, (speaker) => speaker.play(turn, -20))),
    );
    expect([decibels(cat), decibels(dog), dog.findLastIndex((sample) => sample !== 0) / 48].map(Math.round)).toEqual([
      -20, -40, 200,
    ]);
    expect(cat[0]).toBe(0);
  });

  it.each([
    ['text.wav', Buffer.from('no sound'), /text.wav: this is not a sound/],
    ['long.wav', wav(8000, 11, 100), /long.wav: it has 1 channels of 11.0 s/],
    ['mute.wav', wav(8000, 1, 0), /mute.wav: it is silent/],
  ])('refuses %s before the night', async (name, bytes, message) => {
    const path = join(scratch(), name);
    writeFileSync(path, bytes);
    await expect(openStimulator(`sound:${path},device=none`)).rejects.toThrow(message);
  });

  it('plays in a process of its own', async () => {
    const output = await openStimulator('sound,device=none');
    expect((await linkIs(output, true)).detail).toBe('pink at -40 dB, on no sound card');
    expect(output.warnings).toEqual([expect.stringContaining('has no level, so it plays at -40 dB')]);
    await expect.poll(() => output.fire(stimulus('stim')).then(() => 'played'), { timeout: 60_000 }).toBe('played');
    await output.close();
    await expect(output.fire(stimulus('stim'))).rejects.toThrow('not connected');
  });

  it('states its settings, each cue and each dose, and changes its level only under the ceiling', async () => {
    const folder = scratch();
    const [cat, dog] = [wav(48_000, 0.1, 20_000), wav(48_000, 0.1, 2000)];
    writeFileSync(join(folder, 'cat.wav'), cat);
    writeFileSync(join(folder, 'dog.wav'), dog);
    writeFileSync(join(folder, 'cues.txt'), 'cat.wav\ndog.wav');
    const output = await openStimulator(`sound:${join(folder, 'cues.txt')},level=-50,device=none,latency=Playback`);
    onTestFinished(() => output.close());
    const cues = [cat, dog].map((bytes) => ({ sha256: createHash('sha256').update(bytes).digest('hex') }));
    expect(output.settings).toMatchObject({ kind: 'sound', levelDb: -50, rampMs: 5, latency: 'playback', cues });
    expect(output.warnings).toEqual([]);
    expect(output.doseOf!(stimulus('stim'))).toEqual({ cue: 'cat.wav', levelDb: -50 });
    output.setLevel!(-45);
    for (const levelDb of [-11.9, NaN]) expect(() => output.setLevel!(levelDb)).toThrow('-90 to -12');
    expect(output.doseOf!({ ...stimulus('sham'), number: 4 })).toEqual({ cue: 'dog.wav', levelDb: -65 });
    expect(output.level).toEqual({ levelDb: -45, floorDb: -90, ceilingDb: -12 });
    expect((await linkIs(output, true)).detail).toContain('-45 dB');
  });

  it('refuses a cue that has changed since it was hashed', async () => {
    const path = join(scratch(), 'cue.wav');
    writeFileSync(path, wav(8000, 0.1, 100));
    const { sound } = soundSettings(new OutputSpec(`sound:${path}`));
    writeFileSync(path, wav(8000, 0.1, 200));
    await expect(Speaker.load(graphPlayer(new audio!.OfflineAudioContext(1, 100, RATE_HZ)), sound, 5)).rejects.toThrow(
      'has changed',
    );
  });

  it('has its level set by ear, up to the ceiling', async () => {
    const { child, done, printed } = start('sound-level', '--output', 'sound:tone,level=-17,device=none');
    await printed(/It starts at -17 dB/);
    child.stdin.end('+\n+\n+\n-\nq\n');
    expect(await done).toMatchObject({
      status: 0,
      stdout: 'sound:tone,device=none,level=-15\n',
      stderr: expect.stringContaining('-12 dB, the ceiling'),
    });
  });
});
