/** What reaches a sleeper, apart from the equipment that brings it there and the level that is their own. */
import { hash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { BOXES } from '../../device/stimulators/boxes.js';
import { cuesOf } from '../../device/stimulators/sound/cues.js';
import { soundSettings } from '../../device/stimulators/sound/settings.js';
import { OutputSpec } from '../../device/stimulators/spec.js';
import { listed } from '../core/wording.js';
import type { Stimulus } from './ledger/entries.js';
import type { Trial } from './ledger/state.js';

const isSound = (output: string): boolean => output.startsWith('sound');

function partOf(text: string): { output: string; files?: string } {
  const spec = new OutputSpec(text);
  if (BOXES.has(spec.kind)) {
    const codes = ['stim', 'sham', 'pulse'].flatMap((name) => spec.word(name)?.replace(/^/, `${name}=`) ?? []);
    return { output: [spec.kind, ...codes].join(',') };
  }
  if (spec.kind !== 'sound') return { output: spec.kind };
  const { sound, rampMs } = soundSettings(spec);
  if (sound.kind === 'cues') {
    const output = `sound:${spec.address.split(/[\\/]/).at(-1)},ramp=${rampMs}`;
    return {
      output,
      files: cuesOf(sound)
        .map(({ sha256 }) => sha256)
        .join(),
    };
  }
  const pitch = sound.kind === 'tone' ? `,hz=${sound.frequencyHz}` : '';
  return { output: `sound:${sound.kind},ms=${sound.lengthMs}${pitch},ramp=${rampMs}` };
}

/** @param outputs As `--output` takes them. */
export function stimulusOf(outputs: readonly string[]): Stimulus {
  const parts = outputs.map(partOf);
  const files = parts.flatMap((part) => part.files ?? []);
  return {
    outputs: parts.map(({ output }) => output).sort(),
    sha256: files.length > 0 ? hash('sha256', files.join()) : null,
  };
}

export const describeStimulus = ({ outputs }: Stimulus): string => listed(outputs) || 'no output';

/**
 * What a visit in this bed must have. The sound is the whole trial's, and the other outputs are each bed's own. What
 * no night has locked yet is taken from `given`.
 */
export function lockedStimulus({ stimuli }: Trial, bed: string, given: Stimulus): Stimulus {
  const latest = stimuli.at(-1)?.stimulus ?? given;
  const ofBed = stimuli.findLast((locked) => locked.bed === bed)?.stimulus ?? given;
  const outputs = [...latest.outputs.filter(isSound), ...ofBed.outputs.filter((output) => !isSound(output))];
  return { outputs: outputs.sort(), sha256: latest.sha256 };
}

/** Null if it is the one that was locked. */
export function stimulusChange(trial: Trial, bed: string, given: Stimulus): string | null {
  const locked = lockedStimulus(trial, bed, given);
  if (isDeepStrictEqual(locked, given)) return null;
  return isDeepStrictEqual(locked.outputs, given.outputs)
    ? "The files of the trial's sound have changed."
    : `The trial's stimulus is ${describeStimulus(locked)}, and this night would have ${describeStimulus(given)}.`;
}

/** Whether it has nothing that the other lacks. */
export function isPartOf(part: Stimulus, whole: Stimulus): boolean {
  return part.outputs.every(
    (output) => whole.outputs.includes(output) && (!isSound(output) || part.sha256 === whole.sha256),
  );
}
