/** Where an emergency unblinding is logged while the lab's disk takes nothing, and from where the ledger takes it in. */
import { appendFileSync, mkdirSync, readFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { type Entry, entrySchema } from './entries.js';
import { type Trial, logOf } from './state.js';

const placesFor = (studyId: string): string[] =>
  [homedir(), tmpdir()].map((root) => join(root, 'sigmaloop-rescued', `emergencies-${studyId}.jsonl`));

/** Gives the file, or null if no disk takes it. */
export function logElsewhere(studyId: string, entry: Entry): string | null {
  for (const path of placesFor(studyId)) {
    try {
      mkdirSync(dirname(path), { recursive: true });
      appendFileSync(path, `\n${JSON.stringify(entry)}\n`, { flush: true });
      return path;
    } catch {
      // The next place is likely to be on another disk.
    }
  }
  return null;
}

function attempt<Result>(work: () => Result): Result | null {
  try {
    return work();
  } catch {
    return null;
  }
}

/** Those that the ledger lacks. */
export function entriesElsewhere(trial: Trial): Entry[] {
  const known = new Set(logOf(trial, 'emergency').map(({ entry }) => entry.utc));
  return (trial.allocation ? placesFor(trial.allocation.studyId) : [])
    .flatMap((path) => attempt(() => readFileSync(path, 'utf8'))?.split('\n') ?? [])
    .flatMap((line) => entrySchema.safeParse(attempt((): unknown => JSON.parse(line))).data ?? [])
    .filter(({ type, utc }) => type === 'emergency' && !known.has(utc));
}
