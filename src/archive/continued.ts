/**
 * A folder that is moved during its night keeps only the night's beginning. The program does not know where the folder
 * went, but still has its lock file open, and so writes into that file where the whole night is.
 */
import { readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { ABOUT_FILE } from './files.js';
import { lockFiles } from './holder.js';

const pointerSchema = z.object({
  continuedAt: z.string(),
  /** No file that was left behind is longer than this. The whole night outgrows it, which makes the pointer void. */
  mostBytes: z.record(z.string().regex(/^\w+\.\w+$/), z.number()),
});

export type Pointer = z.infer<typeof pointerSchema>;

const aboutSchema = z.object({ startTime: z.string().nullable(), end: z.unknown() });

function readJson<Content>(path: string, schema: z.ZodType<Content>): Content | null {
  try {
    return schema.parse(JSON.parse(readFileSync(path, 'utf8')));
  } catch {
    return null;
  }
}

const aboutIn = (folder: string): z.infer<typeof aboutSchema> | null => readJson(join(folder, ABOUT_FILE), aboutSchema);

function pointerIn(folder: string): string | null {
  if (aboutIn(folder)?.end !== null) return null;
  const holds = ({ mostBytes }: Pointer): boolean =>
    Object.entries(mostBytes).every(
      ([name, bytes]) => (statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0) <= bytes,
    );
  const pointers = lockFiles(folder).flatMap((file) => readJson(file, pointerSchema) ?? []);
  return pointers.find(holds)?.continuedAt ?? null;
}

function isSameNight(folder: string, other: string): boolean {
  return aboutIn(other)?.startTime === aboutIn(folder)?.startTime;
}

/**
 * Where the whole night was written, if this folder was moved while its night ran; null for any other folder. The
 * whole night may have been moved since, and this very folder may even have taken its place.
 */
export function continuedAt(folder: string): string | null {
  const visited = [resolve(folder)];
  let whole = pointerIn(folder);
  // A night that was resumed and moved again could no longer reach the folders that it had left before.
  while (whole !== null && !visited.includes(whole) && isSameNight(folder, whole)) {
    visited.push(whole);
    const next = pointerIn(whole);
    if (next === null) break;
    whole = next;
  }
  return whole;
}

/** What is wrong with such a folder and what to do, in the parts of an `InputError`. */
export function explainMove(folder: string, whole: string): [problem: string, remedy: string] {
  const isThere = isSameNight(folder, whole) && pointerIn(whole) === null;
  return [
    'this folder was moved while its night ran, and holds only the beginning',
    isThere
      ? `The whole night is in ${whole}.`
      : `The whole night was written to ${whole}, and has been moved or deleted since. Look for it.`,
  ];
}

export function movedWarning(folder: string, whole: string): string {
  return `${folder}: ${explainMove(folder, whole).join('. ')}`;
}
