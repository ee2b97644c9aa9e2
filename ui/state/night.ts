import { STAGES, type Stage } from '../../src/core/stage.js';
import type { LoopMontage } from '../../src/core/stream.js';
import type { RhythmEvidence } from '../../src/live/estimates.js';
import type { NightStatus, TriggerInHindsight } from '../../src/night/night.js';
import { countedUntil } from '../../src/wire/concealed-count.js';
import { gradeElectrode, isExpected, type ElectrodeVerdict } from '../../src/wire/electrode-grade.js';
import { GATES, MARK, MARK_KINDS, SECOND, type Frame, type MarkKind } from '../../src/wire/frames.js';
import type {
  ElectrodeReport,
  EventMessage,
  ForecastMessage,
  HelloMessage,
  MoveReport,
  NightDescription,
  ServerMessage,
  Signal,
  StateMessage,
  TriggerMessage,
} from '../../src/wire/messages.js';
import { signalOfMontage } from '../../src/wire/messages.js';
import { emptyTables } from '../../src/wire/columns.js';
import type { Changes } from '../common/changes.js';
import { NightClock } from '../common/clock.js';
import type { Mark } from '../draw/marks.js';
import type { Change } from './change.js';

const RACING_SPEED = 20;
/** A stager that has just become unsure of a sleeper is no sign that they woke. */
const ASLEEP_FOR_SECONDS = 300;

/** A signal that the loop may listen to. */
export interface LoopSignal extends LoopMontage {
  readonly label: string;
  readonly signal: Signal;
}

/** What the page knows of a night, from its start or from the last rewind. */
export class NightModel {
  readonly info: NightDescription;
  readonly clock: NightClock;
  /** The loop's own, then its fallbacks. */
  readonly montages: readonly LoopSignal[];
  readonly tables = emptyTables();
  /** None on a concealed night, so that no part of the page can show their moments. */
  readonly triggers: TriggerMessage[] = [];
  /** Notes, markers, commands, alarms and moves. */
  readonly log: EventMessage[] = [];
  timeSeconds = 0;
  caughtUp = false;
  state: StateMessage | null = null;
  forecast: ForecastMessage | null = null;
  rhythm: RhythmEvidence | null = null;
  electrodes: readonly ElectrodeReport[] = [];
  hindsight: readonly TriggerInHindsight[] = [];
  private readonly concealedOnsets: number[] = [];
  private moves: readonly MoveReport[] = [];
  private readonly expected: readonly boolean[];
  private readonly ongoingSince = new Map<MarkKind, number>();

  constructor(
    readonly hello: HelloMessage,
    public status: NightStatus,
    private readonly changes: Changes<Change>,
  ) {
    this.info = hello.night.concealed ? { ...hello.night, originalTriggers: [] } : hello.night;
    const { startTime, loop, loopLabel, fallbacks = [], fallbackLabels = [], channels } = this.info;
    this.clock = new NightClock(startTime);
    const labels = [loopLabel, ...fallbackLabels];
    this.montages = [loop, ...fallbacks].map((each, i) => ({ ...each, label: labels[i], signal: signalOfMontage(i) }));
    const needed = this.montages.flatMap((montage) => [...montage.channels, ...montage.reference]);
    this.expected = isExpected(channels).map((named, index) => named || needed.includes(index));
  }

  get targetsDeg(): readonly number[] {
    const { targetOverrideDeg } = this.status;
    return targetOverrideDeg === null ? this.info.protocol.targetsDeg : [targetOverrideDeg];
  }

  /** How many triggers a concealed night had by a time that lags behind; that is null once all are counted. */
  get concealedCount(): { count: number; untilSeconds: number | null } {
    const isOver = this.status.ended || this.timeSeconds >= (this.info.durationSeconds ?? Infinity);
    const untilSeconds = isOver ? null : countedUntil(this.timeSeconds);
    return { count: this.concealedOnsets.filter((onset) => onset < (untilSeconds ?? Infinity)).length, untilSeconds };
  }

  /** Too fast to follow by eye. */
  get racing(): boolean {
    const { playback } = this.status;
    return playback !== null && playback.playing && (playback.speed === 'max' || playback.speed > RACING_SPEED);
  }

  get mayBeAsleep(): boolean {
    const isSleep = (stage: Stage | undefined): boolean => stage !== undefined && stage !== 'W' && stage !== '?';
    const { seconds } = this.tables;
    if (isSleep(this.state?.stagerStage) || isSleep(this.status.stageOverride ?? undefined)) return true;
    for (let row = seconds.rows - 1; row >= Math.max(0, seconds.rows - ASLEEP_FOR_SECONDS); row--) {
      const stage = STAGES[seconds.at(row, SECOND.stage)];
      if (stage !== '?') return isSleep(stage);
    }
    return false;
  }

  /** What the loop listened to at a time, or listens to now. */
  montageAt(timeSeconds: number | null): LoopSignal {
    const move = this.moves.findLast((each) => timeSeconds === null || each.timeSeconds <= timeSeconds);
    return this.montages[move?.montageIndex ?? 0];
  }

  gateWasOpen(row: number): boolean {
    return GATES[this.tables.seconds.at(row, SECOND.gate)] === 'open';
  }

  /** False for what seems to be a spare input. */
  isInUse(channel: number): boolean {
    return this.expected[channel] || (this.electrodes.at(channel)?.hasWorked ?? false);
  }

  grades(): ElectrodeVerdict[] {
    return this.info.channels.map((_, index) =>
      gradeElectrode({
        state: this.electrodes.at(index),
        impedanceOhm: this.info.impedancesOhm?.[index],
        expected: this.isInUse(index),
      }),
    );
  }

  marksBetween(fromSeconds: number, toSeconds: number): Mark[] {
    const { marks } = this.tables;
    const found: Mark[] = [];
    const consider = (kind: MarkKind, onsetSeconds: number, durationSeconds: number): void => {
      if (onsetSeconds > toSeconds || !(onsetSeconds + durationSeconds >= fromSeconds)) return;
      found.push({ kind, onsetSeconds, durationSeconds });
    };
    for (let row = 0; row < marks.rows; row++) {
      const kind = MARK_KINDS[marks.at(row, MARK.kind)];
      consider(kind, marks.at(row, MARK.onsetSeconds), marks.at(row, MARK.durationSeconds));
    }
    for (const [kind, onsetSeconds] of this.ongoingSince) consider(kind, onsetSeconds, this.timeSeconds - onsetSeconds);
    return found;
  }

  take(message: ServerMessage): void {
    const change = this.store(message);
    if (change) this.changes.announce(change);
  }

  takeFrame({ kind, values, width, firstRow }: Frame): void {
    if (kind === 'eeg') this.advance((firstRow + values.length / width) / this.info.rateHz);
    if (kind === 'eeg' || kind === 'read') return;
    this.tables[kind].append(values);
    for (let at = 0; kind === 'marks' && at < values.length; at += width) {
      const name = MARK_KINDS[values[at + MARK.kind]];
      if (Number.isNaN(values[at + MARK.durationSeconds])) this.ongoingSince.set(name, values[at + MARK.onsetSeconds]);
      else this.ongoingSince.delete(name);
    }
    this.advance(this.tables.seconds.rows);
    this.changes.announce('history');
  }

  advance(timeSeconds: number): void {
    const newSecond = Math.floor(timeSeconds) > Math.floor(this.timeSeconds);
    this.timeSeconds = Math.max(this.timeSeconds, timeSeconds);
    if (newSecond) this.changes.announce('clock');
  }

  private store(message: ServerMessage): Change | 'reset' | null {
    switch (message.type) {
      case 'status':
        this.status = message;
        return 'status';
      case 'state':
        this.state = message;
        this.advance(message.timeSeconds);
        return 'state';
      case 'heartbeat':
        this.advance(message.timeSeconds);
        return null;
      case 'forecast':
        this.forecast = message;
        return 'history';
      case 'rhythm':
        this.rhythm = message.evidence;
        return 'rhythm';
      case 'electrodes':
        this.electrodes = message.electrodes;
        return 'electrodes';
      case 'hindsight':
        this.hindsight = message.triggers;
        return 'hindsight';
      case 'moves':
        this.moves = message.moves;
        return 'moves';
      case 'journal':
        for (const entry of message.entries) {
          if (entry.type !== 'trigger') this.log.push(entry);
          else if (this.info.concealed) this.concealedOnsets.push(entry.onsetSeconds);
          else this.triggers.push(entry);
        }
        return 'journal';
      case 'caught_up':
        this.caughtUp = true;
        return 'reset';
      default:
        return null;
    }
  }
}
