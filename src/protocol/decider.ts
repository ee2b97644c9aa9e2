import type { Stage } from '../core/stage.js';
import type { Detection, Estimates, SecondEstimate } from '../live/estimates.js';
import { BaselineCheck } from './baseline-check.js';
import { INITIAL_CONTROLS, type LoopCommand, applyCommand, stageOverride, takingBaseline } from './controls.js';
import { type Move, isSound, nextMove } from './fallback.js';
import type { GateState } from './guards.js';
import { OverrideCheck } from './override-check.js';
import type { Hold } from './reasons.js';
import { Scheduler, type Trigger } from './scheduler.js';
import type { SeededProtocol } from './schema.js';
import { type OnMontage, SleeperWatch, onMontage } from './sleeper.js';
import { MontageWatch, isSleepers } from './watch.js';

export type { OnMontage };

/** One row of state.tsv, and what the operator needs beside it. */
export interface LoopState extends SecondEstimate, GateState, OnMontage {
  readonly hold: Hold;
  readonly nextTargetDeg: number;
  /** The stager has contradicted the stage that was set by hand for three minutes. A new one clears this. */
  readonly overrideContradicted?: boolean;
  /** The stager took the waking baseline for sleep. It stays in use until it is discarded or taken again. */
  readonly baselineDoubted?: boolean;
  /** For the loop's own montage and each fallback, whether it has lost an electrode. */
  readonly contactLost?: readonly boolean[];
}

/** What the loop made of one slice of the stream. */
export interface LoopStep {
  readonly sampleCount: number;
  readonly detections: readonly (Detection & OnMontage)[];
  readonly triggers: readonly (Trigger & OnMontage)[];
  readonly moves: readonly Move[];
  /** Set when the slice completes a whole second. */
  readonly state: LoopState | null;
  /** The gate at the end of the slice. */
  readonly gateOpen: boolean;
}

/** The montages that the loop may listen to, its own first. */
export interface Montages {
  readonly count: number;
  /** The index of the one that a `channel` command names, or -1. */
  find(name: string): number;
  /** Whether each gate heeds only its own montage, as under a model of version 1 or 2. */
  readonly apart?: boolean;
}

type Findings = { detections: Detection[]; triggers: Trigger[]; moves: Move[] };

/** The reports of every montage in order of time, each with its montage's index. */
function inOrder(estimates: readonly Estimates[]): [Detection, number][] {
  const reports: [Detection, number][] = [];
  estimates.forEach(({ detections }, index) => detections.forEach((detection) => reports.push([detection, index])));
  return reports.sort(([a], [b]) => a.reportedAtSeconds - b.reportedAtSeconds);
}

/** Walks through estimates in order of time. What is known at a sample is taken in before deciding at that sample. */
export class Decider {
  private readonly watches: MontageWatch[];
  private readonly sleeper: SleeperWatch | null;
  private readonly scheduler: Scheduler;
  private readonly baselineChecks: BaselineCheck[];
  private readonly overrideCheck = new OverrideCheck();
  private controls = INITIAL_CONTROLS;
  private montageIndex = 0;
  private chosenIndex: number | null = null;
  /** The last sample count that has been decided. */
  private decided = 0;

  constructor(
    protocol: SeededProtocol,
    private readonly rateHz: number,
    private readonly montages: Montages = { count: 1, find: () => -1 },
  ) {
    this.watches = Array.from({ length: montages.count }, () => new MontageWatch(protocol));
    this.sleeper = montages.apart ? null : new SleeperWatch(this.watches.map(({ guards }) => guards));
    this.baselineChecks = this.watches.map(() => new BaselineCheck());
    this.scheduler = new Scheduler(protocol, rateHz);
  }

  /** Takes effect from the next sample; a choice of channel, from the next whole second. */
  obey(command: LoopCommand): void {
    const timeSeconds = this.decided / this.rateHz;
    this.controls = applyCommand(this.controls, command, timeSeconds);
    for (const { guards } of this.watches) {
      if (command.type === 'stale') guards.report('stale', command.stale, timeSeconds);
      if (command.type === 'distrust') guards.distrust(command.reason !== null);
      if (command.type === 'stage' && command.stage) guards.reportStage(command.stage, timeSeconds);
    }
    if (command.type === 'spent') this.scheduler.spend(this.controls, this.decided);
    if (command.type === 'stage') this.overrideCheck.answer();
    if (command.type === 'channel') {
      const index = command.channel === null ? null : this.montages.find(command.channel);
      if (index === -1) throw new Error(`"${command.channel}" is neither the loop's channel nor a fallback.`);
      this.chosenIndex = index;
    }
  }

  stageOverride(timeSeconds: number): Stage | null {
    return stageOverride(this.controls, timeSeconds);
  }

  takingBaseline(timeSeconds: number): boolean {
    return takingBaseline(this.controls, timeSeconds);
  }

  get baselinesDiscarded(): number {
    return this.controls.baselinesDiscarded;
  }

  /** @param estimates Those of one slice, for each montage in order. */
  advance(...estimates: Estimates[]): LoopStep {
    const { sampleCount, second } = estimates[this.montageIndex];
    const found: Findings = { detections: [], triggers: [], moves: [] };
    for (const [detection, index] of inOrder(estimates)) {
      this.decideUpTo(Math.round(detection.reportedAtSeconds * this.rateHz) - 1, found);
      this.watches[index].observe(detection);
      if (index === this.montageIndex) this.announce(detection, found);
      else this.overhear(detection, index, found);
    }
    if (second) this.decideUpTo(sampleCount - 1, found);
    const seconds = second && estimates.map((each) => each.second ?? second);
    const state = seconds && this.review(seconds, found);
    this.decideUpTo(sampleCount, found);
    const gateOpen = this.watch.guards.open;
    return { sampleCount, detections: found.detections, triggers: found.triggers, moves: found.moves, state, gateOpen };
  }

  private get watch(): MontageWatch {
    return this.watches[this.montageIndex];
  }

  /** Takes a report from the montage that the loop listens to. */
  private announce(detection: Detection, { detections }: Findings): void {
    const { sleeper, montageIndex } = this;
    this.scheduler.observe(detection);
    if (sleeper && isSleepers(detection)) sleeper.observe(detection, montageIndex, detections);
    else if (sleeper && detection.type === 'artifact')
      sleeper.passFault(onMontage(detection, montageIndex), detections);
    else detections.push(onMontage(detection, montageIndex));
  }

  /** Takes one from another montage. A failing electrode gives false arousals, and must not hold the gate shut by them. */
  private overhear(detection: Detection, index: number, { detections }: Findings): void {
    const { type, ongoing, reportedAtSeconds } = detection;
    const doubtful = type === 'arousal' && ongoing && !isSound(this.watches[index], reportedAtSeconds);
    if (isSleepers(detection) && !doubtful) this.sleeper?.observe(detection, index, detections);
  }

  private review(seconds: readonly SecondEstimate[], found: Findings): LoopState {
    const { scheduler, controls, watches } = this;
    const { timeSeconds } = seconds[0];
    const gates = watches.map(({ guards }, index) => {
      guards.reportStage(seconds[index].stage, timeSeconds);
      return guards.review(timeSeconds);
    });
    const move = watches.length > 1 ? nextMove(watches, this.montageIndex, this.chosenIndex, timeSeconds) : null;
    if (move) this.move(move, found);

    const { montageIndex } = this;
    const second = seconds[montageIndex];
    scheduler.observeSecond(second, this.watch.guards.open);
    const { sigmaUv, phase, rhythm, stage, nremProbability, stagerStage, baseline } = second;
    const { gate, reopensInSeconds } = gates[montageIndex];
    const taking = takingBaseline(controls, timeSeconds);
    const doubts = this.baselineChecks.map((check, index) => check.doubts(seconds[index], taking));
    // Named one by one, since spreading an object is slow enough to show in a fast replay.
    return {
      timeSeconds,
      sigmaUv,
      phase,
      rhythm,
      stage,
      nremProbability,
      stagerStage,
      baseline,
      gate,
      reopensInSeconds,
      montageIndex,
      hold: scheduler.hold(controls, timeSeconds),
      nextTargetDeg: scheduler.nextTrial(controls).targetDeg,
      overrideContradicted: this.overrideCheck.contradictedBy(second, stageOverride(controls, timeSeconds)),
      baselineDoubted: doubts[montageIndex],
      contactLost: this.watches.map(({ contactLost }) => contactLost),
    };
  }

  /** What is going on in the old montage ends here, unless it is the sleeper's, and that in the new one is announced. */
  private move(move: Move, found: Findings): void {
    const reportedAtSeconds = move.timeSeconds;
    const soFar = (detection: Detection, ongoing: boolean): Detection => {
      const durationSeconds = reportedAtSeconds - detection.onsetSeconds;
      return { ...detection, durationSeconds, reportedAtSeconds, ongoing };
    };
    const ending = this.watch.ongoing.filter((detection) => !(this.sleeper && isSleepers(detection)));
    for (const detection of ending) this.announce(soFar(detection, false), found);
    this.scheduler.forgetUpState();
    this.montageIndex = move.toIndex;
    found.moves.push(move);
    for (const detection of this.watch.ongoing) this.announce(soFar(detection, true), found);
  }

  private decideUpTo(last: number, found: Findings): void {
    while (this.decided < last) {
      const trigger = this.watch.guards.open ? this.scheduler.fire(this.controls, this.decided + 1, last) : null;
      if (trigger) found.triggers.push(onMontage(trigger, this.montageIndex));
      this.decided = trigger?.sample ?? last;
    }
  }
}
