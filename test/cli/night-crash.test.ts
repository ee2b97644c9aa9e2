/** The built command, killed and held up as it is in a lab. */
import { execFileSync, spawn } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { closeSync, constants, existsSync, openSync, readFileSync, readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createEmulator } from '../../sim/emulators/create.js';
import { Pty } from '../../sim/emulators/pty.js';
import { OUTAGE_CAUSE } from '../../src/archive/morning.js';
import { readArchive } from '../../src/archive/reader.js';
import { builtFile } from '../../src/core/package.js';
import { parseProtocol } from '../../src/protocol/read.js';
import { allocate } from '../../src/cohort/sealing.js';
import { stimAndSham } from '../../src/trial/conditions.js';
import { visitFolder } from '../../src/trial/nights.js';
import { EAGER, PATIENTLY, expectVerified } from '../night/rig.js';
import { scratch, sigmaloop, start } from '../support/command.js';

const SIM = ['monitor', '--source', 'sim', '--channels', 1, '--rate', 100, '--headless'];
const until = (holds: () => unknown) => vi.waitUntil(holds, PATIENTLY);
const stateRows = (out: string) =>
  existsSync(join(out, 'state.tsv')) ? readFileSync(join(out, 'state.tsv'), 'utf8').split('\n').length - 2 : 0;

it('a concealed visit that is killed at two of its stimuli goes on, and accounts for each', async () => {
  const lab = scratch();
  const conditions = stimAndSham(parseProtocol(EAGER));
  allocate(lab, { design: 'crossover', conditions, subjects: ['p01', 'p02'] });
  const out = visitFolder(lab, { subject: 'p01', visit: 1 });
  const heard: { number: number; condition: string }[] = [];
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  onTestFinished(() => void socket.close());
  await once(socket, 'listening');
  const visit = ['--lab', lab, '--subject', 'p01', '--visit', 1, '--output', `udp:127.0.0.1:${socket.address().port}`];
  const printed: { status: number | null }[] = [];
  let run = start(...SIM, ...visit, '--arm', '--speed', 50, '--duration', 7200);
  socket.on('message', (bytes) => {
    heard.push(JSON.parse(bytes.toString()));
    if (printed.length < 2) run.child.kill('SIGKILL');
  });
  printed.push(await run.done);
  expect((await sigmaloop(...SIM, ...visit)).stderr).toMatch(/cut off.*--resume/);

  run = start('monitor', '--resume', out, '--headless', '--arm');
  printed.push(await run.done);
  run = start('monitor', '--resume', out, '--headless', '--arm', '--speed', 'max', '--duration', 900);
  printed.push(await run.done);
  expect(printed.map(({ status }) => status)).toEqual([null, null, 0]);
  await expectVerified(out);

  const rows = (await readArchive(out)).events.flatMap(({ trigger }) => trigger?.number ?? []);
  expect(rows).toEqual(rows.map((_, index) => index + 1));
  expect(rows).toEqual(expect.arrayContaining(heard.map(({ number }) => number)));
  expect(heard.length).toBeGreaterThan(2);
  expect(new Set(heard.map(({ number }) => number)).size).toBe(heard.length);
  expect(new Set(heard.map(({ condition }) => condition)).size).toBe(1);
  const readable = readdirSync(out).filter((name) => /\.(tsv|json)$/.test(name));
  const said = JSON.stringify(printed) + readable.map((name) => readFileSync(join(out, name), 'utf8')).join();
  expect(said).not.toMatch(/\b(stim|sham|trough)\b|°/);
});

describe.skipIf(process.platform === 'win32')('on a pseudo-terminal', () => {
  it("a Cyton's night is resumed, and a new night beside it is told of it", async () => {
    const emulator = createEmulator('cyton', (sample) => 20 * Math.sin(sample / 3));
    emulator.start();
    onTestFinished(() => emulator.close());
    const nights = scratch();
    const out = join(nights, 'first');
    const first = start(
      'monitor',
      '--source',
      'cyton',
      '--device',
      emulator.path,
      '--labels',
      'Cz,C3',
      '--headless',
      '--out',
      out,
    );
    await until(() => stateRows(out) > 2);
    expect(await sigmaloop('monitor', '--resume', out)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('still running'),
    });
    first.child.kill('SIGKILL');
    await first.done;
    const beside = await sigmaloop(...SIM, '--speed', 'max', '--duration', 1, '--out', join(nights, 'second'));
    expect(beside).toMatchObject({ status: 0, stderr: expect.stringContaining(`--resume ${out}`) });
    expect((await sigmaloop('monitor', '--resume', out, '--gain', 8)).stderr).toMatch(/--gain: a resumed night/);

    const second = start('monitor', '--resume', out, '--listen', '127.0.0.1:0');
    await second.printed(/Dashboard/);
    await until(async () => (await readArchive(out)).about.anchors.length === 2);
    second.child.kill('SIGINT');
    expect((await second.done).status).toBe(0);
    const { about, gaps } = await readArchive(out);
    expect(gaps).toContainEqual(
      expect.objectContaining({ cause: OUTAGE_CAUSE, firstSample: about.resumes![0].sample }),
    );
    // The samples after the outage lie where the clock says, as nearly as a busy machine can tell.
    const [before, after] = about.anchors;
    const slipSeconds = (after.sample - before.sample) / 250 - (Date.parse(after.utc) - Date.parse(before.utc)) / 1000;
    expect(slipSeconds).toBeGreaterThan(-1);
    await expectVerified(out);
  });

  it('neither Ctrl-S nor Ctrl-Z holds up a night', async () => {
    const terminal = new Pty();
    let shown = '';
    terminal.bytes$.subscribe((bytes) => (shown += Buffer.from(bytes).toString()));
    const [fd, out] = [openSync(terminal.path, constants.O_RDWR | constants.O_NOCTTY), join(scratch(), 'night')];
    execFileSync('stty', ['ixon'], { stdio: [fd, 'ignore', 'ignore'] });
    const words = [...SIM, '--speed', 20, '--out', out].map(String);
    const child = spawn(process.execPath, [builtFile('src/cli/main.js'), ...words], { stdio: [fd, fd, fd] });
    onTestFinished(() => (child.kill('SIGKILL'), closeSync(fd), terminal.close()));
    await until(() => stateRows(out) > 0);
    terminal.write(Buffer.from('\x13'));
    child.kill('SIGTSTP');
    const rows = stateRows(out);
    await until(() => stateRows(out) > rows + 40);
    child.kill('SIGINT');
    await until(async () => (await readArchive(out)).about.end);
    expect(shown).not.toContain('Length');
    terminal.write(Buffer.from('\x11'));
    await until(() => /Ctrl-Z[^]*Length/.test(shown));
  });
});

it('of monitors that start together on one folder, only one records', async () => {
  const out = join(scratch(), 'night');
  const runs = await Promise.all(
    [1, 2, 3].map((seed) => sigmaloop(...SIM, '--seed', seed, '--speed', 10, '--duration', 10, '--out', out)),
  );
  expect(runs.map(({ status }) => status).sort()).toEqual([0, 2, 2]);
  await expectVerified(out);
});

it('of resumes that start together only one records', async () => {
  const out = join(scratch(), 'night');
  const first = start(...SIM, '--speed', 10, '--out', out);
  await until(() => stateRows(out) > 2);
  first.child.kill('SIGKILL');
  await first.done;
  const runs = [1, 2, 3].map(() => start('monitor', '--resume', out, '--headless'));
  await until(() => runs.filter(({ child }) => child.exitCode === 2).length === 2);
  const winner = runs.find(({ child }) => child.exitCode === null)!;
  await winner.printed(/has been resumed/);
  winner.child.kill('SIGKILL');
  await winner.done;
  expect((await readArchive(out)).about.resumes).toHaveLength(1);
  await expectVerified(out);
});

it('a night whose dashboard cannot be served leaves its folder empty', async () => {
  const taken = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void taken.close());
  await once(taken, 'listening');
  const [out, { port }] = [scratch(), taken.address() as { port: number }];
  expect((await sigmaloop('monitor', '--source', 'sim', '--listen', `127.0.0.1:${port}`, '--out', out)).status).toBe(2);
  expect(readdirSync(out)).toEqual([]);
});
