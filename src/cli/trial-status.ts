/** How a trial stands, and its ledger, for a terminal. */
import { dayOf, minuteOf } from '../core/clock.js';
import { counted } from '../core/wording.js';
import { tsvTable } from '../formats/tsv.js';
import { type TrialStatus, checkTrial, ledgerLines } from '../lab/check-trial.js';
import { readTrial } from '../trial/ledger/ledger.js';
import { allocationOf } from '../trial/places.js';
import { LOOSE_KINDS } from '../trial/loose-kinds.js';
import { columns, print } from './terminal.js';

function printNights({ allocation, nights, frozenUtc, lateChanges }: TrialStatus): void {
  const frozen =
    frozenUtc && ` Its data were frozen on ${dayOf(frozenUtc)}, with ${counted(lateChanges.length, 'change')} since.`;
  print(
    `Study ${allocation?.studyId} has ${counted(allocation?.subjects.length ?? 0, 'person', 'people')}.${frozen ?? ''}`,
  );
  const rows = nights.map(({ id, state, standing, startTime, bed }) => [
    id,
    state,
    minuteOf(startTime ?? ''),
    bed ?? '',
    standing ? `${standing.kind}: ${standing.reason}` : '',
  ]);
  print(columns([['night', 'state', 'began', 'bed', ''], ...rows], '  '));
}

export async function printStatus(folder: string, flags: { json?: boolean; looseEndsOnly?: boolean }): Promise<void> {
  const status = await checkTrial(folder);
  if (flags.json) return print(JSON.stringify(status, null, 2));
  if (!flags.looseEndsOnly) printNights(status);
  for (const [kind, heading] of LOOSE_KINDS) {
    const lines = status.looseEnds.flatMap((loose) =>
      loose.kind === kind ? `  ${loose.night ? `${loose.night.title}: ` : ''}${loose.text}` : [],
    );
    print(lines.length === 0 ? `${heading}: nothing.` : `${heading}:\n${lines.join('\n')}`);
  }
}

export function printLedger(folder: string): void {
  const trial = readTrial(folder);
  if (trial.log.length === 0) allocationOf(trial);
  const rows = ledgerLines(trial).map(({ utc, by, type, subject, visit, text, reason }) => [
    utc,
    by,
    type,
    subject,
    visit,
    text,
    reason,
  ]);
  print(tsvTable(['utc', 'by', 'type', 'subject', 'visit', 'text', 'reason'], rows).trimEnd());
}
