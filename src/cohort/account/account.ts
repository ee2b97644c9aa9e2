/** A trial's record, held against what this run analysed. */
import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { type TrialHistory, loadHistory } from '../../trial/history.js';
import type { NightOutcome } from '../nights/run.js';
import type { Design } from '../statistics/design.js';
import { type Dose, type Guesses, type Harms, dosesOf, guessesOf, harmsOf } from './by-condition.js';
import { editsSinceUnblinding } from './edits.js';
import { type AddedNight, type TrialNight, fatesOf } from './fates.js';
import { type Flow, flowOf } from './flow.js';

export interface TrialAccount {
  /** Its late changes include those that this run has found. */
  readonly history: TrialHistory;
  /** Those of the history, with their fates in this run. */
  readonly nights: readonly TrialNight[];
  readonly added: readonly AddedNight[];
  readonly flow: Flow;
  readonly doses: readonly Dose[];
  readonly harms: readonly Harms[];
  readonly guesses: readonly Guesses[];
}

/** A BIDS folder has none, whatever lies beside it. */
export function historyBeside(studyPath: string): TrialHistory | null {
  return statSync(studyPath).isFile() ? loadHistory(dirname(studyPath)) : null;
}

export function accountOf(history: TrialHistory, rows: readonly NightOutcome[], design: Design): TrialAccount {
  const { nights, added, matched } = fatesOf(history, rows, design);
  return {
    history: { ...history, lateChanges: [...history.lateChanges, ...editsSinceUnblinding(matched)] },
    nights,
    added,
    flow: flowOf(history, nights, added, design),
    doses: dosesOf(history, nights),
    harms: harmsOf(history, nights),
    guesses: guessesOf(history, nights),
  };
}
