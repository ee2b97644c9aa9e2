import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { InputError, fileError } from '../core/errors.js';
import { parseJson, refuseNewerFormat, validate } from '../formats/json.js';
import { readText } from '../formats/text.js';
import { type About, type ConcealedVisit, FORMAT_VERSION, aboutSchema } from './about.js';
import { continuedAt } from './continued.js';
import { EVENTS } from './event-table.js';
import { ABOUT_FILE } from './files.js';
import type { TableFormat } from './table-format.js';
import { type ArchivedEvent, GAPS, type GapRow, STATES, type StateRow } from './tables.js';

/** A night's folder, without its EEG. */
export interface Archive {
  readonly path: string;
  readonly about: About;
  /** Set when nothing here tells the condition: triggers have the type `trigger` and no target, and states no phase. */
  readonly concealed?: ConcealedVisit;
  /** Set when this folder was moved during its night, and holds only the beginning: where the whole was written. */
  readonly continuedAt?: string;
  readonly states: readonly StateRow[];
  /** In order of onset. Commands of one sample keep the order in which they were given. */
  readonly events: readonly ArchivedEvent[];
  readonly gaps: readonly GapRow[];
}

const RESTORE = 'Restore it from a backup. The EEG in eeg.bdf can still be opened by itself.';

const STAND_IN_PROTOCOL = { name: 'concealed', blinded: true, seed: 0 };

export function readAbout(folder: string): About {
  const path = join(folder, ABOUT_FILE);
  if (!existsSync(path)) {
    throw new InputError(
      folder,
      `this is not an archive: there is no ${ABOUT_FILE} in it`,
      'Name the folder that monitor or replay wrote.',
    );
  }
  const json = parseJson(readText(path), path);
  refuseNewerFormat(json, FORMAT_VERSION, path);
  if (!(json instanceof Object && 'concealed' in json)) return validate(aboutSchema, json, path, RESTORE);
  const about = validate(aboutSchema, { ...json, protocol: STAND_IN_PROTOCOL }, path, RESTORE);
  return { ...about, protocol: { ...about.protocol, targets: [] } };
}

/** A crash may leave half a line at the end, and a power cut zeros after it. Both are passed over. */
async function readRows<Row>(folder: string, table: TableFormat<Row>): Promise<Row[]> {
  const path = join(folder, table.file);
  const bytes = await readFile(path).catch((error: unknown) => {
    throw fileError(path, error);
  });
  const rows: Row[] = [];
  try {
    const whole = bytes.subarray(0, bytes.lastIndexOf('\n') + 1);
    const records = parse<Record<string, string>>(whole, {
      delimiter: '\t',
      columns: true,
      bom: true,
      skip_empty_lines: true,
    });
    for (const record of records) {
      rows.push(table.parse.parse(Object.fromEntries(Object.entries(record).filter(([, cell]) => cell !== 'n/a'))));
    }
  } catch (error) {
    const line = (error as { lines?: number }).lines ?? rows.length + 2;
    throw new InputError(path, `line ${line} is damaged`, RESTORE);
  }
  return rows;
}

/** Opens an archive as it is: whole, cut off by a crash, or still being written. Nothing in it is changed. */
export async function readArchive(path: string): Promise<Archive> {
  const about = readAbout(path);
  const [states, events, gaps] = await Promise.all([
    readRows(path, STATES),
    readRows(path, EVENTS),
    readRows(path, GAPS),
  ]);
  events.sort((a, b) => a.onsetSeconds - b.onsetSeconds);
  return { path, about, concealed: about.concealed, continuedAt: continuedAt(path) ?? undefined, states, events, gaps };
}
