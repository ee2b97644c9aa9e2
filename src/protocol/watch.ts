import type { Detection } from '../live/estimates.js';
import { Guards, type TimedGuard } from './guards.js';
import type { Protocol } from './schema.js';

const GUARD_OF: Partial<Record<Detection['type'], TimedGuard>> = {
  gap: 'gap',
  artifact: 'quality',
  arousal: 'arousal',
};

/** Faults that lie closer together than this are one spell of trouble, as a loose electrode gives. */
const SPELL_BREAK_SECONDS = 10;

/** These come from the sleeper, so another electrode is no way round them. */
export function isSleepers({ type, cause }: Detection): boolean {
  return type === 'arousal' || (type === 'artifact' && cause === 'sharp_waves');
}

function isElectrodeFault(detection: Detection): boolean {
  return detection.type === 'gap' || (detection.type === 'artifact' && !isSleepers(detection));
}

/** One montage's gate and the health of its electrodes. They are kept up whether or not the loop listens to it. */
export class MontageWatch {
  readonly guards: Guards;
  private readonly ongoingByType = new Map<Detection['type'], Detection>();
  private spellStartSeconds = 0;
  private lastFaultSeconds = -Infinity;
  /** What was last wrong with the signal. */
  cause = '';

  constructor(protocol: Protocol) {
    this.guards = new Guards(protocol);
  }

  get ongoing(): Detection[] {
    return [...this.ongoingByType.values()];
  }

  observe(detection: Detection): void {
    const { type, ongoing, reportedAtSeconds } = detection;
    const guard = GUARD_OF[type];
    if (guard) this.guards.report(guard, ongoing, reportedAtSeconds);
    if (isElectrodeFault(detection)) {
      if (this.soundSeconds(reportedAtSeconds) >= SPELL_BREAK_SECONDS) this.spellStartSeconds = reportedAtSeconds;
      this.lastFaultSeconds = reportedAtSeconds;
      this.cause = detection.cause ?? type;
    }
    if (ongoing) this.ongoingByType.set(type, detection);
    else this.ongoingByType.delete(type);
  }

  /** How long the signal has been without a fault. */
  soundSeconds(timeSeconds: number): number {
    return this.faulty ? 0 : timeSeconds - this.lastFaultSeconds;
  }

  /** How long the present spell of trouble has lasted; 0 while the signal is good. */
  faultySeconds(timeSeconds: number): number {
    return this.faulty ? timeSeconds - this.spellStartSeconds : 0;
  }

  /** Whether the guard for a lost electrode is on. */
  get contactLost(): boolean {
    return this.ongoingByType.get('artifact')?.cause === 'electrode_lost';
  }

  private get faulty(): boolean {
    return this.ongoing.some(isElectrodeFault);
  }
}
