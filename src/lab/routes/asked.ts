/** What most of the lab's routes are given: who asks, and about which night. */
import { z } from 'zod';
import { signerName } from '../../trial/ledger/entries.js';
import { type NightDraft, ofNight, readTrial, record } from '../../trial/ledger/ledger.js';
import type { Night, Trial } from '../../trial/ledger/state.js';
import { findNight } from '../../trial/nights.js';
import { type NightState, requireState } from '../../trial/progress.js';

/** The pages have no accounts, so a name is whatever its owner typed. */
export const signed = z.object({ by: signerName.default("the lab's pages") });
export const named = signed.extend({ id: z.string() });

export interface Asked {
  readonly trial: Trial;
  readonly night: Night;
}

/** The night with this `id`, if it is in one of these states. */
export function namedNight(lab: string, { id }: { id: string }, ...states: NightState[]): Asked {
  const trial = readTrial(lab);
  const night = findNight(trial, id);
  if (states.length > 0) requireState(trial, night, ...states);
  return { trial, night };
}

export function enter(lab: string, { id, by }: z.infer<typeof named>, ...drafts: NightDraft[]): void {
  record(lab, { by }, (trial) => ofNight(trial, findNight(trial, id), ...drafts));
}
