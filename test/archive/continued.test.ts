/** A night whose folder is moved while it runs. */
import { cpSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { isBeingWritten } from '../../src/archive/claim.js';
import { continuedAt } from '../../src/archive/continued.js';
import { cutOffNightsIn, minutesSinceCutOff } from '../../src/archive/unfinished.js';
import { openInput } from '../../src/input/open.js';
import { PATIENTLY, expectVerified, rig } from '../night/rig.js';
import { scratch, sigmaloop } from '../support/command.js';

async function warningsOf(path: string) {
  const { recording } = await openInput(path);
  recording.close();
  return recording.warnings;
}

function copyOf(...folders: string[]) {
  const copy = join(scratch(), 'night');
  for (const folder of folders) cpSync(folder, copy, { recursive: true });
  return copy;
}

const occupy = (folder: string) => (mkdirSync(folder), writeFileSync(join(folder, 'other.txt'), 'theirs'));

describe("a night whose lab's folder was renamed", () => {
  let whole: string, short: string, killed: string, held: boolean[];

  beforeAll(async () => {
    const lab = join(scratch(), 'lab');
    [whole, short] = [lab, `${lab}-2`].map((folder) => join(folder, 'nights', 'p01'));
    const { feed, written, snapshot, end } = await rig({ out: whole });
    await feed(5);
    await written();
    renameSync(lab, `${lab}-2`);
    await vi.waitUntil(() => continuedAt(short), { ...PATIENTLY, timeout: 30_000 });
    await feed(5);
    await written();
    [killed, held] = [snapshot(), [whole, short].map(isBeingWritten)];
    await end();
  });

  it('leaves a pointer to the whole night, which a copy keeps', async () => {
    expect([short, copyOf(short), whole, scratch(), join(whole, 'none')].map(continuedAt)).toEqual([
      whole,
      whole,
      null,
      null,
      null,
    ]);
    expect(held).toEqual([true, false]);
    expect(await warningsOf(short)).toEqual([expect.stringContaining(`The whole night is in ${whole}.`)]);
    await expectVerified(short);
  });

  it('is neither resumed nor offered for it there', async () => {
    expect([minutesSinceCutOff(short), cutOffNightsIn(dirname(short))]).toEqual([null, []]);
    await expect(rig({ out: short, resume: true })).rejects.toThrow(
      `cannot be resumed. The whole night is in ${whole}.`,
    );
    expect(continuedAt(short)).toBe(whole);
  });

  it.each(['verify', 'info'])('is pointed to by %s', async (command) => {
    const { status, stdout, stderr } = await sigmaloop(command, short);
    expect([status, stderr]).toEqual([0, expect.stringContaining(`The whole night is in ${whole}.`)]);
    expect(stdout + stderr).not.toContain('cut off');
  });

  it('has no pointer once the whole night is copied over the short one, even one that was cut off', async () => {
    const [ended, cutOff] = [copyOf(short, whole), copyOf(killed)];
    // The whole night's lock file may have another number, or be left out of the copy.
    cpSync(join(short, 'running.1.lock'), join(cutOff, 'running.2.lock'));
    expect([ended, cutOff].map(continuedAt)).toEqual([null, null]);
    expect([await warningsOf(ended), minutesSinceCutOff(cutOff)]).toEqual([[], expect.any(Number)]);
  });
});

it('a night that ends as it is moved leaves a pointer, which the same files with their checksums make void', async () => {
  const { feed, written, end, out } = await rig({ outputs: [] });
  await feed(2);
  await written();
  renameSync(out, `${out}-moved`);
  await end();
  expect([`${out}-moved`, copyOf(`${out}-moved`, out)].map(continuedAt)).toEqual([out, null]);

  rmSync(out, { recursive: true });
  renameSync(`${out}-moved`, out);
  expect(continuedAt(out)).toBe(out);
  expect(await warningsOf(out)).toEqual([expect.stringContaining('has been moved or deleted since')]);
});

it('a folder that gets its name back during the night points to where the night went next', async () => {
  const { night, feed, written, end, out } = await rig();
  await feed(2);
  await written();
  renameSync(out, `${out}-first`);
  await vi.waitUntil(() => continuedAt(`${out}-first`), { ...PATIENTLY, timeout: 30_000 });
  renameSync(out, `${out}-second`);
  renameSync(`${out}-first`, out);
  await end();
  const { archivePath } = night.info;
  expect([out, `${out}-second`, archivePath].map(continuedAt)).toEqual([archivePath, archivePath, null]);
});

it('a pointer is followed through a night that was resumed and moved again', async () => {
  const { feed, written, end, out } = await rig();
  await feed(2);
  await written();
  renameSync(out, `${out}-first`);
  await end('SIGTERM');
  const resumed = await rig({ out, resume: true });
  renameSync(out, `${out}-second`);
  occupy(out);
  await resumed.end();
  rmSync(out, { recursive: true });
  renameSync(`${out}-second`, out);
  expect(continuedAt(`${out}-first`)).toBe(resumed.night.info.archivePath);
});
