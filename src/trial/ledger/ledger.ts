/** The one way to read a lab's trial, and the one way to add to it. */
import { userInfo } from 'node:os';
import { resolve } from 'node:path';
import { validate } from '../../formats/json.js';
import { now } from '../folder.js';
import { planOf } from '../nights.js';
import { checkEntry } from '../rules.js';
import { earlierEntries } from './earlier.js';
import { entriesElsewhere } from './elsewhere.js';
import { type Draft, type Entry, type Signed, entrySchema } from './entries.js';
import { type Chain, readChain, withLedger } from './file.js';
import { fold } from './fold.js';
import { foundEntries } from './found.js';
import { movesOf, withMoves } from './moves.js';
import { type Night, type Trial, blankTrial } from './state.js';

/** Who does something, and why. */
export interface Grounds {
  /** By default, the computer's user. */
  readonly by?: string;
  readonly reason?: string;
}

/** A container's user may have no name. */
export function loginName(): string {
  try {
    return userInfo().username;
  } catch {
    return 'unknown user';
  }
}

function signature({ by = loginName(), reason = '' }: Grounds): Signed {
  const moment = new Date();
  return { utc: moment.toISOString(), at: now(moment), by: by.trim(), reason: reason.trim() };
}

/** `unwritten` is what the disk knows and the ledger does not yet. It counts at once, and is written with the next entry. */
function trialOf(lab: string, chain: Chain): { trial: Trial; unwritten: Entry[] } {
  const trial = blankTrial(lab, chain.faults);
  for (const entry of chain.entries) fold(trial, entry);
  const unwritten: Entry[] = [];
  const takeIn = (entries: readonly Entry[]): void => {
    for (const entry of entries) {
      fold(trial, entry);
      unwritten.push(entry);
    }
  };
  const own = signature({ by: 'sigmaloop' });
  const isNew = chain.entries.length === 0;
  if (chain.lostCount > 0) takeIn([{ type: 'lines_lost', ...own, count: chain.lostCount }]);
  if (isNew) takeIn(earlierEntries(lab, own));
  takeIn(foundEntries(trial, isNew));
  takeIn(entriesElsewhere(trial));
  return { trial, unwritten };
}

/** It writes nothing. */
export function readTrial(folder: string): Trial {
  const lab = resolve(folder);
  return trialOf(lab, readChain(lab)).trial;
}

/** Signs each, holds it to the rules and folds it into this reading of the trial. It writes nothing. */
export function tryEntries(trial: Trial, grounds: Grounds, drafts: readonly Draft[]): Entry[] {
  return drafts.map((draft) => {
    const entry = validate(entrySchema, { ...draft, ...signature(grounds) }, 'the entry', 'Correct it, and try again.');
    checkEntry(trial, entry);
    fold(trial, entry);
    return entry;
  });
}

/**
 * Adds entries, if the rules allow them all, and moves the archives that they move. Gives the trial as it is then.
 *
 * @param draft Is handed the trial as it is now, which nobody else can change meanwhile.
 */
export function record(folder: string, grounds: Grounds, draft: (trial: Trial) => readonly Draft[]): Trial {
  const lab = resolve(folder);
  return withLedger(lab, (chain, append) => {
    const { trial, unwritten } = trialOf(lab, chain);
    const entries: Entry[] = [];
    const moves = movesOf(trial, () => entries.push(...tryEntries(trial, grounds, draft(trial))));
    if (entries.length > 0) withMoves(moves, () => append([...unwritten, ...entries]));
    return trial;
  });
}

/** An entry of a night, without the night's key. */
export type NightDraft = {
  [Type in Extract<Draft, { night: string }>['type']]: Omit<Draft<Type>, 'night'>;
}[Extract<Draft, { night: string }>['type']];

export function ofNight(trial: Trial, night: Night, ...drafts: NightDraft[]): Draft[] {
  return [...planOf(trial, night), ...drafts.map((draft) => ({ ...draft, night: night.key }))];
}
