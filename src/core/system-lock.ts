/**
 * A lock that the system holds on an open file. It ends when the file is closed or the process dies, however that comes
 * about. Node opens files so that no child process inherits them, and so none inherits a lock.
 */
import { closeSync, openSync } from 'node:fs';
import { constants } from 'node:os';
import { nativeCalls } from './native-calls.js';

/** `unsupported` is the answer of a file system that cannot lock, as some network drives cannot. */
export type LockAnswer = 'locked' | 'busy' | 'unsupported';

interface Locks {
  lock(fd: number, exclusive: boolean): LockAnswer;
  unlock(fd: number): void;
}

/** Unlike fcntl's locks, flock's hold against this process's other opens too, and outlast their closing. */
function posixLocks(): Locks {
  const [LOCK_SH, LOCK_EX, LOCK_NB, LOCK_UN] = [1, 2, 4, 8];
  const koffi = nativeCalls();
  const flock = koffi.load(null).func('int flock(int, int)');
  return {
    lock(fd, exclusive) {
      if (flock(fd, (exclusive ? LOCK_EX : LOCK_SH) | LOCK_NB) === 0) return 'locked';
      // SMB's refusal can come as EACCES.
      return [constants.errno.EAGAIN, constants.errno.EACCES].includes(koffi.errno()) ? 'busy' : 'unsupported';
    },
    unlock: (fd) => void flock(fd, LOCK_UN),
  };
}

function windowsLocks(): Locks {
  const [LOCKFILE_FAIL_IMMEDIATELY, LOCKFILE_EXCLUSIVE_LOCK] = [1, 2];
  const ERROR_LOCK_VIOLATION = 33;
  // Nobody can read what is locked, not even a backup, so the one locked byte lies far beyond the file's end.
  const OFFSET = 2 ** 30;
  const koffi = nativeCalls();
  const kernel = koffi.load('kernel32.dll');
  const handleOf = koffi.load(null).func('intptr_t uv_get_osfhandle(int)');
  const overlapped = koffi.struct({
    internal: 'uintptr_t',
    internalHigh: 'uintptr_t',
    offset: 'uint32_t',
    offsetHigh: 'uint32_t',
    event: 'uintptr_t',
  });
  const dword = 'uint32_t';
  const lockFile = kernel.func('__stdcall', 'LockFileEx', 'int', [
    'intptr_t',
    dword,
    dword,
    dword,
    dword,
    koffi.pointer(overlapped),
  ]);
  const unlockFile = kernel.func('int __stdcall UnlockFile(intptr_t, uint32_t, uint32_t, uint32_t, uint32_t)');
  const lastError = kernel.func('uint32_t __stdcall GetLastError()');
  return {
    lock(fd, exclusive) {
      const flags = LOCKFILE_FAIL_IMMEDIATELY | (exclusive ? LOCKFILE_EXCLUSIVE_LOCK : 0);
      const place = { internal: 0, internalHigh: 0, offset: OFFSET, offsetHigh: 0, event: 0 };
      if (lockFile(handleOf(fd), flags, 0, 1, 0, place) !== 0) return 'locked';
      return lastError() === ERROR_LOCK_VIOLATION ? 'busy' : 'unsupported';
    },
    unlock: (fd) => void unlockFile(handleOf(fd), OFFSET, 0, 1, 0),
  };
}

let loaded: Locks | undefined;

function locks(): Locks {
  try {
    return (loaded ??= process.platform === 'win32' ? windowsLocks() : posixLocks());
  } catch {
    // koffi has no binary for this computer, which is no reason to refuse a night.
    return (loaded = { lock: () => 'unsupported', unlock: () => undefined });
  }
}

/** Never waits. The file must be open for writing. */
export function lockFile(fd: number): LockAnswer {
  return locks().lock(fd, true);
}

export function unlock(fd: number): void {
  locks().unlock(fd);
}

/** Closing alone would end the lock too, but Windows may take its time over that. */
export function unlockAndClose(fd: number): void {
  unlock(fd);
  closeSync(fd);
}

/**
 * Whether anyone holds the file's lock; null where that cannot be told. Those who ask never disturb each other, but
 * for the moment of asking `lockFile` finds the file busy.
 */
export function isLocked(path: string): boolean | null {
  const fd = openSync(path, 'r');
  try {
    const answer = locks().lock(fd, false);
    return answer === 'unsupported' ? null : answer === 'busy';
  } finally {
    unlockAndClose(fd);
  }
}
