/** What each cue is, exactly enough that an archive proves what was played. */
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { InputError, fileError } from '../../../src/core/errors.js';
import { pinkNoise, tone } from './waveforms.js';

export const CUE_LIMITS = { count: 500, seconds: 10, bytes: 2 ** 24 } as const;
export const CUE_REMEDY = `Use a mono or stereo WAV file of at most ${CUE_LIMITS.seconds} s.`;
/** A made sound is hashed at this rate, so that its hash does not depend on the sound card. */
const HASHED_AT_HZ = 48_000;

export type CueFile = { readonly name: string; readonly path: string; readonly sha256: string };

export type MadeSound =
  | { readonly kind: 'pink'; readonly lengthMs: number }
  | { readonly kind: 'tone'; readonly lengthMs: number; readonly frequencyHz: number };

export type Sound = MadeSound | { readonly kind: 'cues'; readonly files: readonly CueFile[] };

const sha256Of = (bytes: NodeJS.ArrayBufferView): string => createHash('sha256').update(bytes).digest('hex');

/** What a concealed night says when its protocol's sound cannot be loaded. */
export function unnamed(): InputError {
  return new InputError(
    'sound',
    'a file is missing, or cannot be played, and is not named because this night is concealed',
    "Put the sounds of all the trial's conditions back as they were.",
  );
}

function bytesOf(path: string): Buffer {
  try {
    if (statSync(path).size <= CUE_LIMITS.bytes) return readFileSync(path);
  } catch (error) {
    throw fileError(path, error);
  }
  throw new InputError(path, 'this file is too large for a cue', CUE_REMEDY);
}

export function cueFile(name: string, path: string): CueFile {
  return { name, path, sha256: sha256Of(bytesOf(path)) };
}

/** The files are read again whenever the sound card has been lost, and must then be what the archive says they are. */
export function readCue({ path, sha256 }: CueFile): Buffer {
  const bytes = bytesOf(path);
  if (sha256Of(bytes) === sha256) return bytes;
  throw new InputError(path, 'this cue has changed since the night began', 'Put the earlier file back.');
}

export function samplesOf(sound: MadeSound, rateHz: number): Float32Array {
  const count = Math.round((sound.lengthMs * rateHz) / 1000);
  return sound.kind === 'pink' ? pinkNoise(count, rateHz) : tone(count, rateHz, sound.frequencyHz);
}

/** In the order in which they are played. */
export function cuesOf(sound: Sound): readonly { readonly name: string; readonly sha256: string }[] {
  return sound.kind === 'cues' ? sound.files : [{ name: sound.kind, sha256: sha256Of(samplesOf(sound, HASHED_AT_HZ)) }];
}
