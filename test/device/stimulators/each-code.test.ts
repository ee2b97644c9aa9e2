import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { skip } from 'rxjs';
import { expect, it, onTestFinished } from 'vitest';
import { sendEachCode } from '../../../device/stimulators/each-code.js';
import { TriggerBoxEmulator } from '../../../sim/emulators/trigger-box.js';
import { sigmaloop } from '../../support/command.js';
import { nativeDouble } from '../../support/native.js';
import { hasCompiler } from '../../support/tools.js';
import { PATIENT } from './support.js';

function emulated() {
  const box = new TriggerBoxEmulator('raw');
  const lines: number[] = [];
  box.lines$.pipe(skip(1)).subscribe((code) => lines.push(code));
  onTestFinished(() => box.pty.close());
  return { path: box.pty.path, shows: (...codes: number[]) => expect.poll(() => lines, PATIENT).toEqual(codes) };
}

async function listener() {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  return socket;
}

it('a box gets the code of each target and of a test, each as a whole pulse, and is let go', async () => {
  const { path, shows } = emulated();
  expect(await sendEachCode(`serial:${path},stim=11/12,sham=0,test=98/99`)).toEqual([
    { what: 'stimulus at target 1', code: '11' },
    { what: 'stimulus at target 2, or at any other phase', code: '12' },
    { what: 'sham (raises no line)', code: '0' },
    { what: 'test stimulus', code: '99' },
  ]);
  await shows(0, 11, 0, 12, 0, 0, 0, 99, 0, 0);
});

it('the command lists what it has sent', async () => {
  const { path, shows } = emulated();
  const { status, stdout, stderr } = await sigmaloop('devices', '--send-codes', `serial:${path}`);
  expect([status, stderr]).toEqual([0, expect.stringContaining('Nobody may be attached')]);
  expect(stdout).toMatch(/stimulus +1\n +sham +2\n +test stimulus +1\n$/);
  await shows(0, 1, 0, 2, 0, 1, 0, 0);
});

it('a program gets each kind of message as it is listed, half a second apart', async () => {
  const socket = await listener();
  onTestFinished(() => void socket.close());
  const received: string[] = [];
  socket.on('message', (datagram) => received.push(String(datagram).trim()));
  const startedMs = performance.now();
  const sent = await sendEachCode(`udp:${socket.address().port}`);
  expect(performance.now() - startedMs).toBeGreaterThan(1400);
  expect(sent.map(({ code }) => code)).toEqual(received);
  expect(received.map((text) => JSON.parse(text).condition)).toEqual(['stim', 'sham', 'test']);
});

it('a failure says how far it came', async () => {
  const socket = await listener();
  socket.once('message', () => socket.close());
  await expect(sendEachCode(`udp:${socket.address().port}`)).rejects.toThrow('the sham failed, after 1 of 3');
});

it.runIf(hasCompiler())('an LSL stream waits for a listener, but not for ever', async () => {
  const double = nativeDouble('lsl');
  const markers = () => double.log().filter((line) => line.startsWith('marker'));
  double.listen(false);
  await expect(sendEachCode('lsl', { lslLibrary: double.path, waitSeconds: 0.1 })).rejects.toThrow(
    'nothing was sent in 0.1 s. No program is listening',
  );
  const sent = await sendEachCode('lsl', { lslLibrary: double.path, onWait: () => double.listen(true) });
  expect(markers().map((line) => line.split(' ')[1])).toEqual(sent.map(({ code }) => code));
});

it.each([
  ['sound:pink,device=none', 'a sound has no codes. Listen to it'],
  ['ws', 'only while a night runs'],
])('%s is refused', async (spec, message) => {
  await expect(sendEachCode(spec)).rejects.toThrow(message);
});
