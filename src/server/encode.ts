/** From what a night emits to the messages of the socket. */
import { isatty } from 'node:tty';
import { VERSION } from '../core/package.js';
import type { LoopState, NightInfo, ShownEvent } from '../night/night.js';
import { GUARDS, HOLDS } from '../protocol/reasons.js';
import {
  SOCKET_VERSION,
  type EventMessage,
  type ForecastMessage,
  type HelloMessage,
  type Rights,
  type ServerMessage,
  type StateMessage,
  type TriggerMessage,
} from '../wire/messages.js';

const FORECAST_SECONDS = 30;

const HELP =
  'You now get a "state" each second, each "trigger" and "event" as it happens, and "status" when it changes. ' +
  'Times are seconds from the first sample; phase is 0 at the peak of sigma and 180 at its trough. ' +
  'Send {"type":"marker","text":"cue"}, {"type":"stage","stage":"N2"}, {"type":"arm"} or {"type":"stop"}; ' +
  'each is answered by an "ack" that repeats its optional "id". The rest is in docs/socket.md.';

export function encode(message: ServerMessage): string {
  return JSON.stringify(message);
}

export function helloMessage(info: NightInfo, rights: Rights): HelloMessage {
  const { mode, stream, loopLabel, archivePath, durationSeconds, impedancesOhm, protocol } = info;
  return {
    type: 'hello',
    version: SOCKET_VERSION,
    program: `sigmaloop ${VERSION}`,
    rights,
    help: HELP,
    terminal: [0, 1, 2].some((descriptor) => isatty(descriptor)),
    night: {
      mode,
      // Only the name: a source's other settings may hold a seed.
      source: String(stream.source.file ?? stream.source.name),
      rateHz: stream.rateHz,
      channels: stream.channels.map(({ label, kind, unit }) => ({ label, kind, unit })),
      loop: info.montage,
      loopLabel,
      fallbacks: info.fallbacks,
      fallbackLabels: info.fallbackLabels,
      sigmaBandHz: info.sigmaBandHz,
      concealed: info.concealed,
      recordOnly: info.recordOnly,
      rehearsable: info.rehearsable,
      archivePath,
      startTime: info.startTime?.toISOString().slice(0, -1) ?? null,
      durationSeconds,
      impedancesOhm,
      protocol,
      originalTriggers: info.originalTriggers.map(eventMessage).filter((message) => message.type === 'trigger'),
    },
  };
}

export function stateMessage(state: LoopState, cause: string | null = null): StateMessage {
  const { timeSeconds, sigmaUv, phase, stage, nremProbability, gate, reopensInSeconds, hold, nextTargetDeg } = state;
  return {
    type: 'state',
    timeSeconds,
    sigmaUv,
    phaseDeg: phase?.phaseDeg ?? null,
    phaseSdDeg: phase?.sdDeg ?? null,
    amplitudeUv: phase?.amplitudeUv ?? null,
    periodSeconds: phase?.periodSeconds ?? null,
    stage,
    nremProbability,
    gate,
    reopensInSeconds,
    hold,
    reason: gate === 'open' ? HOLDS[hold] : GUARDS[gate],
    nextTargetDeg,
    cause: gate === 'quality' ? cause : null,
    stagerStage: state.stagerStage,
    baseline: state.baseline,
    montageIndex: state.montageIndex ?? 0,
  };
}

export function forecastMessage({ timeSeconds, phase }: LoopState): ForecastMessage {
  const points = phase ? Array.from({ length: FORECAST_SECONDS + 1 }, (_, ahead) => phase.forecast(ahead)) : [];
  return { type: 'forecast', timeSeconds, meanUv: phase?.meanUv ?? null, points };
}

export function eventMessage({ type, trigger, ...event }: ShownEvent): EventMessage | TriggerMessage {
  if (!trigger) return { type: 'event', kind: type, ...event };
  const { number, targetDeg, control, phaseDeg, phaseSdDeg, delivery } = trigger;
  return {
    type: 'trigger',
    number,
    condition: type === 'stim' || type === 'sham' ? type : null,
    onsetSeconds: event.onsetSeconds,
    decidedAtSeconds: event.decidedAtSeconds,
    targetDeg,
    control,
    phaseDeg,
    phaseSdDeg,
    delivery,
    dose: event.dose,
  };
}
