/** Has a night's outputs play its protocol's sound, or refuses the night. No message here names that sound. */
import { InputError } from '../core/errors.js';
import { optionName } from '../core/option-name.js';
import type { SoundPlan, Stimulator } from '../core/stimulator.js';

const makesSound = (output: Stimulator): boolean =>
  output.doseOf !== undefined || output.card !== undefined || output.level !== undefined;

function checkOutputs(outputs: readonly Stimulator[], live: boolean): void {
  const unable = outputs.find((output) => makesSound(output) && output.followPlan === undefined);
  if (unable) {
    const problem = "it has a sound of its own, and cannot play the protocol's";
    throw new InputError(`Output ${unable.name}`, problem, 'Open the sound with openStimulator.');
  }
  if (outputs.some(makesSound) || (outputs.length === 0 && !live)) return;
  const remedy = `Add a sound output with the sleeper's card and level${live ? '' : ', or give no outputs'}.`;
  throw new InputError(optionName('outputs', '--output'), "there is none that can play the protocol's sound", remedy);
}

export async function planSound(outputs: readonly Stimulator[], plan: SoundPlan, live: boolean): Promise<void> {
  if (plan.sound !== undefined) checkOutputs(outputs, live);
  for (const output of outputs) await output.followPlan?.(plan);
}
