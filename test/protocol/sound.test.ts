import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { soundFilesOf } from '../../device/stimulators/sound/settings.js';
import { parseProtocol, readProtocol } from '../../src/protocol/read.js';
import { withSoundFile } from '../../src/protocol/sound.js';
import { scratch } from '../support/command.js';

it.each(['pink', 'Tone, hz=500, ms=100, ramp=10', 'cues/list.txt,ramp=2', 'a, b.wav'])('%s is a sound', (sound) => {
  expect(parseProtocol({ sound }).sound).toBe(sound);
});

it.each([
  ['', 'expected pink, tone'],
  ['white', 'expected pink, tone'],
  ['sound:cue.wav', 'leave out "sound:"'],
  ['pink,level=-20', "level is a setting of the night's sound output"],
  ['cue.wav,card=pulse/a.b', "card is a setting of the night's sound output"],
  ['pink,hz=500', 'no setting "hz", only ms, ramp'],
  ['cue.wav,ms=50', 'no setting "ms", only ramp'],
  ['tone,ms=50,ms=60', 'ms is given twice'],
  ['tone,hz=5', 'hz must be a number from 20 to 16000'],
  ['tone,ms=', 'ms must be a number'],
])('"%s" is no sound', (sound, message) => {
  expect(() => parseProtocol({ sound })).toThrow(message);
});

it('a protocol without a sound gains no field', () => {
  const path = join(scratch(), 'protocol.json');
  writeFileSync(path, '{}');
  expect(readProtocol(path)).not.toHaveProperty('sound');
});

it("a sound's files lie relative to its protocol, whatever that folder is called", () => {
  const folder = join(scratch(), 'trial,arm=2');
  const [path, list] = [join(folder, 'protocol.json'), join(folder, 'cues', 'list.txt')];
  mkdirSync(join(folder, 'cues'), { recursive: true });
  writeFileSync(path, JSON.stringify({ sound: 'cues\\list.txt, ramp=2' }));
  writeFileSync(list, '# animals\ncat.wav\n../dog.wav\ncat.wav\n');
  const { sound = '' } = readProtocol(path);
  expect(sound).toBe(`${list},ramp=2`);
  expect(soundFilesOf(sound)).toEqual([list, join(folder, 'cues', 'cat.wav'), join(folder, 'dog.wav')]);
  expect(withSoundFile(sound, 'other.wav')).toBe('other.wav,ramp=2');
});

it("the files of an output's own sound are found too, and a made sound has none", () => {
  const cue = join(scratch(), 'cue.wav');
  expect(soundFilesOf(`${cue},card=pulse/ear,level=-50`)).toEqual([cue]);
  expect(['', ',device=usb', 'pink', 'tone,hz=500'].flatMap(soundFilesOf)).toEqual([]);
  expect(withSoundFile('tone,hz=500', cue)).toBe('tone,hz=500');
});
