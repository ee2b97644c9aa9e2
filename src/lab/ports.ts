/** The system may deal the ports' names anew each evening, so a set-up knows each by the identity of its USB device. */
import { FollowedPort } from '../../device/serial/followed-port.js';
import { BOXES } from '../../device/stimulators/boxes.js';
import { OutputSpec } from '../../device/stimulators/spec.js';
import { InputError } from '../core/errors.js';
import type { AmplifierSetup, Setup } from './setup.js';

function portOfOutput(output: string): string | undefined {
  const { kind, address } = new OutputSpec(output);
  return BOXES.has(kind) ? address : undefined;
}

const portOfAmplifier = (amplifier: AmplifierSetup): string | undefined =>
  amplifier.source === 'sim' ? undefined : amplifier.device;

export const portsOf = ({ amplifier, outputs }: Setup): string[] =>
  [portOfAmplifier(amplifier), ...outputs.map(portOfOutput)].filter((name) => name !== undefined);

/** For saving. A port that has no device now keeps the identity that it had. */
export async function withIdentities(setup: Setup, saved: Setup | null): Promise<Setup> {
  const portIdentities: Record<string, string> = {};
  for (const name of portsOf(setup)) {
    const port = new FollowedPort(name);
    await port.find();
    const identity = port.identity || saved?.portIdentities[name];
    if (identity) portIdentities[name] = identity;
  }
  return { ...setup, portIdentities };
}

async function presentName({ portIdentities }: Setup, name: string): Promise<string> {
  try {
    return await new FollowedPort(name, portIdentities[name] ?? '').find();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.subject, error.problem, `${error.remedy} If it was replaced, save the set-up again.`);
  }
}

/** These throw if a device is not plugged in, since another one may have its port's name. */
export async function presentAmplifier(setup: Setup): Promise<AmplifierSetup> {
  const name = portOfAmplifier(setup.amplifier);
  return name === undefined
    ? setup.amplifier
    : ({ ...setup.amplifier, device: await presentName(setup, name) } as AmplifierSetup);
}

export function presentOutputs(setup: Setup): Promise<string[]> {
  return Promise.all(
    setup.outputs.map(async (output) => {
      const name = portOfOutput(output);
      return name === undefined ? output : output.replace(name, await presentName(setup, name));
    }),
  );
}
