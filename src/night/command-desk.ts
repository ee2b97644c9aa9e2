/** Whether an operator's command can be obeyed, and what it does outside the loop. */
import { InputError } from '../core/errors.js';
import { optionName } from '../core/option-name.js';
import { listed } from '../core/wording.js';
import type { Command } from '../protocol/commands.js';
import type { Controls } from '../protocol/controls.js';
import { findMontage } from '../protocol/fallback.js';
import type { Alarms } from './alarms.js';
import type { NightInfo } from './night.js';
import type { Outputs } from './outputs.js';
import { ONLY_RECORDS } from './record-only.js';

/** A key that is held down must not send a train of stimuli. */
const TEST_EVERY_MS = 2000;

export class CommandDesk {
  private testedAtMs = -Infinity;

  /** @param setOff Starts one of the source's faults, if it has any. */
  constructor(
    private readonly info: NightInfo,
    private readonly outputs: Outputs,
    private readonly alarms: Alarms,
    private readonly setOff?: (fault: string, durationSeconds?: number) => void,
  ) {}

  /** Does the command's part outside the loop, or nothing, and then returns why not. A test is only let through. */
  take(command: Command, controls: Controls): string | null {
    try {
      return this.attempt(command, controls);
    } catch (error) {
      if (error instanceof InputError) return error.message;
      throw error;
    }
  }

  private attempt(command: Command, controls: Controls): string | null {
    switch (command.type) {
      case 'arm':
        return this.arm(controls);
      case 'test':
        return this.test(controls);
      case 'stop':
        this.outputs.silence();
        return null;
      case 'target':
        return this.info.concealed ? 'The target is locked, because this night is concealed.' : null;
      case 'channel':
        return command.channel === null ? null : this.checkChannel(command.channel);
      case 'level':
        return this.outputs.setLevel(command.levelDb);
      case 'acknowledge':
        return this.acknowledge(command.kind);
      case 'rehearse':
        if (!this.setOff) return 'Only the simulator has faults to rehearse.';
        this.setOff(command.fault, command.durationSeconds);
        return null;
      default:
        return null;
    }
  }

  private whyNoStimulus({ stopped }: Controls): string | null {
    if (this.info.recordOnly) return ONLY_RECORDS;
    return stopped ? 'The emergency stop is on. Release it first.' : (this.alarms.forbidding()?.message ?? null);
  }

  private arm(controls: Controls): string | null {
    const reason = this.whyNoStimulus(controls);
    if (reason === null) this.alarms.acknowledge();
    return reason;
  }

  private test(controls: Controls): string | null {
    const reason = this.whyNoStimulus(controls);
    if (reason !== null) return reason;
    if (!this.outputs.any) return `There is no output to test. Give one with ${optionName('outputs', '--output')}.`;
    if (performance.now() - this.testedAtMs < TEST_EVERY_MS)
      return `One test stimulus is allowed every ${TEST_EVERY_MS / 1000} s. Wait a moment.`;
    this.testedAtMs = performance.now();
    return null;
  }

  private checkChannel(name: string): string | null {
    const { stream, montage, loopLabel, fallbacks = [], fallbackLabels = [] } = this.info;
    if (findMontage(stream.channels, [montage, ...fallbacks], name) >= 0) return null;
    return `The loop can listen only to ${listed([loopLabel, ...fallbackLabels])}. Fallbacks are named before the night begins.`;
  }

  private acknowledge(kind: string | undefined): string | null {
    if (kind !== undefined && !this.alarms.all.some((alarm) => alarm.kind === kind)) return 'No such alarm is on show.';
    this.alarms.acknowledge(kind);
    return null;
  }
}
