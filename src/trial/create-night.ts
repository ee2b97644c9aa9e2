import { InputError } from '../core/errors.js';
import { createSession } from '../night/create.js';
import type { OwnedNight } from '../night/night.js';
import type { NightOptions } from '../night/options.js';
import { admitResume, labNightAt } from './admission.js';
import { hindranceToStart } from './hindrances.js';
import { titleOf } from './nights.js';

/**
 * A night that is ready to run. One whose folder is a place in a lab is held to that lab's rules.
 *
 * @example await (await createNight({ source: await openInput('night.edf'), out: 'replayed', speed: 'max' })).run()
 */
export async function createNight(options: NightOptions): Promise<OwnedNight> {
  const { trial, night } = labNightAt(options.out) ?? {};
  if (!trial || !night) return createSession(options);
  if (!options.resume) {
    const hindrance = hindranceToStart(trial, night, { bed: null, stimulus: null, beside: [] });
    if (hindrance !== null) throw new InputError(titleOf(night), 'it cannot start', hindrance);
    return createSession(options);
  }
  const admitted = admitResume(trial, night, null, {});
  const session = await createSession(options);
  try {
    admitted.enter((text) => session.warn(text));
  } catch (error) {
    await session.abandon();
    throw error;
  }
  return session;
}
