import type { ConcealedVisit, Launch } from '../archive/about.js';
import type { Input } from '../input/open.js';
import type { Hypnogram } from '../core/stage.js';
import type { Stimulator } from '../core/stimulator.js';
import type { Amplifier, SampleSupply } from '../core/stream.js';
import type { ProtocolInput } from '../protocol/schema.js';
import type { MontageChoice } from '../montage/choose.js';

/** A supply that answers to stimuli, as the simulator does. */
export interface SimulatedSleeper extends SampleSupply {
  stimulate?(onsetSeconds: number): void;
  /** The names that `setOff` takes. */
  readonly faults?: readonly string[];
  /** Starts a fault, for the `rehearse` command. Throws an `InputError` if it cannot. */
  setOff?(fault: string, durationSeconds?: number, channel?: string): void;
  /** Goes on at a later sample, for a resumed night. Without it, the samples before that are taken and dropped. */
  skipTo?(sample: number): void;
}

export interface NightOptions extends MontageChoice {
  /** Hardware, the simulator, or what `openInput` returned. An amplifier is closed with the night. */
  readonly source: Amplifier | SimulatedSleeper | Input;
  /** The archive's folder, which must be new or empty. */
  readonly out: string;
  /**
   * Goes on with the night in `out`, which was cut off. The source must be of the same shape as it was. The protocol,
   * the channels and the hypnogram are the archive's, and cannot be given.
   */
  readonly resume?: boolean;
  /**
   * With `resume`, how long ago recording stopped. It is needed only where the computer cannot tell, and resuming is
   * refused for that. `clock` believes the computer's clock all the same, and `unknown` leaves the shortest gap.
   */
  readonly outageSeconds?: number | 'clock' | 'unknown';
  /** Channels that the loop may move to when its own fails, best first. They take the loop's reference. */
  readonly fallbacks?: readonly string[];
  /** Keeps the protocol, and all else that would tell the condition, out of the archive's readable files and off show. */
  readonly concealed?: ConcealedVisit;
  /** Which of a lab's nights this is: its key in the lab's ledger. @internal */
  readonly labNight?: string;
  /** The night takes no outputs, and can neither be armed nor give a test stimulus, also after a resume. @internal */
  readonly recordOnly?: boolean;
  /** How the command opened the source and the outputs, for when it resumes the night. @internal */
  readonly launch?: Launch;
  /** The default protocol, if none is given. */
  readonly protocol?: ProtocolInput;
  /** They are closed with the night. With none, triggers are only logged. */
  readonly outputs?: readonly Stimulator[];
  /** Whether to start armed. By default a replay does, and any other night does not. */
  readonly arm?: boolean;
  readonly durationSeconds?: number;
  /** Not for hardware. Real time by default. */
  readonly speed?: number | 'max';
  /** Stands in for the live stager. */
  readonly hypnogram?: Hypnogram;
  /** For a replay that is watched: it carries every channel, and stays at the end of its input until it is ended. */
  readonly interactive?: boolean;
}
