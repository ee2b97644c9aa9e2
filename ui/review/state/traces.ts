import { signalOfMontage } from '../../../src/wire/messages.js';
import { REVIEW_LIMITS, type NightView } from '../../../src/wire/review.js';
import { Montages, SCORING_SITES, type Trace } from '../../eeg/montage.js';
import { signalsOf } from '../../eeg/strip.js';
import type { Settings } from './settings.js';

/** How many times the gain of the EEG a trace has until the user changes it. */
const USUAL_GAINS = { eeg: 1, eog: 1, emg: 2, ecg: 0.1, other: 1, sigma: 2 } as const;
const GAIN_STEP = Math.SQRT2;
/** As CSS has it. A browser does not know the true size of its screen. */
export const PIXELS_PER_MM = 96 / 25.4;

/** Which traces a page has, and how large each is drawn. */
export class Traces {
  readonly montages: Montages;
  private readonly gains = new Map<string, number>();

  /** @param withLoop Whether the signal that the loop listened to comes first, with its sigma band. */
  constructor(
    private readonly view: NightView,
    private readonly settings: Readonly<Settings>,
    readonly withLoop: boolean,
  ) {
    this.montages = new Montages(view.channels, SCORING_SITES);
  }

  at(timeSeconds: number): Trace[] {
    const { moves, montages, sigmaBandHz } = this.view;
    const index = moves.findLast((move) => move.timeSeconds <= timeSeconds)?.montageIndex ?? 0;
    const loop: Trace = {
      label: `Loop: ${montages[index].label}`,
      signal: signalOfMontage(index),
      reference: [],
      band: 'eeg',
    };
    const sigma: Trace = { ...loop, label: 'Sigma', band: 'sigma', bandHz: sigmaBandHz ?? undefined };
    const traces = this.montages.traces(this.settings);
    if (this.withLoop) return [loop, sigma, ...traces];
    return this.settings.sigmaRow ? [...traces, sigma] : [...traces];
  }

  /** The fastest of their channels' rates, and enough for the filters. */
  rateFor(traces: readonly Trace[]): number {
    const { channels, montages } = this.view;
    const rates = signalsOf(traces).map(
      (signal) => (typeof signal === 'number' ? channels[signal] : montages[0]).rateHz,
    );
    return Math.min(REVIEW_LIMITS.rateHz, Math.max(50, ...rates));
  }

  kindOf({ signal, band }: Trace): keyof typeof USUAL_GAINS {
    return band === 'sigma' ? 'sigma' : typeof signal === 'number' ? this.view.channels[signal].kind : 'eeg';
  }

  /** The scale is the same however many traces share the page. */
  uvPerMm(trace: Trace): number {
    return this.settings.uvPerMm / (this.gains.get(trace.label) ?? USUAL_GAINS[this.kindOf(trace)]);
  }

  /** The voltage that spans so many pixels. */
  uvIn(pixels: number, trace: Trace): number {
    return (pixels / PIXELS_PER_MM) * this.uvPerMm(trace);
  }

  stepGain(trace: Trace, steps: number): void {
    this.gains.set(trace.label, (this.settings.uvPerMm / this.uvPerMm(trace)) * GAIN_STEP ** steps);
  }
}
