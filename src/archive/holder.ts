/**
 * Whether the process that made a lock file still runs. The system's lock on the file answers that. Only for a holder
 * that has none, being of an earlier release or on a disk that cannot lock, do its traces have to.
 */
import { readFileSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { hostname, uptime } from 'node:os';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { codeOf } from '../core/errors.js';
import { isLocked } from '../core/system-lock.js';
import { EEG_FILE } from './files.js';
import { STATES } from './tables.js';

export const LOCK_NAME = /^running\.(\d+)\.lock$/;

export function lockFiles(folder: string): string[] {
  return readdirSync(folder).flatMap((name) => (LOCK_NAME.test(name) ? join(folder, name) : []));
}

/** Earlier releases go by all the fields but the last, and so keep off a night of this one. */
const holderSchema = z.object({
  pid: z.int().positive(),
  host: z.string(),
  /** Tells the process from a later one with its number. Only Linux has it. */
  birth: z.string().nullable(),
  bootMs: z.number(),
  /** A copy of the folder has the file too, but is held by nobody. */
  folder: z.string(),
  folderInode: z.string(),
  systemLock: z.boolean().default(false),
});

type Holder = z.infer<typeof holderSchema>;

/** A `quiet` holder has not written lately, but nothing proves that it is gone. */
export type HolderState = 'running' | 'quiet' | 'gone';

/** A running night writes every second. */
const WRITES_WITHIN_MS = 15_000;
/** One that is starting or resuming has written nothing but its lock file so far. */
const STARTS_WITHIN_MS = 120_000;
const GROWING_FILES = [EEG_FILE, STATES.file];

const inodeOf = (path: string): string => String(statSync(path, { bigint: true }).ino);
const writtenAtMs = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const isWithin = (atMs: number, spanMs: number): boolean => Math.abs(Date.now() - atMs) < spanMs;

/** Null for a process that is gone, or that was killed and only waits for its parent to notice. */
function birthOf(pid: number): string | null {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
    return /[ZX]/.test(fields[0]) ? null : `${boot} ${fields[19]}`;
  } catch {
    return null;
  }
}

/** What this process writes into its lock file. */
export function holderText(folder: string, systemLock: boolean): string {
  const { pid } = process;
  const holder: Holder = {
    pid,
    host: hostname(),
    birth: birthOf(pid),
    bootMs: Math.round(Date.now() - 1000 * uptime()),
    folder: realpathSync(folder),
    folderInode: inodeOf(folder),
    systemLock,
  };
  return `${JSON.stringify(holder)}\n`;
}

/** Null for a file that is being written this moment, that a power cut left empty, or that points to another folder. */
function readHolder(file: string): Holder | null {
  try {
    return holderSchema.parse(JSON.parse(readFileSync(file, 'utf8')));
  } catch {
    return null;
  }
}

/** Some process has this number, though it may be another by now. */
export function isNumberInUse(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** Changes every second while a night is written. */
export function progressMark(folder: string): string {
  return GROWING_FILES.map((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.size).join();
}

function byWriting(file: string, mayBeStarting: boolean): HolderState {
  const lastMs = Math.max(...GROWING_FILES.map((name) => writtenAtMs(join(dirname(file), name))));
  const lockMs = writtenAtMs(file);
  const isStarting = mayBeStarting && lockMs > lastMs && isWithin(lockMs, STARTS_WITHIN_MS);
  return isStarting || isWithin(lastMs, WRITES_WITHIN_MS) ? 'running' : 'quiet';
}

export function holderState(file: string): HolderState {
  let locked: boolean | null;
  try {
    locked = isLocked(file);
  } catch (error) {
    return codeOf(error) === 'ENOENT' ? 'gone' : byWriting(file, false);
  }
  if (locked) return 'running';
  const holder = readHolder(file);
  if (!holder) return locked === null ? byWriting(file, false) : 'gone';
  // Not every shared drive passes a lock on to other computers.
  if (holder.host !== hostname()) return byWriting(file, true);
  if (holder.systemLock && locked === false) return 'gone';
  const folder = dirname(file);
  if (holder.folder !== realpathSync(folder) && holder.folderInode !== inodeOf(folder)) return 'gone';
  if (holder.birth !== null) return birthOf(holder.pid) === holder.birth ? 'running' : 'gone';
  return isNumberInUse(holder.pid) ? byWriting(file, true) : 'gone';
}
