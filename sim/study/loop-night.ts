/** A trial's night: the real loop runs on a simulated sleeper, who answers to its stimuli. */
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createSession } from '../../src/night/create.js';
import type { ProtocolInput } from '../../src/protocol/schema.js';
import type { SimulatorOptions } from '../settings.js';
import { createSimulator } from '../simulator.js';
import { TRUTH_FILES } from '../truth-files.js';

/** Writes the archive `out`, in place of an earlier one, and the night's truth beside it. */
export async function writeLoopNight(
  out: string,
  sleeper: SimulatorOptions,
  protocol: ProtocolInput,
  hears: boolean,
): Promise<void> {
  if (existsSync(join(out, 'archive.json'))) rmSync(out, { recursive: true });
  const simulator = createSimulator(sleeper);
  const source = hears ? simulator : { ...simulator, stimulate: () => undefined };
  const night = await createSession({
    source,
    out,
    protocol: { ...protocol, seed: sleeper.seed },
    arm: true,
    speed: 'max',
  });
  await night.run();
  for (const [ending, text] of Object.entries(TRUTH_FILES)) writeFileSync(`${out}.${ending}`, text(simulator.truth));
}
