/** How a trial stands, for the keeper's page, the terminal and the library. None of it tells a condition. */
import { sealedEndpoint } from '../cohort/sealing.js';
import { type Allocation, openPartOf } from '../trial/allocate.js';
import { type Deviation, deviationsOf } from '../trial/deviations.js';
import { type LateChange, concerning, isLate, lateChangesOf } from '../trial/late-changes.js';
import type { EntryType } from '../trial/ledger/entries.js';
import { readTrial } from '../trial/ledger/ledger.js';
import type { Night, Trial } from '../trial/ledger/state.js';
import { archiveOf, idOf, isOfTrial, listNights } from '../trial/nights.js';
import { allocationOf } from '../trial/places.js';
import { type ListedNight, listedNight } from '../trial/progress.js';
import { type Loose, looseEndsOf } from '../trial/readiness.js';
import { type Check, Sheets } from './sheets.js';

/** An entry of the ledger, in words. */
export interface LedgerLine extends Pick<LateChange, 'subject' | 'visit' | 'by' | 'reason' | 'text'> {
  readonly utc: string;
  readonly type: EntryType;
  /** It changes the study, and came after the data were frozen. */
  readonly isLate: boolean;
}

export interface TrialStatus {
  readonly allocation: Allocation | null;
  /** The visits, and the nights that were set aside or were for adaptation. */
  readonly nights: readonly ListedNight[];
  /** What is unscored, missing or in doubt. */
  readonly looseEnds: readonly Loose[];
  readonly frozenUtc: string | null;
  readonly lateChanges: readonly LateChange[];
  readonly ledger: readonly LedgerLine[];
}

/** @param check Null while the night is being verified. */
export function deviationsIn({ shown }: Trial, { kind, began, record }: Night, check: Check | null): Deviation[] {
  if (!check) return [];
  if (!('findings' in check)) return [{ text: 'The archive cannot be read.', serious: true }];
  const wasShown = shown.some(({ person, visit }) => person === began?.ranAs?.person && visit === began.ranAs.visit);
  return deviationsOf(check.findings, record, wasShown, kind !== 'adaptation');
}

export function ledgerLines({ log }: Trial): LedgerLine[] {
  return log.map((logged) => {
    const { utc, type, by, reason } = logged.entry;
    return { ...concerning(logged), utc, type, by, reason, text: logged.text, isLate: isLate(logged) };
  });
}

/** It begins to verify the nights that have not been, and says whether any is still to come. */
export function statusOf(trial: Trial, sheets: Sheets): TrialStatus & { verifying: boolean } {
  let verifying = false;
  const faultsOf = (night: Night): string[] => {
    const check = sheets.checkOf({ id: idOf(night), archive: archiveOf(trial.lab, night) });
    verifying ||= check === null;
    return deviationsIn(trial, night, check).flatMap(({ text, serious }) => (serious ? text : []));
  };
  const endpoint = trial.allocation && sealedEndpoint(trial.allocation);
  const looseEnds = looseEndsOf(trial, { outcome: endpoint?.isOutcome ? endpoint.measure : null, faultsOf });
  return {
    allocation: openPartOf(trial),
    nights: listNights(trial).flatMap((night) => (isOfTrial(night) ? listedNight(trial, night) : [])),
    looseEnds,
    verifying,
    frozenUtc: trial.frozen?.utc ?? null,
    lateChanges: lateChangesOf(trial),
    ledger: ledgerLines(trial),
  };
}

/** How the trial in a lab's folder stands. Each night is verified once, and again if its archive changes. */
export async function checkTrial(folder: string): Promise<TrialStatus> {
  const trial = readTrial(folder);
  allocationOf(trial);
  const sheets = new Sheets(trial.lab);
  try {
    statusOf(trial, sheets);
    await sheets.settled();
    return statusOf(trial, sheets);
  } finally {
    await sheets.close();
  }
}
