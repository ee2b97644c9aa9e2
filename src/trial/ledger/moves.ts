/** Moves archives, with their scorings, to where the ledger is about to say they lie. None is ever deleted. */
import { existsSync, readdirSync, rmdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../../core/errors.js';
import { renameError, renamePatiently } from '../../core/replace-file.js';
import { scoringFolder } from '../../scoring/place.js';
import { makeFolder } from '../folder.js';
import { archiveOf } from '../nights.js';
import type { Night, Trial } from './state.js';

export interface Move {
  readonly night: Night;
  readonly from: string;
  readonly to: string;
}

type Rename = readonly [from: string, to: string];

/** @param change Folds entries into the trial. */
export function movesOf(trial: Trial, change: () => unknown): Move[] {
  const before = trial.slept.map((night) => ({ night, from: archiveOf(trial.lab, night) }));
  change();
  return before
    .map((move) => ({ ...move, to: archiveOf(trial.lab, move.night) }))
    .filter(({ from, to }) => from !== to);
}

function removeIfEmpty(folder: string): void {
  if (existsSync(folder) && readdirSync(folder).length === 0) rmdirSync(folder);
}

/** If a move or `then` fails, all is put back. */
export function withMoves(archives: readonly Move[], then: () => void): void {
  const moves = archives
    .flatMap(({ from, to }): Rename[] => [
      [from, to],
      [scoringFolder(from), scoringFolder(to)],
    ])
    .filter(([from]) => existsSync(from));
  const done: Rename[] = [];
  const move = (from: string, to: string): void => {
    // A night that failed to start leaves an empty folder.
    removeIfEmpty(to);
    if (existsSync(to)) throw new InputError(to, 'this folder is in the way', 'Move it out of the lab, and try again.');
    makeFolder(dirname(to));
    try {
      renamePatiently(from, to);
    } catch (error) {
      throw renameError(from, error);
    }
    done.push([from, to]);
  };
  try {
    // All step aside first, since two nights may change places.
    for (const [from] of moves) move(from, `${from}.moving`);
    for (const [from, to] of moves) move(`${from}.moving`, to);
    then();
  } catch (error) {
    for (const [from, to] of done.reverse()) renamePatiently(to, from);
    throw error;
  }
  for (const { from } of archives) removeIfEmpty(dirname(from));
}
