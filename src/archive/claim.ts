/**
 * One process at a time writes an archive. It makes a file `running.N.lock` of its own, has the system lock it, and only
 * then looks for other holders. Of two who do so at once, at least one sees the other, steps back and tries again.
 */
import {
  existsSync,
  fdatasync,
  fstatSync,
  ftruncate,
  openSync,
  readdirSync,
  rmSync,
  statSync,
  write,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { claimFolder } from '../core/destination.js';
import { InputError, codeOf, fileError } from '../core/errors.js';
import { optionName } from '../core/option-name.js';
import { pause } from '../core/pause.js';
import { lockFile, unlock, unlockAndClose } from '../core/system-lock.js';
import type { Pointer } from './continued.js';
import { type HolderState, LOCK_NAME, holderState, holderText, lockFiles, progressMark } from './holder.js';

const MAX_TRIES = 100;
const MAX_STEP_BACK_MS = 10;
/** Time for a running night to write two records. */
const WATCH_MS = 2500;

const lockPath = (folder: string, number: number): string => join(folder, `running.${number}.lock`);

function freeNumber(files: readonly string[]): number {
  return Math.max(0, ...files.map((file) => Number(/(\d+)\.lock$/.exec(file)?.[1]))) + 1;
}

/** Whether a running process holds this archive. False after a kill or a reboot. Asking never hinders a night. */
export function isBeingWritten(folder: string): boolean {
  return existsSync(folder) && lockFiles(folder).some((file) => holderState(file) === 'running');
}

interface Hold {
  readonly file: string;
  readonly fd: number;
  readonly bySystem: boolean;
}

/** False once the file has been deleted or moved: whatever has its name then is another's. */
function isInPlace({ file, fd }: Pick<Hold, 'file' | 'fd'>): boolean {
  return statSync(file, { bigint: true, throwIfNoEntry: false })?.ino === fstatSync(fd, { bigint: true }).ino;
}

/** It never throws: the folder may be gone, and a lock file that is left behind holds nothing. */
function letGo(hold: Pick<Hold, 'file' | 'fd'>, others: readonly string[] = []): void {
  try {
    // Its own goes last, so that nobody takes the folder while files are still being removed from it.
    if (isInPlace(hold)) for (const file of [...others, hold.file]) rmSync(file, { force: true });
  } catch {
    // The next holder clears them away.
  }
  close(hold.fd);
}

function close(fd: number): void {
  try {
    unlockAndClose(fd);
  } catch {
    // A disk that was unplugged may report that on closing, and the file is closed all the same.
  }
}

/** Null if another process got in the way, be it only one that was asking. */
function tryToHold(folder: string, number: number): Hold | null {
  const file = lockPath(folder, number);
  let fd: number;
  try {
    fd = openSync(file, 'wx+');
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return null;
    throw error;
  }
  let hold: Hold | null = null;
  try {
    const answer = lockFile(fd);
    if (answer === 'busy') return null;
    writeFileSync(fd, holderText(folder, answer === 'locked'));
    const isAlone = lockFiles(folder).every((other) => other === file || holderState(other) !== 'running');
    if (isAlone && isInPlace({ file, fd })) hold = { file, fd, bySystem: answer === 'locked' };
    return hold;
  } finally {
    if (!hold) letGo({ file, fd });
  }
}

const taken = (folder: string, remedy: string): InputError =>
  new InputError(folder, 'another sigmaloop is writing a night into this folder', remedy);

const held = new Set<Claim>();
// A night that was made but never run must not leave its lock file behind.
process.once('exit', () => held.forEach((claim) => claim.release()));

export class Claim {
  readonly folder: string;
  private readonly hold: Hold;
  /** The lock files of earlier holders. */
  private earlier: { readonly file: string; readonly state: HolderState }[] = [];
  private points = false;

  /** Takes a folder, or throws an error that ends with `remedy`. */
  constructor(
    private readonly named: string,
    private readonly remedy: string,
  ) {
    this.folder = resolve(named);
    try {
      this.hold = this.take();
    } catch (error) {
      throw fileError(named, error);
    }
    held.add(this);
  }

  get file(): string {
    return this.hold.file;
  }

  /** For the operator, where the system does not hold the lock. */
  get warnings(): string[] {
    if (this.hold.bySystem) return [];
    return [
      `Files cannot be locked in ${this.named}, so a second sigmaloop can tell only by the night's writing that it is running. Never resume it while it may still run, and record the next night to a disk of this computer.`,
    ];
  }

  /** Throws if a holder that only seemed to be gone is still writing. No clock can mislead this. */
  async makeSureAlone(): Promise<void> {
    if (this.earlier.every(({ state }) => state === 'gone')) return;
    const before = progressMark(this.folder);
    await sleep(WATCH_MS);
    if (progressMark(this.folder) !== before) throw taken(this.named, this.remedy);
  }

  /** Also clears away what crashed holders left. */
  release(): void {
    this.end(this.earlier.map(({ file }) => file));
  }

  /** Leaves all other files as they are: for a folder that was refused after all, or that is no longer the night's. */
  withdraw(): void {
    this.end([]);
  }

  /** For a folder that has been moved: its lock file holds nothing any more, and says where the night goes on. */
  async point(pointer: Pointer): Promise<void> {
    if (!held.has(this)) return;
    const { fd } = this.hold;
    const bytes = Buffer.from(`${JSON.stringify(pointer)}\n`);
    try {
      await promisify(write)(fd, bytes, 0, bytes.length, 0);
      await promisify(ftruncate)(fd, bytes.length);
      await promisify(fdatasync)(fd);
    } catch {
      // The folder's disk may be gone, and the night has no more need of it.
    }
    this.points = true;
    unlock(fd);
  }

  private end(others: readonly string[]): void {
    if (!held.delete(this)) return;
    // A moved folder may have been given its old name again, and must keep its pointer there too.
    if (this.points) close(this.hold.fd);
    else letGo(this.hold, others);
  }

  private take(): Hold {
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const files = lockFiles(this.folder);
      this.earlier = files.map((file) => ({ file, state: holderState(file) }));
      if (this.earlier.some(({ state }) => state === 'running')) break;
      const hold = tryToHold(this.folder, freeNumber(files));
      if (hold) return hold;
      pause(MAX_STEP_BACK_MS * Math.random());
    }
    throw taken(this.named, this.remedy);
  }
}

/** Makes a folder for a new night, or takes an empty one. */
export function claimNewFolder(folder: string): Claim {
  const remedy = `Choose another ${optionName('out', '--out')}: an archive is never overwritten.`;
  const refuseUnlessEmpty = (): void => {
    if (!readdirSync(folder).every((name) => LOCK_NAME.test(name)))
      throw new InputError(folder, 'this folder is not empty', remedy);
  };
  claimFolder(folder, true);
  refuseUnlessEmpty();
  const claim = new Claim(folder, remedy);
  try {
    // A whole short night may have come and gone between the look and the claim.
    refuseUnlessEmpty();
  } catch (error) {
    claim.release();
    throw error;
  }
  return claim;
}
