import type { Observable } from 'rxjs';
import type { Link } from './stream.js';

export interface Stimulus {
  /** A sham takes the same path as a stimulus but must not reach the sleeper. `test` is the operator's. */
  readonly condition: 'stim' | 'sham' | 'test';
  /** Counts the night's triggers from 1; 0 for a test. */
  readonly number: number;
  /** When it should reach the sleeper, in recording time. */
  readonly onsetSeconds: number;
  /** Which of the protocol's targets it aims at, from 0; null for a test or a random-phase control. */
  readonly targetIndex: number | null;
  readonly targetDeg: number | null;
  /** The phase that the loop expects at the onset. */
  readonly phaseDeg: number | null;
}

/** What the sleeper is given. */
export interface Dose {
  /** The name of the sound, as in the output's `settings`. */
  readonly cue: string;
  /** Its peak, in dB below the output's full scale. */
  readonly levelDb: number;
  /** In a concealed night, the level that the output was set to. It is shown in place of the peak, which tells one cue from another. @internal */
  readonly shownDb?: number;
}

/** What a night asks of its sound outputs. @internal */
export interface SoundPlan {
  /** The protocol's `sound`, which triggers play in place of the output's own. A test stimulus never does. */
  readonly sound?: string;
  /** Then nothing that the output says, but for its `settings` and a dose's cue and peak, may depend on that sound. */
  readonly concealed: boolean;
}

/** How loud an output is now, and the limits between which it can be set. */
export interface Level {
  readonly levelDb: number;
  readonly floorDb: number;
  readonly ceilingDb: number;
}

/** Where a sound comes out. Earphones and a loudspeaker that the system tells apart on one chip are two cards. */
export interface SoundCard {
  /** As the system shows it to people. */
  readonly name: string;
  /** The same after it is plugged in again, or the computer restarts. */
  readonly identity: string;
  /** Cards that have this in common sound through one device. */
  readonly hardware: string;
}

export type Setting = string | number | boolean | null | readonly Setting[] | { readonly [name: string]: Setting };

/** An output. It never queues: a stimulus goes out now or fails. */
export interface Stimulator {
  /** Short, as shown on the dashboard and logged with each trigger. */
  readonly name: string;
  /** Emits the present link at once, then each change. A lost link disarms the loop. */
  readonly link$: Observable<Link>;
  /** Every setting that it was opened with, defaults included, and the SHA-256 of each cue. The archive keeps them. */
  readonly settings?: Readonly<Record<string, Setting>>;
  /** What the operator should be told before the night, such as that no level was chosen. */
  readonly warnings?: readonly string[];
  /** Only a sound that can be heard has one. Pages on the same computer then leave the chime of an alarm to the night. */
  readonly card?: SoundCard;
  /** Only an output that can be made louder and softer has one. */
  readonly level?: Level;
  /** Takes effect from the next stimulus. Throws an `InputError`, and changes nothing, outside the limits of `level`. */
  setLevel?(levelDb: number): void;
  /** What it would give if fired now. A sham has the dose of the stimulus that it stands for, so this unblinds nobody. */
  doseOf?(stimulus: Stimulus): Dose;
  /** Only sigmaloop's own sound has it. A night calls it once, before it reads `settings`. @internal */
  followPlan?(plan: SoundPlan): Promise<void>;
  /**
   * Starts sending before it returns and never blocks. Resolves once the stimulus has left; rejects if it has not.
   * An output that waits a moment longer, to hear of a refusal, calls `left` first, so that the wait is not taken for delay.
   */
  fire(stimulus: Stimulus, left?: () => void): Promise<void>;
  /** Cuts short whatever is playing and sets lines low, for the emergency stop. */
  silence?(): void;
  /** Sets lines low and lets go of the device. */
  close(): Promise<void>;
}

export function testStimulus(onsetSeconds: number): Stimulus {
  return { condition: 'test', number: 0, onsetSeconds, targetIndex: null, targetDeg: null, phaseDeg: null };
}
