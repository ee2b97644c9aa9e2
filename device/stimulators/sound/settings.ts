import { basename, dirname, extname, resolve } from 'node:path';
import { InputError } from '../../../src/core/errors.js';
import { readText } from '../../../src/formats/text.js';
import { SOUND_SETTINGS, soundParts, soundSetting } from '../../../src/protocol/sound.js';
import type { OutputSpec } from '../spec.js';
import type { CardChoice } from './cards.js';
import { CUE_LIMITS, type CueFile, type Sound, cueFile } from './cues.js';

/** Levels are those of the highest sample, in decibels below full scale. */
export const LEVEL_DB = { floor: -90, usual: -40, ceiling: -12 } as const;

const LATENCY_HINTS = ['interactive', 'balanced', 'playback'] as const;

/** How much the sound card buffers: one of Web Audio's words, or milliseconds. */
export type Latency = (typeof LATENCY_HINTS)[number] | number;

/** What is played, wherever and however loud. */
export interface Playable {
  readonly sound: Sound;
  readonly rampMs: number;
}

export interface SoundSettings extends Playable, CardChoice {
  readonly levelDb: number;
  readonly latency: Latency;
}

const isWav = (path: string): boolean => extname(path).toLowerCase() === '.wav';

/** A .wav file, or those that a list names. */
function cuesAt(address: string): Pick<CueFile, 'name' | 'path'>[] {
  if (isWav(address)) return [{ name: basename(address), path: resolve(address) }];
  const lines = readText(address)
    .split(/\r\n?|\n/)
    .map((line) => line.trim().replace(/^"(.*)"$/, '$1'));
  const names = lines.filter((line) => line !== '' && !line.startsWith('#'));
  if (names.length === 0 || names.length > CUE_LIMITS.count) {
    const remedy = `Name from 1 to ${CUE_LIMITS.count} .wav files in it, one a line.`;
    throw new InputError(address, `the list has ${names.length} cues`, remedy);
  }
  return names.map((name) => ({ name, path: resolve(dirname(address), name.replaceAll('\\', '/')) }));
}

function playable(address: string, setting: (name: keyof typeof SOUND_SETTINGS) => number): Playable {
  const kind = address.toLowerCase() || 'pink';
  let sound: Sound;
  if (kind === 'pink') sound = { kind, lengthMs: setting('ms') };
  else if (kind === 'tone') sound = { kind, lengthMs: setting('ms'), frequencyHz: setting('hz') };
  else sound = { kind: 'cues', files: cuesAt(address).map(({ name, path }) => cueFile(name, path)) };
  return { sound, rampMs: setting('ramp') };
}

function ownSound(spec: OutputSpec): Playable {
  const { address } = spec;
  if (!/^(pink|tone|)$/i.test(address) && extname(address) === '')
    throw spec.error(
      `"${address}" is no sound`,
      'Choose pink, tone, a .wav file, or a text file that lists .wav files.',
    );
  return playable(address, (name) => {
    const { usual, min, max } = SOUND_SETTINGS[name];
    return spec.number(name, usual, min, max);
  });
}

/** Reads the files of a protocol's `sound`, which the protocol's schema has checked. */
export function protocolSound(sound: string): Playable {
  const parts = soundParts(sound);
  return playable(parts.address, (name) => soundSetting(parts, name));
}

/** Every file that a sound reads, once each and by its whole path: a list first, and then the .wav files that it names. */
export function soundFilesOf(sound: string): string[] {
  const { kind, address } = soundParts(sound);
  return kind === 'file' ? [...new Set([resolve(address), ...cuesAt(address).map(({ path }) => path)])] : [];
}

function latencyOf(spec: OutputSpec): Latency {
  const text = spec.word('latency') ?? LATENCY_HINTS[0];
  const hint = LATENCY_HINTS.find((known) => known === text.toLowerCase()) ?? Number(text);
  if (typeof hint === 'string' || (hint >= 1 && hint <= 200)) return hint;
  throw spec.error(`latency is "${text}"`, `Give ${LATENCY_HINTS.join(', ')}, or from 1 to 200 milliseconds.`);
}

export function cardChoiceOf(spec: OutputSpec): CardChoice {
  const choice = { device: spec.word('device'), card: spec.word('card') };
  if (choice.device === undefined || choice.card === undefined) return choice;
  throw spec.error('both device and card name a sound card', 'Keep one of the two.');
}

export function soundSettings(spec: OutputSpec, usualDb: number = LEVEL_DB.usual): SoundSettings {
  const settings = {
    ...ownSound(spec),
    levelDb: spec.number('level', usualDb, LEVEL_DB.floor, LEVEL_DB.ceiling),
    ...cardChoiceOf(spec),
    latency: latencyOf(spec),
  };
  spec.refuseOthers();
  return settings;
}

/** A sound as `--output` takes it. A level holds for one card, so it is bound to that card if that is known. */
export function soundAtLevel(spec: OutputSpec, levelDb: number, card?: string): string {
  const bound = spec.with({ level: undefined, ...(card !== undefined && { device: undefined, card }) });
  return `${bound},level=${levelDb}`;
}
