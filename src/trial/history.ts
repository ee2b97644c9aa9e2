/** trial.json, beside an unblinded study's table: what was planned and what happened, for the study's report. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { replaceFile } from '../core/replace-file.js';
import { parseJson, refuseNewerFormat, validate } from '../formats/json.js';
import { readText } from '../formats/text.js';
import { protocolSchema } from '../protocol/schema.js';
import { GUESSERS, SEVERITIES } from './questions.js';
import { DESIGNS } from './schedule.js';

const FILE = 'trial.json';
const FORMAT_VERSION = 1;

/**
 * What became of a visit's night. One that was `set-aside` is followed by its repeat, as another night of that visit.
 * `withdrawn` went with its sleeper, recorded or not; `unreadable` was recorded but cannot be opened; `due` has not
 * been slept, and nobody has said why.
 */
export const FATES = ['analysed', 'excluded', 'set-aside', 'missed', 'withdrawn', 'unreadable', 'due'] as const;

/** When, by whom and why. The reason is empty where none was asked for. */
const signed = { utc: z.string(), by: z.string(), reason: z.string() };
/** Null for what concerns the whole trial, or all of a person's visits. */
const about = { subject: z.string().nullable(), visit: z.int().nullable() };

const nightSchema = z.object({
  subject: z.string(),
  visit: z.int(),
  /** Its place in the order slept, as in study.tsv; null if it has none there. */
  night: z.int().nullable(),
  /** The one that was run; for a night that never began, the one that was planned. */
  condition: z.string(),
  fate: z.enum(FATES),
  reason: z.string(),
  /** Whether somebody slept it, whatever became of it. */
  received: z.boolean(),
  /** Null unless its archive was opened. */
  dose: z.object({ stimuli: z.int(), shams: z.int(), undelivered: z.int(), levelsDb: z.array(z.number()) }).nullable(),
  /** Each is a condition's name, or `NO_GUESS`. */
  guesses: z.partialRecord(z.enum(GUESSERS), z.string()),
  /** Those whose scoring counts: one, or the two of a consensus. With none it is staged automatically. */
  scorers: z.array(z.string()),
  /** If it has a row in study.tsv: its outcomes and strata as they were written, and the hashes of its files. */
  row: z.object({ cells: z.record(z.string(), z.string()), archive: z.string(), scorings: z.string() }).optional(),
});

const historySchema = z.object({
  formatVersion: z.literal(FORMAT_VERSION),
  studyId: z.string(),
  design: z.enum(DESIGNS),
  visitCount: z.int(),
  /** The sizes, in people, from which each block of the schedule was drawn. */
  blockSizes: z.array(z.int()),
  /** Each factor by which the schedule was stratified, with its levels. */
  strata: z.record(z.string(), z.array(z.string())),
  conditions: z.array(z.object({ name: z.string(), protocol: protocolSchema })),
  /**
   * The outputs, as `--output` names them but without port, card or level: first as they were locked, and then after
   * each amendment. It is empty if no night was run from the ledger.
   */
  stimuli: z.array(z.object({ ...signed, outputs: z.array(z.string()) })),
  people: z.array(
    z.object({
      subject: z.string(),
      /** The condition that was allocated to each visit. */
      sequence: z.array(z.string()),
      withdrawn: z.object(signed).nullable(),
    }),
  ),
  /** At least one for each visit of each person. */
  nights: z.array(nightSchema),
  /** Each departure from the plan, in a sentence that names neither the person nor the visit. */
  deviations: z.array(z.object({ ...about, text: z.string() })),
  adverseEvents: z.array(
    z.object({
      ...about,
      utc: z.string(),
      by: z.string(),
      /** That of its night, if it has one. */
      condition: z.string().nullable(),
      severity: z.enum(SEVERITIES),
      serious: z.boolean(),
      text: z.string(),
    }),
  ),
  /** When the data were first frozen, and when the study was first unblinded, which freezes them at the latest. */
  frozenUtc: z.string(),
  unblindedUtc: z.string(),
  /** What has changed since they were frozen. A change that was found on the disk has no time, and is by nobody. */
  lateChanges: z.array(
    z.object({ ...about, ...signed, utc: z.string().nullable(), text: z.string(), afterUnblinding: z.boolean() }),
  ),
  /** How far the ledger went, by which a copy of it can be checked. */
  ledger: z.object({ entries: z.int(), hash: z.string() }),
});

export type TrialHistory = Omit<z.infer<typeof historySchema>, 'formatVersion'>;
export type HistoryNight = z.infer<typeof nightSchema>;

export function saveHistory(folder: string, history: TrialHistory): void {
  replaceFile(join(folder, FILE), `${JSON.stringify({ formatVersion: FORMAT_VERSION, ...history }, null, 2)}\n`);
}

/** Null if the folder has none. */
export function loadHistory(folder: string): TrialHistory | null {
  const path = join(folder, FILE);
  if (!existsSync(path)) return null;
  const json = parseJson(readText(path), path);
  refuseNewerFormat(json, FORMAT_VERSION, path);
  return validate(historySchema, json, path, 'Unblind the trial again, into a new folder.');
}
