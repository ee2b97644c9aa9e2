import { setTimeout as sleep } from 'node:timers/promises';
import { first, firstValueFrom, scan, timeout } from 'rxjs';
import { InputError } from '../../src/core/errors.js';
import type { Stimulator } from '../../src/core/stimulator.js';
import { FollowedPort } from '../serial/followed-port.js';
import type { SerialLine } from '../serial/line.js';
import type { Box } from './boxes.js';
import { CEDRUS, type Codes, cedrusLines, cedrusPulseLength, codeFor, rawLines } from './codes.js';
import { type Outlet, reconnecting } from './reconnecting.js';
import type { OutputSpec } from './spec.js';

const CEDRUS_ANSWERS_WITHIN_MS = 2000;
/** A box that takes no byte in this time has hung, and would otherwise get its pulses all at once when it woke. */
const TAKEN_WITHIN_MS = 500;

interface Settings extends Box {
  readonly path: string;
  readonly codes: Codes;
}

export function boxSettings(spec: OutputSpec, box: Box): Settings {
  if (spec.address === '')
    throw spec.error(
      'no port is named',
      `Write ${spec.kind}:COM4 or ${spec.kind}:/dev/ttyUSB1; "sigmaloop devices" lists them.`,
    );
  const highest = box.protocol === 'cedrus' ? 0xffff : 0xff;
  const stim = spec.integers('stim', [1], 1, highest);
  const sham = spec.integers('sham', [2], 0, highest);
  if (sham.some((code) => stim.includes(code)))
    throw spec.error('a sham would send the code of a stimulus', 'Give sham= another code, or 0 for none.');
  const settings = {
    protocol: box.protocol,
    path: spec.address,
    codes: { stim, sham, test: spec.integers('test', stim.slice(0, 1), 1, highest) },
    baudRate: spec.number('baud', box.baudRate, 300, 12e6),
    pulseMs: Math.round(spec.number('pulse', box.pulseMs, box.protocol === 'cedrus' ? 1 : 0, 5000)),
    waitMs: spec.number('wait', box.waitMs, 0, 10_000),
  };
  spec.refuseOthers();
  return settings;
}

async function greetCedrus(line: SerialLine, pulseMs: number): Promise<void> {
  const silent = new InputError(
    line.path,
    'no Cedrus device answers on this port',
    'Check the port, and that the device is in XID mode at 115200 baud.',
  );
  const answer$ = line.bytes$.pipe(
    scan((text, bytes) => text.slice(-16) + Buffer.from(bytes).toString('latin1'), ''),
    first((text) => text.includes(CEDRUS.identity)),
    timeout({ first: CEDRUS_ANSWERS_WITHIN_MS, with: () => Promise.reject(silent) }),
  );
  await Promise.all([firstValueFrom(answer$), line.write(CEDRUS.identify)]);
  await line.write(cedrusPulseLength(pulseMs));
}

async function connect(
  port: FollowedPort,
  { protocol, codes, baudRate, pulseMs, waitMs }: Settings,
  signal: AbortSignal,
): Promise<Outlet> {
  const line = await port.open(baudRate);
  const encode = protocol === 'cedrus' ? cedrusLines : rawLines;
  let pulse: NodeJS.Timeout | undefined;
  let untaken: Promise<void> | null = null;
  let stops = 0;
  const lower = (): Promise<void> => {
    clearTimeout(pulse);
    pulse = undefined;
    return line.deliver(encode(0), TAKEN_WITHIN_MS);
  };
  // A failure is reported through the line's own error.
  const lowerNow = (): void => void lower().catch(() => undefined);
  try {
    await sleep(waitMs, undefined, { signal });
    await line.requestLowLatency();
    if (protocol === 'cedrus') await greetCedrus(line, pulseMs);
    await lower();
  } catch (error) {
    await line.close();
    throw error;
  }
  process.on('exit', lowerNow);
  return {
    health$: line.bytes$,
    async fire(stimulus, left) {
      // Nothing is put in line behind a code that the box has yet to take.
      const stopsBefore = stops;
      while (untaken) await untaken;
      if (stops > stopsBefore) throw new Error('it was stopped');
      // On lines that are still high, a second code would go unseen.
      if (pulse) lowerNow();
      untaken = line.deliver(encode(codeFor(codes, stimulus)), TAKEN_WITHIN_MS, left).finally(() => (untaken = null));
      // A timer can be up to a millisecond early.
      if (protocol === 'raw' && pulseMs > 0) pulse = setTimeout(lowerNow, pulseMs + 1);
      await untaken;
    },
    silence() {
      stops++;
      lowerNow();
    },
    async close() {
      process.off('exit', lowerNow);
      await lower().catch(() => undefined);
      await line.close();
    },
  };
}

export function openTriggerBox(spec: OutputSpec, box: Box, portIdentity?: string): Promise<Stimulator> {
  const settings = boxSettings(spec, box);
  const port = new FollowedPort(settings.path, portIdentity);
  return reconnecting(
    `${spec.kind} ${settings.path}`,
    () => ({
      detail: `${settings.baudRate} baud`,
      settings: { kind: spec.kind, ...settings, portIdentity: port.identity },
    }),
    (signal) => connect(port, settings, signal),
  );
}
