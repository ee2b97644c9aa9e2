/** sheets/: what was found in each archive, kept for as long as the archive is unchanged. */
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../core/errors.js';
import { BUILD_KEY, builtFile } from '../core/package.js';
import type { ListedNight } from '../trial/progress.js';
import { WorkerPool } from '../workers/pool.js';
import { labTime, namesIn, now, readIfSound, writeStored } from '../trial/folder.js';
import type { Findings } from './sheet-worker.js';

/** `problem` is why the archive could not be read at all. */
export type Check = { readonly at: string } & ({ readonly findings: Findings } | { readonly problem: string });

type Archived = Pick<ListedNight, 'id' | 'archive'>;

const storedSchema = z.object({ fingerprint: z.string(), at: labTime, findings: z.custom<Findings>(Boolean) });

/** Another build may sum a night up otherwise, so it is part of this. */
function fingerprintOf(archive: string): string {
  const describe = (name: string): string => {
    const { size, mtimeMs } = statSync(join(archive, name));
    return `${name} ${size} ${Math.round(mtimeMs)}`;
  };
  return [BUILD_KEY, ...namesIn(archive, /^[^.]/).map(describe)].join(', ');
}

export class Sheets {
  private readonly pool = new WorkerPool<string, Findings>({ script: builtFile('src/lab/sheet-worker.js'), size: 1 });
  /** A check is null while it is under way. One that failed is not stored, since its cause may pass. */
  private readonly known = new Map<string, { fingerprint: string; check: Check | null; done?: Promise<unknown> }>();

  constructor(private readonly lab: string) {}

  /** Null while the night is being verified, which the first call begins. */
  checkOf(night: Archived): Check | null {
    const fingerprint = fingerprintOf(night.archive);
    const known = this.known.get(night.id);
    if (known?.fingerprint === fingerprint) return known.check;
    const stored = readIfSound(this.fileOf(night), storedSchema);
    const entry = { fingerprint, check: stored?.fingerprint === fingerprint ? stored : (null as Check | null) };
    const done = entry.check ? undefined : this.verify(night, fingerprint).then((check) => (entry.check = check));
    this.known.set(night.id, Object.assign(entry, { done }));
    return entry.check;
  }

  /** Resolves once every night that has been asked for is verified. */
  async settled(): Promise<void> {
    for (const { done } of this.known.values()) await done;
  }

  forget(night: Archived): void {
    this.known.delete(night.id);
    rmSync(this.fileOf(night), { force: true });
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  private async verify(night: Archived, fingerprint: string): Promise<Check> {
    try {
      const check = { findings: await this.pool.run(night.archive), at: now() };
      writeStored(this.fileOf(night), { fingerprint, ...check });
      return check;
    } catch (error) {
      return { at: now(), problem: messageOf(error) };
    }
  }

  private fileOf({ id }: Archived): string {
    return join(this.lab, 'sheets', `${id}.json`);
  }
}
