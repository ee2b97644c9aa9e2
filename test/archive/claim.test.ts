/** Who holds a night's folder, tried with real processes. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  appendFileSync,
  closeSync,
  cpSync,
  openSync,
  readFileSync,
  readdirSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Claim, isBeingWritten } from '../../src/archive/claim.js';
import { holderText } from '../../src/archive/holder.js';
import { nativeCalls } from '../../src/core/native-calls.js';
import { builtFile } from '../../src/core/package.js';
import { scratch } from '../support/command.js';

/** Another process, which answers each expression that it is sent with its value or its error. */
function other() {
  const program = `
    import { spawn } from 'node:child_process';
    import { createInterface } from 'node:readline';
    import { Claim, isBeingWritten } from '${pathToFileURL(builtFile('src/archive/claim.js')).href}';
    for await (const line of createInterface(process.stdin))
      try { console.log(String(eval(line))); } catch (error) { console.log(error.message); }`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', program]);
  onTestFinished(() => void child.kill('SIGKILL'));
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  const ask = async (expression: string) => {
    child.stdin.write(`${expression}\n`);
    return String((await answers.next()).value);
  };
  const claim = (folder: string) => ask(`new Claim(${JSON.stringify(folder)}, 'Wait.') && 'mine'`);
  const kill = () => (child.kill('SIGKILL'), once(child, 'exit'));
  return { child, ask, claim, kill };
}

const TAKEN = /another sigmaloop is writing/;

function editLock(folder: string, change: object) {
  const file = join(folder, 'running.1.lock');
  writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), ...change }));
}

function shiftClock(seconds: number) {
  const shifted = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 1000 * seconds);
  onTestFinished(() => shifted.mockRestore());
}

it("a holder is seen whatever the clock and its process's number say, and a copy of its folder is free", async () => {
  const [folder, copy] = [scratch(), scratch()];
  expect(await other().claim(folder)).toBe('mine');
  cpSync(folder, copy, { recursive: true });
  editLock(folder, { birth: null, pid: 2 ** 30 });
  shiftClock(3600);
  expect([isBeingWritten(folder), isBeingWritten(copy)]).toEqual([true, false]);
  expect(() => new Claim(folder, 'Wait.')).toThrow(TAKEN);
});

it('a killed holder is gone, though its child lives on and its number is in use again', async () => {
  const [folder, holder] = [scratch(), other()];
  await holder.claim(folder);
  const orphan = await holder.ask(
    `spawn(process.execPath, ['-e', 'setTimeout(() => {}, 1e5)'], { detached: true, stdio: 'ignore' }).pid`,
  );
  onTestFinished(() => void process.kill(Number(orphan)));
  await holder.kill();
  editLock(folder, { birth: null, pid: process.pid });
  expect(isBeingWritten(folder)).toBe(false);
  new Claim(folder, 'Wait.').release();
  expect(readdirSync(folder)).toEqual([]);
});

it('of those who race for a folder exactly one gets it, while another keeps asking about it', async () => {
  const [asker, ...racers] = [other(), other(), other(), other()];
  const folders = Array.from({ length: 60 }, scratch);
  for (const folder of folders) writeFileSync(join(folder, 'running.1.lock'), '');
  await Promise.all([asker, ...racers].map(({ ask }) => ask('1')));
  for (const folder of folders) {
    const asking = asker.ask(`for (let i = 0; i < 300; i++) isBeingWritten(${JSON.stringify(folder)}); 'done'`);
    const answers = await Promise.all(racers.map(({ claim }) => claim(folder)));
    expect(answers.filter((answer) => !TAKEN.test(answer))).toEqual(['mine']);
    expect(await asking).toBe('done');
  }
});

/** The modules anew, with something in between them and the system's call. */
async function withFlock(between: (real: (fd: number, how: number) => number, fd: number, how: number) => number) {
  const koffi = nativeCalls();
  const real = koffi.load(null).func('int flock(int, int)');
  const func = () => (fd: number, how: number) => between(real, fd, how);
  const load = vi.spyOn(koffi, 'load').mockReturnValue({ func } as never);
  onTestFinished(() => load.mockRestore());
  vi.resetModules();
  return import('../../src/archive/claim.js');
}

describe.skipIf(process.platform === 'win32')('at the worst moment', () => {
  const [SHARED, EXCLUSIVE] = [1 | 4, 2 | 4];

  it('somebody who asks, and hangs while asking, does not keep a night from starting', async () => {
    const folder = scratch();
    let asker: number | undefined;
    const fresh = await withFlock((flock, fd, how) => {
      if (how === EXCLUSIVE && asker === undefined)
        flock((asker = openSync(join(folder, 'running.1.lock'), 'r')), SHARED);
      return flock(fd, how);
    });
    const claim = new fresh.Claim(folder, 'Wait.');
    closeSync(asker!);
    expect([isBeingWritten(folder), claim.warnings]).toEqual([true, []]);
    claim.release();
  });

  it('one who asks is not taken for a holder by another who asks', () => {
    const folder = scratch();
    const asker = openSync(join(folder, 'running.1.lock'), 'w');
    nativeCalls().load(null).func('int flock(int, int)')(asker, SHARED);
    expect(isBeingWritten(folder)).toBe(false);
    closeSync(asker);
  });

  it("a holder whose file was deleted leaves alone the next holder's, which has its name", () => {
    const folder = scratch();
    const first = new Claim(folder, 'Wait.');
    rmSync(first.file);
    const second = new Claim(folder, 'Wait.');
    first.release();
    expect(isBeingWritten(folder)).toBe(true);
    second.release();
  });

  it('a computer that cannot make the call takes a night with a warning', async () => {
    const load = vi.spyOn(nativeCalls(), 'load').mockImplementation(() => {
      throw new Error('No binary');
    });
    onTestFinished(() => load.mockRestore());
    vi.resetModules();
    const { rig } = await import('../night/rig.js');
    const { seen, end } = await rig();
    expect(seen.status.warnings).toEqual([expect.stringContaining('cannot be locked')]);
    await end();
  });

  it('a rival who comes between the making of a lock file and its locking is the only holder', async () => {
    const folder = scratch();
    let rival: Claim | undefined;
    let came = false;
    new Claim(folder, 'Wait.').release();
    const fresh = await withFlock((flock, fd, how) => {
      if (how === EXCLUSIVE && !came) [came, rival] = [true, new Claim(folder, 'Wait.')];
      return flock(fd, how);
    });
    expect(() => new fresh.Claim(folder, 'Wait.')).toThrow(TAKEN);
    rival!.release();
  });

  it('a rival who has come and gone by then has not left the holder without its file', async () => {
    const folder = scratch();
    let came = false;
    new Claim(folder, 'Wait.').release();
    const fresh = await withFlock((flock, fd, how) => {
      if (how === EXCLUSIVE && !came) new Claim(folder, 'Wait.').release();
      came ||= how === EXCLUSIVE;
      return flock(fd, how);
    });
    const claim = new fresh.Claim(folder, 'Wait.');
    expect(isBeingWritten(folder)).toBe(true);
    claim.release();
  });

  it('a disk that cannot lock takes a night with a warning, and still refuses a second', async () => {
    const folder = scratch();
    const fresh = await withFlock(() => (nativeCalls().errno(nativeCalls().os.errno.ENOLCK), -1));
    const claim = new fresh.Claim(folder, 'Wait.');
    expect(claim.warnings).toEqual([expect.stringMatching(/cannot be locked.*a disk of this computer/)]);
    expect(() => new fresh.Claim(folder, 'Wait.')).toThrow(TAKEN);
    expect(isBeingWritten(folder)).toBe(true);
    writeFileSync(join(folder, 'eeg.bdf'), 'records');
    writeFileSync(claim.file, '');
    expect(fresh.isBeingWritten(folder)).toBe(true);
    claim.release();
  });

  it('a lock file that cannot be opened counts as held while the night grows', async () => {
    const folder = scratch();
    // Permissions would not stop a test that runs as root, but nobody can open a socket as a file.
    const socket = createServer();
    await once(socket.listen(join(folder, 'running.1.lock')), 'listening');
    onTestFinished(() => void socket.close());
    writeFileSync(join(folder, 'eeg.bdf'), 'records');
    expect(isBeingWritten(folder)).toBe(true);
  });
});

describe('a night of an earlier release, which holds no lock of the system,', () => {
  /** As on Windows and macOS, which tell no process from a later one with its number. */
  function releasedNight(change: object, silentSeconds: number) {
    const folder = scratch();
    writeFileSync(join(folder, 'running.1.lock'), holderText(folder, false));
    editLock(folder, { systemLock: undefined, birth: null, ...change });
    writeFileSync(join(folder, 'eeg.bdf'), 'records');
    const then = (seconds: number) => [1, 2].map(() => new Date(Date.now() - 1000 * seconds)) as [Date, Date];
    utimesSync(join(folder, 'running.1.lock'), ...then(3600));
    utimesSync(join(folder, 'eeg.bdf'), ...then(silentSeconds));
    return folder;
  }

  it.each([
    ['is running after a step of the clock', { bootMs: 0 }, 0, true],
    ['is running on another computer', { host: 'elsewhere', pid: 2 ** 30 }, 0, true],
    ['is not held in a copy of its folder', { folder: '/elsewhere', folderInode: '0' }, 0, false],
    ['is cut off once its process is gone', { pid: 2 ** 30 }, 0, false],
    ['is cut off once it is silent, though its number is in use again', {}, 60, false],
  ])('%s', (_, change, silentSeconds, running) => {
    expect(isBeingWritten(releasedNight(change, silentSeconds))).toBe(running);
  });

  it('is running while it catches up in a resume', () => {
    const folder = releasedNight({}, 600);
    utimesSync(join(folder, 'running.1.lock'), new Date(), new Date());
    expect(isBeingWritten(folder)).toBe(true);
  });

  it.runIf(process.platform === 'linux')('is running on Linux however silent it is', () => {
    const { birth } = JSON.parse(holderText(scratch(), false));
    expect([birth, `${birth}0`].map((each) => isBeingWritten(releasedNight({ birth: each }, 600)))).toEqual([
      true,
      false,
    ]);
  });

  it('is not taken over while its files grow, whatever times they have', async () => {
    const [growing, still] = [1, 2].map(() => new Claim(releasedNight({ host: 'elsewhere' }, 600), 'Wait.'));
    const watched = Promise.allSettled([growing.makeSureAlone(), still.makeSureAlone()]);
    appendFileSync(join(growing.folder, 'eeg.bdf'), 'more');
    expect(await watched).toMatchObject([
      { reason: { message: expect.stringMatching(TAKEN) } },
      { status: 'fulfilled' },
    ]);
    for (const claim of [growing, still]) claim.withdraw();
    expect(readdirSync(growing.folder).sort()).toEqual(['eeg.bdf', 'running.1.lock']);
  });
});
