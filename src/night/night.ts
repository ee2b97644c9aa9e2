import type { Observable } from 'rxjs';
import type { ConcealedVisit } from '../archive/about.js';
import type { NightSummary, TriggerInHindsight } from '../archive/tally.js';
import type { NightEvent } from '../core/events.js';
import type { Stage } from '../core/stage.js';
import type { Level } from '../core/stimulator.js';
import type { Concern, LoopMontage, Link, SampleBlock, StreamInfo } from '../core/stream.js';
import type { ElectrodeState } from '../live/estimates.js';
import type { Command, Transport } from '../protocol/commands.js';
import type { LoopState } from '../protocol/decider.js';

/** An event as people may see it. Under a blinded protocol `stim` and `sham` are both `trigger`, without `outputs`. */
export interface ShownEvent extends NightEvent {
  /** An ongoing event is sent again, with the same id, when it is over. */
  readonly id: number;
  readonly ongoing: boolean;
}

export type { LoopState, TriggerInHindsight };

/** An alarm is on show while its cause lasts, and after that until it is acknowledged. Arming acknowledges all. */
export interface Alarm {
  readonly kind:
    | 'no_data'
    | 'electrode_off'
    | 'disk_low'
    | 'disk_failed'
    | 'archive_moved'
    | 'stimulator_lost'
    | 'triggers_late'
    | 'override_contradicted'
    | 'override_withholds'
    | 'baseline_doubted'
    | 'level_raised'
    | 'polarity'
    | 'resumed'
    | 'fast_replay'
    | 'loop_failed'
    | Concern['kind'];
  /** What happened and what to do. */
  readonly message: string;
  readonly sinceSeconds: number;
  /** False once its cause is over. */
  readonly active?: boolean;
  readonly acknowledged?: boolean;
}

export interface Playback {
  readonly playing: boolean;
  /** On the way to a seek's destination, at full speed and with the outputs muted. */
  readonly seeking: boolean;
  readonly speed: number | 'max';
}

export interface NightStatus {
  readonly armed: boolean;
  readonly stopped: boolean;
  readonly ended: boolean;
  readonly targetOverrideDeg: number | null;
  readonly stageOverride: Stage | null;
  /** When that stage lapses; null if it has no end, or there is none. */
  readonly stageOverrideUntilSeconds?: number | null;
  /** Null unless a waking baseline is being taken. */
  readonly baselineUntilSeconds?: number | null;
  /** The channel that the operator has chosen; null while the loop chooses. */
  readonly channel?: string | null;
  /** Of the outputs that can be made louder and softer; null if there is none. */
  readonly level?: Level | null;
  /** Those whose cause lasts. */
  readonly alarms: readonly Alarm[];
  /** Those that are over, or told of a single mishap, until they are acknowledged. */
  readonly finishedAlarms?: readonly Alarm[];
  /** What the operator should know, although it needs nothing done during the night. */
  readonly warnings?: readonly string[];
  readonly source: Link;
  /** A sound has the name of its `card`, unless it plays on none. */
  readonly outputs: readonly ({ readonly name: string; readonly card?: string } & Link)[];
  /** Free space, and what the rest of the planned night needs. */
  readonly disk: { readonly freeBytes: number; readonly neededBytes: number } | null;
  /** Null for hardware, which keeps its own pace. A resumed night is `seeking` while it goes through its past. */
  readonly playback: Playback | null;
}

/** What does not change during a night. It holds nothing, such as the seed, that would tell stimulus from sham. */
export interface NightInfo {
  readonly mode: 'live' | 'simulation' | 'replay';
  readonly stream: StreamInfo;
  readonly montage: LoopMontage;
  /** The montage in words, such as `Cz - M1,M2`. */
  readonly loopLabel: string;
  /** The montages that the loop may move to, best first. A `montageIndex` of 1 means the first. */
  readonly fallbacks?: readonly LoopMontage[];
  readonly fallbackLabels?: readonly string[];
  /** If the protocol sets one. */
  readonly sigmaBandHz?: readonly [low: number, high: number];
  /** The faults that `rehearse` can set off. Only the simulator has any. */
  readonly rehearsable?: readonly string[];
  /**
   * Set when the night's condition is concealed. Then `protocol` has no targets or stages and its numbers are NaN,
   * states have no phase, next target or hold of the protocol's, triggers have no aim, and hindsight is empty.
   */
  readonly concealed?: ConcealedVisit;
  /** Set when the night has no outputs and cannot be armed, as an adaptation night. */
  readonly recordOnly?: boolean;
  /** It changes only if the folder is deleted or moved, and cannot be made again where it was. */
  readonly archivePath: string;
  /** The lab's clock at the first sample, held in the Date's UTC fields. */
  readonly startTime: Date | null;
  /** Null when the night runs until it is ended. */
  readonly durationSeconds: number | null;
  readonly impedancesOhm: readonly (number | null)[] | null;
  readonly protocol: {
    readonly name: string;
    readonly blinded: boolean;
    readonly targetsDeg: readonly number[];
    readonly stages: readonly Stage[];
    readonly maxPhaseSdDeg: number;
    readonly maxPerNight: number;
  };
  /** In the replay of an archive, the triggers of the night itself. */
  readonly originalTriggers: readonly ShownEvent[];
}

export type Acknowledgement =
  | { readonly ok: true; readonly sample: number; readonly timeSeconds: number }
  | { readonly ok: false; readonly reason: string };

/**
 * A running night, live or replayed, as the dashboard, the terminal and a program see it. Its streams emit after the
 * block's triggers have gone out, and complete when the night has ended. They are already blinded.
 */
export interface Night {
  readonly info: NightInfo;
  readonly samples$: Observable<SampleBlock>;
  readonly states$: Observable<LoopState>;
  readonly events$: Observable<ShownEvent>;
  /** Every channel of the stream, about once a second. */
  readonly electrodes$: Observable<readonly ElectrodeState[]>;
  /** Emits the present status at once, then each change. */
  readonly status$: Observable<NightStatus>;
  /** A replay was sought backwards: forget everything, since the streams start again from the first sample. */
  readonly rewound$: Observable<void>;
  /** Starts the source. Subscribe first. Resolves once the night has ended and its archive is closed. */
  run(): Promise<void>;
  /** Applies a command between two samples and logs it, with `by` as its origin. */
  command(command: Command, by: string): Acknowledgement;
  /** Only a replay can seek. */
  transport(request: Transport): Acknowledgement;
  /** Any stretch of the night so far, every channel, cut off at the present. */
  readEeg(firstSample: number, count: number): Promise<SampleBlock>;
  /** Where the triggers fell, for those with enough signal after them. */
  hindsight(): TriggerInHindsight[];
}

/** A night as the program that runs it sees it. */
export interface OwnedNight extends Night {
  /** Emits when the archive has been closed: at the end, or each time that a replay reaches the end of its input. */
  readonly summary$: Observable<NightSummary>;
  /** Reports an error from outside the night, which raises an alarm and disarms for good. Recording goes on. */
  fault(error: unknown): void;
}
