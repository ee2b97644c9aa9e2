/** The amplifiers, ports and sound cards that this computer has, for the set-up page. */
import { relays } from '../../device/brainflow/boards.js';
import type { ListedCard } from '../../device/stimulators/sound/cards.js';
import { type Survey, surveyDevices } from '../../device/survey.js';
import { InputError } from '../core/errors.js';
import type { Setup } from './setup.js';

export interface FoundDevices {
  readonly ports: Survey['ports'];
  /** `missing` says how to get the library. */
  readonly brainflow: { readonly boards: readonly { id: number; name: string }[]; readonly missing: string | null };
  readonly lsl: { readonly streams: readonly string[] | null; readonly missing: string | null };
  readonly sound: { readonly cards: readonly ListedCard[]; readonly missing: string | null };
}

/** The network is asked for LSL streams only if `streams` is set. */
export async function findDevices(setup: Setup | null, streams: boolean): Promise<FoundDevices> {
  const amplifier = setup?.amplifier;
  const library = amplifier?.source === 'sim' ? undefined : amplifier?.library;
  const { ports, brainflow, lsl, soundCards } = await surveyDevices({ library, streams });
  const amplifiers = brainflow instanceof InputError ? [] : brainflow.boards.filter((board) => !relays(board));
  const missing = (found: unknown): string | null => (found instanceof InputError ? found.message : null);
  return {
    ports,
    brainflow: { boards: amplifiers.map(({ id, name }) => ({ id, name })), missing: missing(brainflow) },
    lsl: {
      streams: lsl instanceof InputError ? null : (lsl.streams?.map(({ name }) => name) ?? null),
      missing: missing(lsl),
    },
    sound: { cards: soundCards instanceof InputError ? [] : soundCards, missing: missing(soundCards) },
  };
}
