/** The set-up page's checks of the outputs: that they open, what they send, and how long they take. */
import { openAmplifier } from '../../device/amplifiers/open.js';
import { sendEachCode } from '../../device/stimulators/each-code.js';
import { type Delay, measureDelay } from '../../device/stimulators/latency.js';
import { openStimulator } from '../../device/stimulators/open.js';
import { LEVEL_DB } from '../../device/stimulators/sound/settings.js';
import { InputError } from '../core/errors.js';
import type { Stimulator } from '../core/stimulator.js';
import { findChannel } from '../montage/labels.js';
import { type Setup, isSound, soundAt } from './setup.js';

export interface DelayTrials {
  /** Its place among the set-up's outputs. */
  readonly output: number;
  /** The channel that the output is led into. */
  readonly channel: string;
  readonly count: number;
}

const WITHIN_MS = 600;

const lslLibraryOf = (amplifier: Setup['amplifier']): string | undefined =>
  amplifier.source === 'lsl' ? amplifier.library : undefined;

function openOutput(lab: string, { amplifier }: Setup, spec: string): Promise<Stimulator> {
  const lslLibrary = lslLibraryOf(amplifier);
  return openStimulator(isSound(spec) ? soundAt(lab, spec, LEVEL_DB.usual) : spec, { lslLibrary });
}

/** Sends nothing. */
export async function tryOutputs(lab: string, setup: Setup): Promise<void> {
  for (const spec of setup.outputs) await (await openOutput(lab, setup, spec)).close();
}

export function sendCodes({ amplifier, outputs }: Setup, output: number): ReturnType<typeof sendEachCode> {
  const spec = outputs.at(output);
  if (spec === undefined) throw new InputError('Codes', 'there is no such output', 'Add it first.');
  return sendEachCode(spec, { lslLibrary: lslLibraryOf(amplifier) });
}

export async function measureOutput(lab: string, setup: Setup, trials: DelayTrials): Promise<Delay> {
  const spec = setup.outputs.at(trials.output);
  if (setup.amplifier.source === 'sim' || spec === undefined) {
    throw new InputError('Delay', 'it takes a real amplifier and an output to measure', 'Choose both first.');
  }
  const output = await openOutput(lab, setup, spec);
  try {
    const amplifier = await openAmplifier(setup.amplifier);
    try {
      const channel = findChannel(amplifier.info.channels, trials.channel);
      return await measureDelay({ amplifier, channel, output, count: trials.count, withinMs: WITHIN_MS });
    } finally {
      await amplifier.close();
    }
  } finally {
    await output.close();
  }
}
