/** A lab's folder: where its files lie, and how they are read and written. docs/lab.md describes each. */
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { z } from 'zod';
import { labClock } from '../core/clock.js';
import { InputError, codeOf, fileError } from '../core/errors.js';
import { replaceFile } from '../core/replace-file.js';
import { parseJson, refuseNewerFormat, validate } from '../formats/json.js';
import { readText } from '../formats/text.js';

const FORMAT_VERSION = 1;
export const formatVersion = z.literal(FORMAT_VERSION).default(FORMAT_VERSION);

/** The lab's clock, in ISO 8601 without a zone. */
export const labTime = z.iso.datetime({ local: true });
export const now = (moment?: Date): string => labClock(moment).toISOString().slice(0, 19);

/** A time as a name that every system takes, such as `2026-12-17_23-05-00`. */
export const timeAsName = (moment?: Date): string => now(moment).replace('T', '_').replaceAll(':', '-');

export function makeFolder(path: string, mode?: number): void {
  try {
    mkdirSync(path, { recursive: true, mode });
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw fileError(path, error);
    throw new InputError(path, 'this is a file, where the lab needs a folder', 'Name a folder.');
  }
}

/** Makes the folder if it is new, with the places into which people copy files. Gives its whole path. */
export function makeLab(path: string): string {
  for (const name of ['.', 'protocols', 'sounds', 'models']) makeFolder(join(path, name));
  return resolve(path);
}

/** What a folder holds that fits the pattern, in order. A folder that is not there holds nothing. */
export function namesIn(folder: string, pattern: RegExp): string[] {
  return existsSync(folder)
    ? readdirSync(folder)
        .filter((name) => pattern.test(name))
        .sort()
    : [];
}

/** Null if there is no such file. */
export function readStored<Stored>(path: string, schema: z.ZodType<Stored>): Stored | null {
  if (!existsSync(path)) return null;
  const json = parseJson(readText(path), path);
  refuseNewerFormat(json, FORMAT_VERSION, path);
  return validate(schema, json, path, 'Mend it, or restore it from a backup; docs/lab.md describes its fields.');
}

/** For a file that is made again at need, so that a damaged one is as good as none. */
export function readIfSound<Stored>(path: string, schema: z.ZodType<Stored>): Stored | null {
  try {
    return readStored(path, schema);
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

export function writeStored(path: string, value: object): void {
  makeFolder(dirname(path));
  replaceFile(path, `${JSON.stringify({ formatVersion: FORMAT_VERSION, ...value }, null, 2)}\n`);
}
