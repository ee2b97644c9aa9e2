import { filter, firstValueFrom } from 'rxjs';
import type { Stimulator, Stimulus } from '../../../src/core/stimulator.js';

export const stimulus = (condition: Stimulus['condition'], targetIndex: number | null = 0): Stimulus => ({
  condition,
  number: 1,
  onsetSeconds: 12.5,
  targetIndex,
  targetDeg: 180,
  phaseDeg: 178,
});

export const linkIs = (output: Stimulator, connected: boolean) =>
  firstValueFrom(output.link$.pipe(filter((link) => link.connected === connected)));

export const PATIENT = { timeout: 60_000, interval: 10 };

/** A file with a tone of 500 Hz. */
export function wav(rateHz: number, seconds: number, amplitude: number) {
  const samples = Int16Array.from(
    { length: rateHz * seconds },
    (_, i) => amplitude * Math.cos((2 * Math.PI * 500 * i) / rateHz),
  );
  const head = Buffer.from('RIFF....WAVEfmt \x10\0\0\0\x01\0\x01\0........\x02\0\x10\0data....', 'latin1');
  for (const [at, value] of [
    [4, 36 + samples.byteLength],
    [24, rateHz],
    [28, 2 * rateHz],
    [40, samples.byteLength],
  ])
    head.writeUInt32LE(value, at);
  return Buffer.concat([head, Buffer.from(samples.buffer)]);
}
