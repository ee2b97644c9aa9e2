/** The folder that a night is written to. If it is deleted or moved, the night gets another. */
import { rm } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { Claim, claimNewFolder } from './claim.js';
import type { Pointer } from './continued.js';
import { EVENTS } from './event-table.js';
import { ABOUT_FILE, EEG_FILE, MODEL_FILE, SEALED_FILE } from './files.js';
import { identityOf } from './identity.js';
import { GAPS, STATES } from './tables.js';

/** Where it was, then beside that, then on a disk that is likely to be another. */
function* refuges(folder: string): Generator<string> {
  const stamp = new Date().toISOString().slice(0, 19).replaceAll(':', '-');
  yield folder;
  yield `${folder}_rescued_${stamp}`;
  for (const root of [homedir(), tmpdir()]) yield join(root, 'sigmaloop-rescued', `${basename(folder)}_${stamp}`);
}

export class Home {
  private identity: string | null = null;
  private lockIdentity: string | null = null;
  private readonly first: string;
  /** The claims on folders that were taken from the night, and how much it had written when it had left each. */
  private readonly left: { readonly claim: Claim; mostBytes?: Pointer['mostBytes'] }[] = [];

  /** @param named The folder as the user gave it. */
  constructor(
    private readonly named: string,
    private claim: Claim,
  ) {
    this.first = claim.folder;
  }

  get folder(): string {
    return this.claim.folder;
  }

  /** The folder, for people. */
  get path(): string {
    return this.folder === this.first ? this.named : this.folder;
  }

  /** Notes which folder this is, so that `keep` can tell it from another of its name. */
  async settle(): Promise<void> {
    this.identity = await identityOf(this.folder);
    this.lockIdentity = await identityOf(this.claim.file);
  }

  /** Sees to it that there is a folder, and that it is claimed. The files in it are the caller's concern. */
  async keep(): Promise<void> {
    const same = this.identity !== null && (await identityOf(this.folder)) === this.identity;
    if (same && (await identityOf(this.claim.file)) === this.lockIdentity) return;
    const lost = this.claim;
    this.claim = same ? new Claim(this.folder, 'End one of the two.') : this.refuge();
    this.left.push({ claim: lost });
    await this.settle();
  }

  /** Once the whole night is in this folder, says so in every folder that it has left. */
  async leavePointers(mostBytes: Pointer['mostBytes']): Promise<void> {
    for (const earlier of this.left) {
      earlier.mostBytes ??= mostBytes;
      await earlier.claim.point({ continuedAt: this.folder, mostBytes: earlier.mostBytes });
    }
  }

  /** For a new night that never began: its folder was empty, and is left so. */
  async clear(): Promise<void> {
    for (const name of [ABOUT_FILE, EEG_FILE, MODEL_FILE, SEALED_FILE, STATES.file, EVENTS.file, GAPS.file])
      await rm(join(this.folder, name), { force: true });
  }

  release(): void {
    this.claim.release();
    for (const { claim } of this.left.splice(0)) claim.withdraw();
  }

  private refuge(): Claim {
    let failure: unknown;
    for (const folder of refuges(this.folder)) {
      try {
        return claimNewFolder(folder);
      } catch (error) {
        failure ??= error;
      }
    }
    throw failure;
  }
}
