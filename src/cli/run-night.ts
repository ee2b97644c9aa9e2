/** Takes a night from its flags to its summary, for monitor and replay. */
import { runsOf } from '../archive/about.js';
import { InputError } from '../core/errors.js';
import { ENDING_SIGNALS } from '../core/signals.js';
import type { Stimulator } from '../core/stimulator.js';
import { counted } from '../core/wording.js';
import { createSession } from '../night/create.js';
import type { NightInfo } from '../night/night.js';
import type { NightOptions } from '../night/options.js';
import { ONLY_RECORDS, refuseToStimulate } from '../night/record-only.js';
import type { CutOffNight } from '../night/resume/cut-off.js';
import type { Session } from '../night/session.js';
import { describeTarget } from '../protocol/targets.js';
import type { LingeringServer, NightServer } from '../server/server.js';
import type { SocketStimulator } from '../server/stimulator.js';
import { narrate } from './narrate.js';
import { type NightBell, openNightBell } from './night-bell.js';
import type { NightFlags } from './night-flags.js';
import { runGuarded } from './night-signals.js';
import { serverOptions } from './server-flags.js';
import { neverWaitForTerminal, say, warn } from './terminal.js';

export type NightRequest = Omit<NightOptions, 'source' | 'outputs' | 'speed'> & {
  readonly openSource: () => Promise<NightOptions['source']>;
  readonly lslLibrary?: string;
  /** For a resumed night, the identity of each output's port, in the order of `--output` without the socket. */
  readonly portIdentities?: readonly (string | undefined)[];
  /** With `resume`, the night that is to go on. */
  readonly cutOff?: CutOffNight;
  /** Called once the night can be reached. The function that it returns is called when it no longer can. */
  readonly onStart?: (night: Session, server: NightServer | null) => (() => void) | undefined;
  /** Whether the dashboard stays for an open page after the night, however that ended. */
  readonly keepsDashboard?: boolean;
};

const isSocket = (spec: string): boolean => /^(ws|websocket)$/i.test(spec.trim());

async function socketOutput(
  { output = [], headless }: NightFlags,
  request: NightRequest,
): Promise<SocketStimulator | undefined> {
  if (!output.some(isSocket)) return undefined;
  if (headless) throw new InputError('--output ws', 'there is no socket with --headless', 'Leave out one of the two.');
  const { concealed, protocol } = request.cutOff?.about ?? request;
  if (concealed || protocol?.blinded) {
    throw new InputError(
      '--output ws',
      'a blinded protocol tells no client which triggers are shams',
      'Use udp or lsl, which are not blinded.',
    );
  }
  return (await import('../server/stimulator.js')).createSocketStimulator();
}

function describeProtocol({ concealed, protocol }: NightInfo): string {
  if (concealed) return `concealed, for ${concealed.subject}, visit ${concealed.visit}`;
  return `${protocol.name}${protocol.blinded ? ', blinded' : ''}, aiming at ${protocol.targetsDeg.map(describeTarget).join(', ')}`;
}

function introduce(info: NightInfo, flags: NightFlags, request: NightRequest, outputCount: number): void {
  const { mode, stream, loopLabel, fallbackLabels = [] } = info;
  const channels = counted(stream.channels.length, 'channel');
  if (mode !== 'replay')
    say(
      `Source: ${stream.source.name}${mode === 'simulation' ? ' (simulated data)' : ''}, ${channels} at ${stream.rateHz} Hz`,
    );
  say(`Loop channel: ${loopLabel}${request.channels || request.resume ? '' : ' (choose another with --channel)'}`);
  if (fallbackLabels.length > 0) say(`Fallbacks: ${fallbackLabels.join('; ')}`);
  if (info.recordOnly) say(ONLY_RECORDS);
  else introduceStimuli(info, flags, request, outputCount);
  say(`Archive: ${info.archivePath}`);
}

function introduceStimuli(
  info: NightInfo,
  { speed = 1 }: NightFlags,
  request: NightRequest,
  outputCount: number,
): void {
  const { mode } = info;
  say(`Protocol: ${describeProtocol(info)}`);
  const sound = (request.cutOff?.about ?? request).protocol?.sound;
  if (sound !== undefined && !info.concealed)
    say(`The protocol's sound: ${sound}${outputCount === 0 ? ', which nothing plays in this run' : ''}`);
  if (outputCount === 0 && mode !== 'simulation') say('There is no --output, so triggers are only logged.');
  if (outputCount > 0 && mode === 'simulation' && (speed === 'max' || speed > 1))
    warn('this simulation runs faster than real time, and drives real outputs. Nobody must be attached to them.');
  if (mode !== 'replay' && !request.arm) say('It starts disarmed: arm it on the dashboard, or start with --arm.');
}

/** A sound that is given anew to a resumed night keeps to its card, unless it names another. */
async function identityFor(
  spec: string,
  index: number,
  { portIdentities, cutOff }: NightRequest,
): Promise<string | undefined> {
  const kept = portIdentities?.[index];
  if (kept !== undefined || !cutOff) return kept;
  const { OutputSpec } = await import('../../device/stimulators/spec.js');
  const output = new OutputSpec(spec);
  if (output.kind !== 'sound' || (output.word('device') ?? output.word('card')) !== undefined) return undefined;
  const settings = runsOf(cutOff.about).flatMap(({ outputSettings = [] }) => outputSettings);
  const sound = settings.findLast(({ kind }) => kind === 'sound');
  return typeof sound?.portIdentity === 'string' ? sound.portIdentity : undefined;
}

async function openNight(
  flags: NightFlags,
  request: NightRequest,
  socket?: SocketStimulator,
): Promise<{ night: Session; nightBell: NightBell }> {
  const outputs: Stimulator[] = socket ? [socket] : [];
  let nightBell: NightBell | undefined;
  let source: NightOptions['source'] | undefined;
  try {
    for (const [index, spec] of (flags.output ?? []).filter((other) => !isSocket(other)).entries()) {
      const { openStimulator } = await import('../../device/stimulators/open.js');
      const portIdentity = await identityFor(spec, index, request);
      outputs.push(await openStimulator(spec, { lslLibrary: request.lslLibrary, portIdentity }));
    }
    nightBell = await openNightBell(flags, outputs, request.cutOff !== undefined);
    source = await request.openSource();
    const night = await createSession({ ...request, speed: flags.speed, source, outputs }, request.cutOff);
    introduce(night.info, flags, request, outputs.length);
    for (const { card } of outputs) if (card) say(`Sound card: ${card.name}`);
    nightBell.reportTo(night);
    return { night, nightBell };
  } catch (error) {
    await Promise.allSettled(
      [...outputs, nightBell, source && 'close' in source ? source : undefined].map(async (device) => device?.close()),
    );
    throw error;
  }
}

/** The night is over and its devices are closed, so a signal only ends the looking back. */
async function linger(server: LingeringServer, always: boolean): Promise<void> {
  let leave = (): void => undefined;
  const signalled = new Promise<void>((resolve) => (leave = resolve));
  const remark = setTimeout(say, 200, 'The dashboard stays while it is open. Ctrl-C closes it.');
  for (const signal of ENDING_SIGNALS) process.on(signal, leave);
  await Promise.race([server.linger({ always }), signalled]);
  for (const signal of ENDING_SIGNALS) process.off(signal, leave);
  clearTimeout(remark);
}

export async function runNight(flags: NightFlags, request: NightRequest): Promise<void> {
  neverWaitForTerminal();
  // Before any output is opened, since opening a trigger box already sets its lines.
  if ((request.cutOff?.about ?? request).recordOnly) refuseToStimulate({ outputs: flags.output, arm: request.arm });
  const serving = flags.headless
    ? null
    : { options: serverOptions(flags), module: await import('../server/server.js') };
  const stimulator = await socketOutput(flags, request);
  const { night, nightBell } = await openNight(flags, request, stimulator);
  narrate(night, flags.speed === 'max' || (flags.speed ?? 1) > 60);
  let server: LingeringServer | null = null;
  let onEnd: (() => void) | undefined;
  try {
    // The server follows a resumed night through its past, and lets nobody in before the night can take commands.
    const after = Promise.resolve().then(() => night.prepare());
    if (serving)
      server = await serving.module.serveNight(night, { ...serving.options, stimulator, bell: nightBell.bell, after });
    await after;
    onEnd = request.onStart?.(night, server);
  } catch (error) {
    await Promise.allSettled([night.abandon(), server?.close(), nightBell.close()]);
    throw error;
  }
  if (server) {
    say(`Dashboard: ${server.url}`);
    if (server.viewUrl !== server.url) say(`To watch only: ${server.viewUrl}`);
    say('Ctrl-C ends the night.');
  }
  try {
    const signalled = await runGuarded(night);
    const { keepsDashboard = false } = request;
    // Whoever gave a duration is waiting for the command to end.
    if (server && !signalled && (keepsDashboard || flags.duration === undefined)) await linger(server, keepsDashboard);
  } finally {
    onEnd?.();
    await Promise.all([server?.close(), nightBell.close()]);
  }
}
