/** The text messages that the server sends, as docs/socket.md describes them. The dashboard shares this file. */
import type { LoopMontage } from '../core/stream.js';
import type { ChannelKind } from '../core/recording.js';
import type { Stage } from '../core/stage.js';
import type { Stimulus } from '../core/stimulator.js';
import type { TriggerDetail } from '../core/events.js';
import type { ElectrodeState, PhasePoint, RhythmEvidence, WakingBaseline } from '../live/estimates.js';
import type { Acknowledgement, NightInfo, NightStatus, ShownEvent, TriggerInHindsight } from '../night/night.js';
import type { Gate, Hold } from '../protocol/reasons.js';

/** Raised only by a change that would break a client. Messages and fields may be added without it. */
export const SOCKET_VERSION = 1;

export const TOPICS = ['state', 'event', 'forecast', 'rhythm', 'electrodes', 'hindsight', 'moves', 'history'] as const;
export type Topic = (typeof TOPICS)[number];

export type Rights = 'view' | 'control';

/** A channel by its index, the loop's own signal, one of its fallbacks from 1, or the mean of the EEG channels. */
export type Signal = number | 'loop' | `fallback-${number}` | 'average';

/** 0 for the loop's own signal, and from 1 for its fallbacks. */
export function montageIndexOf(signal: 'loop' | `fallback-${number}`): number {
  return signal === 'loop' ? 0 : Number(signal.slice('fallback-'.length));
}

export function signalOfMontage(index: number): Signal {
  return index === 0 ? 'loop' : `fallback-${index}`;
}

export interface NightDescription extends Omit<NightInfo, 'stream' | 'montage' | 'startTime' | 'originalTriggers'> {
  readonly source: string;
  readonly rateHz: number;
  readonly channels: readonly { readonly label: string; readonly kind: ChannelKind; readonly unit: string }[];
  readonly loop: LoopMontage;
  /** The lab's clock at the first sample, in ISO 8601 without a zone. */
  readonly startTime: string | null;
  readonly originalTriggers: readonly TriggerMessage[];
}

/**
 * Who sounds a page's alarms. A browser plays on the default card, which may be the sleeper's at any moment. So on a
 * computer that plays the stimulus the page is silent, and asks the night to chime on another card if there is one.
 */
export type Chimer = { readonly by: 'page' | 'nobody' } | { readonly by: 'night'; readonly card: string };

export interface HelloMessage {
  readonly type: 'hello';
  readonly version: number;
  readonly program: string;
  readonly rights: Rights;
  readonly help: string;
  readonly night: NightDescription;
  readonly chime?: Chimer;
  /** The night runs in a terminal, where Ctrl+C ends it. One that the lab's pages started does not. */
  readonly terminal?: boolean;
}

export interface StateMessage {
  readonly type: 'state';
  readonly timeSeconds: number;
  readonly sigmaUv: number | null;
  readonly phaseDeg: number | null;
  readonly phaseSdDeg: number | null;
  readonly amplitudeUv: number | null;
  readonly periodSeconds: number | null;
  readonly stage: Stage;
  readonly nremProbability: number | null;
  readonly gate: Gate;
  readonly reopensInSeconds: number | null;
  readonly hold: Hold;
  /** The closed guard, or else the hold, in words. */
  readonly reason: string;
  readonly nextTargetDeg: number;
  /** While the gate is `quality`, what the loop found wrong with the signal. */
  readonly cause?: string | null;
  readonly stagerStage?: Stage;
  readonly baseline?: WakingBaseline | null;
  /** Which signal the loop listens to: 0 for its own, and from 1 for a fallback. */
  readonly montageIndex?: number;
}

export interface ElectrodeReport extends ElectrodeState {
  /** It has had a good signal in this night, and so is no spare input. */
  readonly hasWorked?: boolean;
}

export interface MoveReport {
  readonly timeSeconds: number;
  readonly montageIndex: number;
}

export interface EventMessage extends Omit<ShownEvent, 'type' | 'trigger'> {
  readonly type: 'event';
  readonly kind: ShownEvent['type'];
}

export interface TriggerMessage extends Omit<TriggerDetail, 'outputs'>, Pick<ShownEvent, 'dose'> {
  readonly type: 'trigger';
  readonly onsetSeconds: number;
  readonly decidedAtSeconds: number;
  /** Null under a blinded protocol. */
  readonly condition: 'stim' | 'sham' | null;
}

export interface ForecastMessage {
  readonly type: 'forecast';
  readonly timeSeconds: number;
  readonly meanUv: number | null;
  /** One a second, from `timeSeconds` itself on; none without a phase estimate. */
  readonly points: readonly PhasePoint[];
}

export type RequestId = string | number | null;

export type ServerMessage =
  | HelloMessage
  | StateMessage
  | EventMessage
  | TriggerMessage
  | ForecastMessage
  | ({ readonly type: 'status' } & NightStatus)
  | ({ readonly type: 'stimulus' } & Stimulus)
  | ({ readonly type: 'ack'; readonly id: RequestId } & Acknowledgement)
  | { readonly type: 'heartbeat'; readonly timeSeconds: number; readonly clockMs: number }
  | { readonly type: 'rhythm'; readonly evidence: RhythmEvidence | null }
  | { readonly type: 'electrodes'; readonly electrodes: readonly ElectrodeReport[] }
  | { readonly type: 'moves'; readonly moves: readonly MoveReport[] }
  | { readonly type: 'hindsight'; readonly triggers: readonly TriggerInHindsight[] }
  | { readonly type: 'journal'; readonly entries: readonly (EventMessage | TriggerMessage)[] }
  | { readonly type: 'caught_up' }
  | { readonly type: 'thinned'; readonly skipped: number }
  | { readonly type: 'rewound' };
