/** People's IDs. */
import { InputError } from '../core/errors.js';

export const MAX_SUBJECTS = 2000;

/** Names that Windows keeps for devices, and words that a study table reads as missing. */
const RESERVED = /^(con|prn|aux|nul|com\d|lpt\d|na|nan|null|none)$/i;
/** Hindi and Thai write their vowels as marks, and Persian joins letters with U+200C and U+200D. */
const PLAIN = /^[\p{L}\p{N}](?:(?:[\p{L}\p{M}\p{N}._-]|\u200C|\u200D){0,38}[\p{L}\p{M}\p{N}])?$/u;

/** It names a folder on any system and a row of a table, so it keeps to what both take. */
export function checkName(name: string, noun: string, example: string): void {
  const plain = PLAIN.test(name);
  if (plain && !RESERVED.test(name.split('.')[0])) return;
  throw new InputError(
    `${noun} "${name.slice(0, 60)}"`,
    plain ? 'this has a meaning of its own to Windows or in tables' : 'this cannot name a folder',
    `Use up to 40 letters and digits, with - _ or . between them, such as ${example}.`,
  );
}

export const checkSubjectId = (id: string): void => checkName(id, 'subject', 'P01');

/** Windows and macOS take `p01` and `P01` for one folder. */
const spelling = (id: string): string => id.normalize().toLowerCase();

export const sameSubject = (a: string, b: string): boolean => spelling(a) === spelling(b);

/** A spreadsheet turns `01` into `1`, and people write `P1` for `P01`. */
export const looseKey = (id: string): string => spelling(id).replace(/(?<!\d)0+(?=\d)/g, '');

/** An earlier release may have enrolled both `01` and `1`, so the spelling counts first. */
export function personCalled<Known extends { readonly subject: string }>(
  people: readonly Known[],
  id: string,
): Known | null {
  const exact = people.find(({ subject }) => subject === id) ?? people.find(({ subject }) => sameSubject(subject, id));
  if (exact) return exact;
  const alike = people.filter(({ subject }) => looseKey(subject) === looseKey(id));
  return alike.length === 1 ? alike[0] : null;
}

export function checkSubjects(ids: readonly string[]): void {
  if (ids.length === 0 || ids.length > MAX_SUBJECTS)
    throw new InputError('subjects', `there are ${ids.length}`, `Name from 1 to ${MAX_SUBJECTS} people.`);
  const seen = new Set<string>();
  for (const id of ids) {
    checkSubjectId(id);
    if (seen.has(looseKey(id))) {
      const problem = 'this ID stands twice, whatever its letter case and leading zeros';
      throw new InputError(`subject "${id}"`, problem, 'Name each person once.');
    }
    seen.add(looseKey(id));
  }
}
