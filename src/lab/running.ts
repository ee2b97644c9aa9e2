/** running/: where each process of a lab can be reached. The addresses hold tokens, so only their owner reads them. */
import { hash } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { z } from 'zod';
import { formatVersion, makeFolder, readIfSound, writeStored } from '../trial/folder.js';

const announcementSchema = z.object({
  formatVersion,
  pid: z.int(),
  url: z.url(),
  viewUrl: z.url(),
  /** Set by a lab's server that holds the lab's lock, and so is gone once that is free. */
  systemLock: z.boolean().optional(),
});

export type Announcement = z.infer<typeof announcementSchema>;
export type Addresses = Pick<Announcement, 'url' | 'viewUrl'>;

export function runningFolder(lab: string): string {
  const folder = join(lab, 'running');
  makeFolder(folder, 0o700);
  return folder;
}

export function nightFile(lab: string, archive: string, extension: 'json' | 'log'): string {
  const name = hash('sha256', relative(resolve(lab), resolve(archive))).slice(0, 16);
  return join(runningFolder(lab), `night-${name}.${extension}`);
}

/** It outlives a process that was killed, so it says where to ask, not that anyone is there. */
export function readAnnouncement(path: string): Announcement | null {
  return readIfSound(path, announcementSchema);
}

/** Gives the function that takes the announcement back, unless another process has replaced it since. */
export function announce(path: string, { url, viewUrl }: Addresses, systemLock?: boolean): () => void {
  writeStored(path, { pid: process.pid, url, viewUrl, systemLock });
  return () => {
    if (readAnnouncement(path)?.pid === process.pid) rmSync(path, { force: true });
  };
}
