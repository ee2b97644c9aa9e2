/** How far a night has come, as its archive and the ledger tell. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { About } from '../archive/about.js';
import { isBeingWritten } from '../archive/claim.js';
import { ABOUT_FILE } from '../archive/files.js';
import { InputError } from '../core/errors.js';
import { parseJson } from '../formats/json.js';
import { readText } from '../formats/text.js';
import type { Night, Trial } from './ledger/state.js';
import { archiveOf, idOf, titleOf } from './nights.js';
import { personCalled } from './subjects.js';

/** `left` is a night that was cut off and will not be resumed. */
export type NightState = 'planned' | 'running' | 'cut-off' | 'left' | 'ended' | 'damaged';

interface Progress {
  state: NightState;
  startTime: string | null;
}

export const OVER = ['ended', 'left', 'damaged'] as const;

/** Unchecked, since the start page asks this of every night every few seconds. Null if it cannot be read. */
export function glanceAt(archive: string): Partial<About> | null {
  const path = join(archive, ABOUT_FILE);
  try {
    return Object(parseJson(readText(path), path)) as Partial<About>;
  } catch {
    return null;
  }
}

function progressOf({ lab }: Trial, night: Night): Progress {
  const archive = archiveOf(lab, night);
  if (!existsSync(join(archive, ABOUT_FILE)))
    return { state: isBeingWritten(archive) ? 'running' : night.began ? 'damaged' : 'planned', startTime: null };
  const about = glanceAt(archive);
  if (!about) return { state: 'damaged', startTime: null };
  const { end, startTime = null } = about;
  // A night that the system ended at a restart is closed in good order, but is not over.
  if (end && !end.interrupted) return { state: 'ended', startTime };
  if (isBeingWritten(archive)) return { state: 'running', startTime };
  return { state: night.record.leftCutOff ? 'left' : 'cut-off', startTime };
}

export const stateOf = (trial: Trial, night: Night): NightState => progressOf(trial, night).state;

export const runningNights = (trial: Trial): Night[] =>
  [...trial.nights.values()].filter((night) => isBeingWritten(archiveOf(trial.lab, night)));

/** Why a night of the trial is not in the study, or is not to take place. */
export interface Standing {
  readonly kind: 'excluded' | 'missed' | 'withdrawn';
  readonly reason: string;
}

export function standingOf({ people }: Trial, { kind, subject, out, began }: Night): Standing | null {
  if (out) return { kind: out.type, reason: out.reason };
  const isCounted = subject !== null && (kind === 'visit' || kind === 'adaptation');
  const withdrawn = isCounted ? personCalled(people, subject)?.withdrawn : null;
  return withdrawn && !(began && withdrawn.keepNights) ? { kind: 'withdrawn', reason: withdrawn.reason } : null;
}

/** A night as the pages and the library list it. */
export interface ListedNight extends Readonly<Pick<Night, 'kind' | 'subject' | 'visit' | 'bed'>>, Progress {
  readonly id: string;
  readonly title: string;
  readonly archive: string;
  readonly standing: Standing | null;
}

export function listedNight(trial: Trial, night: Night): ListedNight {
  const { kind, subject, visit, bed } = night;
  const names = { id: idOf(night), title: titleOf(night), archive: archiveOf(trial.lab, night) };
  return { ...names, kind, subject, visit, bed, ...progressOf(trial, night), standing: standingOf(trial, night) };
}

export function requireState(trial: Trial, night: Night, ...wanted: NightState[]): void {
  const state = stateOf(trial, night);
  if (wanted.includes(state)) return;
  const words = {
    planned: 'has not begun',
    running: 'is being recorded',
    'cut-off': 'was cut off',
    left: 'was left as it was cut off',
    ended: 'has ended',
    damaged: 'has no archive.json that can be read',
  };
  const remedy = 'See what is due on the start page, or with "sigmaloop trial status".';
  throw new InputError(titleOf(night), `this night ${words[state]}`, remedy);
}
