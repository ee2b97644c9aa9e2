import { clamp } from '../../dsp/descriptive.js';
import { FadingMean } from '../../dsp/fading-mean.js';
import { RunningQuantiles } from '../../dsp/running-quantiles.js';
import type { RemSigns } from './rem-signs.js';
import { DENSITY, type Spectrum, densityOver } from './spectrum.js';

const BANDS = [
  DENSITY.slow,
  densityOver(1, 2),
  densityOver(2, 4),
  DENSITY.theta,
  DENSITY.alpha,
  densityOver(11.2, 12.3),
  densityOver(12.3, 15.8),
  densityOver(15.8, 23.6),
];
const [SLOW, LOW_DELTA, HIGH_DELTA, , ALPHA, , FAST_SIGMA, BETA] = BANDS.keys();
/** Where a spindle may lie: each is about as wide as one. */
const SPINDLE_BANDS = [densityOver(11.2, 13.5), densityOver(12.3, 14.6), densityOver(13.5, 15.8)];

/** The memories in seconds. The first lets the gate shut quickly, and the last carries N2 between its spindles. */
const MEMORY = { moment: 3, recent: 12, usual: 50, events: [20, 120] } as const;
/** The night's own levels come from one value in ten. */
const NIGHT = { everySeconds: 10, low: 0.1, high: 0.9 } as const;
/**
 * How far back those levels reach. After a few hours of sleep a short reach holds no wake, so the low of delta and theta
 * is that of light N2, which then stands no higher above it than wake would. Generation 2 has the short one.
 */
export const LEVEL_HOURS = { wholeNight: 12, short: 3 } as const;
/** In nepers. */
const MAX_RISE = 1.2;
const MIN_SECONDS = 15;
/** A longer break may hide a change of stage. */
const MAX_BREAK_SECONDS = 30;

/** How far above its surroundings, in nepers, a burst begins to count as a spindle or a K-complex, and counts in full. */
const EVENT = { from: 0.9, full: 2.4 } as const;
const eventOf = (rise: number): number => clamp(rise, EVENT.from, EVENT.full) - EVENT.from;

/** Steady noise of any colour has neither a burst that rises this far, nor delta this far above its own low. */
const EVIDENCE = { eventRise: 1.9, withinSeconds: 180, deltaRise: 1.2 } as const;

/** Five for each band; the night's high of three; spindles and K-complexes; the night's length; the eyes and the chin. */
export const STAGE_FEATURE_COUNT = 5 * BANDS.length + 3 + 2 * MEMORY.events.length + 1 + 2;

/** The recent past of one band's logarithm. */
class Trace {
  readonly moment = new FadingMean(MEMORY.moment);
  readonly recent = new FadingMean(MEMORY.recent);
  readonly usual = new FadingMean(MEMORY.usual);
  readonly swing = new FadingMean(MEMORY.usual);
  /** The latest second over those just before it. */
  rise = 0;

  push(level: number, first: boolean): void {
    this.rise = first ? 0 : level - this.recent.value;
    this.swing.push(Math.min(Math.abs(this.rise), 2));
    this.moment.push(level);
    // A burst counts only so far, so that the levels are back at once after a twitch or a brief arousal.
    this.recent.push(first ? level : Math.min(level, this.recent.value + MAX_RISE));
    this.usual.push(this.recent.value);
  }
}

/** What is forgotten after a long break. */
class Past {
  count = 0;
  /** The count at the last plain spindle or K-complex. */
  eventAt = -Infinity;
  readonly traces = BANDS.map(() => new Trace());
  readonly spindleLevels = SPINDLE_BANDS.map(() => new FadingMean(MEMORY.recent));
  readonly spindles = MEMORY.events.map((seconds) => new FadingMean(seconds));
  readonly complexes = MEMORY.events.map((seconds) => new FadingMean(seconds));
}

/**
 * The stager's input, second by second. All are logarithms of ratios, so gain and polarity change none. Only the shape
 * of the spectrum compares one band with another; the rest compare a band with its own past, and so ignore the tilt
 * that a montage or a skull gives.
 */
export class StageFeatures {
  private readonly night: RunningQuantiles[];
  private readonly values = new Float64Array(STAGE_FEATURE_COUNT);
  private past = new Past();
  private breakSeconds = 0;

  constructor(levelHours: number = LEVEL_HOURS.wholeNight) {
    this.night = BANDS.map(() => new RunningQuantiles((levelHours * 3600) / NIGHT.everySeconds));
  }

  /** Whether there has lately been a plain spindle or K-complex, or slow waves stand well above the night's low. */
  get showNrem(): boolean {
    const { count, eventAt, traces } = this.past;
    const deltaRise = traces[LOW_DELTA].recent.value - this.night[LOW_DELTA].at(NIGHT.low);
    return count - eventAt <= EVIDENCE.withinSeconds || deltaRise > EVIDENCE.deltaRise;
  }

  /** Null when the second cannot be used, or too few before it could. The array is used again. */
  next(spectrum: Spectrum | null, signs: Pick<RemSigns, 'eyeMovements' | 'toneOverLow'>): Float64Array | null {
    this.breakSeconds = spectrum ? 0 : this.breakSeconds + 1;
    if (this.breakSeconds === MAX_BREAK_SECONDS) this.past = new Past();
    if (!spectrum) return null;
    const { past, night, values } = this;
    const { traces } = past;
    const first = past.count++ === 0;
    for (let band = 0; band < BANDS.length; band++) traces[band].push(Math.log(BANDS[band](spectrum)), first);
    this.followEvents(spectrum, first);
    if (past.count < MIN_SECONDS) return null;
    if ((past.count - MIN_SECONDS) % NIGHT.everySeconds === 0) {
      night.forEach((levels, band) => levels.push(traces[band].recent.value));
    }
    let centre = 0;
    for (let band = SLOW + 1; band < BANDS.length; band++) centre += traces[band].recent.value / (BANDS.length - 1);
    let at = 0;
    for (let band = 0; band < BANDS.length; band++) {
      const { moment, recent, usual, swing } = traces[band];
      values[at++] = recent.value - centre;
      values[at++] = moment.value - recent.value;
      values[at++] = recent.value - usual.value;
      values[at++] = recent.value - night[band].at(NIGHT.low);
      values[at++] = swing.value;
    }
    for (const band of [LOW_DELTA, FAST_SIGMA, BETA]) {
      values[at++] = traces[band].recent.value - night[band].at(NIGHT.high);
    }
    for (const events of past.spindles) values[at++] = Math.sqrt(events.value);
    for (const events of past.complexes) values[at++] = Math.sqrt(events.value);
    // The night's levels say little until it has lasted a while.
    values[at++] = Math.log(Math.min(night[0].count, 120));
    values[at++] = signs.eyeMovements;
    values[at] = signs.toneOverLow;
    return values;
  }

  /** A spindle or a K-complex rises alone, where alpha takes its neighbour along and a movement takes beta. */
  private followEvents(spectrum: Spectrum, first: boolean): void {
    const { count, traces, spindleLevels, spindles, complexes } = this.past;
    let sigmaRise = 0;
    for (let band = 0; band < SPINDLE_BANDS.length; band++) {
      const level = Math.log(SPINDLE_BANDS[band](spectrum));
      if (!first) sigmaRise = Math.max(sigmaRise, level - spindleLevels[band].value);
      spindleLevels[band].push(level);
    }
    const muscle = Math.max(0, traces[BETA].rise);
    const spindle = sigmaRise - Math.max(muscle, traces[ALPHA].rise / 2);
    const complex = (traces[LOW_DELTA].rise + traces[HIGH_DELTA].rise) / 2 - muscle;
    for (const events of spindles) events.push(eventOf(spindle));
    for (const events of complexes) events.push(eventOf(complex));
    if (count >= MIN_SECONDS && Math.max(spindle, complex) > EVIDENCE.eventRise) this.past.eventAt = count;
  }
}
