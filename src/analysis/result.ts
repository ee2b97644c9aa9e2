/** What `analyzeNight` returns: plain data that can be sent between threads. A value that is missing is NaN. */
import type { Choice } from '../core/choice.js';
import type { Span } from '../core/span.js';
import type { Hypnogram, Stage } from '../core/stage.js';
import type { Band } from '../dsp/band-fir.js';
import type { Hindsight } from '../dsp/hindsight.js';
import type { Position } from '../montage/positions.js';
import type { ScoringCoverage } from '../scoring/coverage.js';
import type { Architecture } from './architecture/architecture.js';
import type { PartName } from './architecture/parts.js';
import type { Coherence } from './coherence/coherence.js';
import type { PairwiseChoice } from './coherence/subset.js';
import type { Coupling } from './coupling/coupling.js';
import type { ChannelEventCoupling } from './event-coupling/event-coupling.js';
import type { Heart } from './heart/heart.js';
import type { ChannelIsfs } from './isfs/result.js';
import type { LoopRecord } from './marks/record.js';
import type { Alignment } from './marks/second-recording.js';
import type { MaskedEvent } from './mask/marks.js';
import type { MaskKind } from './mask/parameters.js';
import type { AnalysisSettings, SpindleMethod } from './settings.js';
import type { SigmaCoupling } from './sigma-coupling/coupling.js';
import type { SlowTrait } from './slow-channels/request.js';
import type { ChannelSlowWaves } from './slow-waves/detect.js';
import type { NightSpectrogram } from './spectra/spectrogram.js';
import type { ChannelSpectrum } from './spectra/spectrum.js';
import type { SpectrumWindows } from './spectra/windows.js';
import type { SpindleTrains } from './spindles/trains.js';
import type { Stimulation } from './stimulation/stimulation.js';

/** One field for each measure. One that was not asked for is null. Lists by channel follow the night's `channels`. */
export interface MeasureResults {
  readonly architecture: Architecture;
  readonly bouts: Bouts;
  readonly masking: Masking;
  readonly isfs: readonly ChannelIsfs[] | null;
  /** Channel by channel, and within each, method by method. */
  readonly spindles: readonly ChannelSpindles[] | null;
  /** Spindles and slow waves on every channel; arousals and triggers on the featured one. Empty if there is none of them. */
  readonly eventsByPhase: readonly EventsByPhase[];
  readonly spectra: Spectra | null;
  readonly slowWaves: readonly ChannelSlowWaves[] | null;
  /** Also null for a night without a slow wave. */
  readonly slowWaveExamples: SlowWaveExamples | null;
  readonly coherence: Coherence | null;
  readonly coupling: Coupling | null;
  readonly eventCoupling: readonly ChannelEventCoupling[] | null;
  /** Also null for a night without an ECG. */
  readonly heart: Heart | null;
  /** In the order in which they were named; null if none was. */
  readonly slowChannels: readonly SlowChannel[] | null;
  /** Also null for a night without triggers, and for one whose condition is concealed. */
  readonly stimulation: Stimulation | null;
  readonly breakdown: Breakdown;
}

export type MeasureField = keyof MeasureResults;

export interface NightAnalysis extends MeasureResults {
  /** The release of sigmaloop. */
  readonly version: string;
  /** The commit of its build, as `COMMIT` gives it. Absent from an analysis that was made before 0.3.0. */
  readonly commit?: string;
  readonly input: AnalyzedInput;
  readonly settings: AnalysisSettings;
  /** What was taken for granted, such as the meaning of stage codes. Each of `choices` is among them, in words. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  /** What the readers took for what, or left out, with the option that changes it. */
  readonly choices: readonly Choice[];
  readonly staging: Staging;
  /** Those of the warnings that tell of a saved scoring which is unfinished, or could not be used. */
  readonly scoringDoubts?: readonly string[];
  readonly channels: readonly AnalyzedChannel[];
  readonly preparation: Preparation;
  readonly featured: FeaturedChannel;
  /** The band whose envelope gave the ISFS and its phase. */
  readonly sigmaBand: Band;
  readonly pairwise: PairwiseChoice | null;
  readonly marks: MarkSummary;
  /** Null for a night without an archive. */
  readonly loop: LoopRecord | null;
}

/** What was marked in the night, and by whom. It tells neither a trigger's condition nor its target. */
export interface MarkSummary {
  /** Stimuli and shams that were sent or logged. */
  readonly triggerCount: number;
  readonly testCount: number;
  /** Null where nobody looked for them. */
  readonly arousalCount: number | null;
  readonly arousalSource: 'annotations' | 'scorer' | 'loop' | null;
  /** Set when the triggers are those of another recording's archive. */
  readonly alignment: Alignment | null;
}

export interface AnalyzedInput {
  /** The name of the file or archive, without its folder. */
  readonly name: string;
  readonly format: string;
  /** Of the files that hold the EEG. */
  readonly sha256: string;
  readonly durationSeconds: number;
  /** The lab's clock, as `2024-03-01T23:00:00`. */
  readonly startTime: string | null;
  readonly simulated: boolean;
  /** Its condition is concealed, so nothing is given that would tell it. */
  readonly concealed: boolean;
}

export interface Staging {
  /** `automatic` stages are the live stager's, which no scorer has seen. */
  readonly source: 'file' | 'given' | 'annotations' | 'archive' | 'scorer' | 'automatic';
  /** The hypnogram's file, without its folder, or the scorer. */
  readonly name: string | null;
  readonly hypnogram: Hypnogram;
  /** For a scorer's stages: how much of the night that person staged and looked at. */
  readonly coverage?: ScoringCoverage;
}

export interface AnalyzedChannel {
  readonly label: string;
  /** The modern name of its electrode, such as `T7` for `EEG T3-A2`. */
  readonly electrode: string | null;
  readonly position: Position | null;
  /** As recorded. */
  readonly rateHz: number;
  /** Set where the file was filtered so narrowly that it holds little outside this band. */
  readonly passbandHz?: readonly [lowHz: number, highHz: number];
  /** Why its own signal is not used, such as `the channel is flat`; null for a good channel. */
  readonly fault: string | null;
  /** Its results are those of a signal made from its neighbours. A faulty channel that is not has none. */
  readonly interpolated: boolean;
}

export interface Preparation {
  /** In words, to complete "referenced to …": `the mean of M1 and M2`, or `the recording's own reference`. */
  readonly reference: string;
  /** The length of the epochs that are judged for artefacts. */
  readonly epochSeconds: number;
  /** N2 and N3 that is left out, for all channels together. */
  readonly rejected: readonly Rejection[];
  /** N2 and N3 that is kept. */
  readonly cleanNremSeconds: number;
}

export interface Rejection extends Span {
  /** `delta` and `beta` are outlying power at 0.75-4.5 and 20-30 Hz; `marked` is marked as bad in the file or by a scorer; at a `joint`, two parts of the file meet. */
  readonly cause: 'gap' | 'flat' | 'delta' | 'beta' | 'marked' | 'joint';
  /** The channel on which it was worst. */
  readonly channel: string | null;
}

/** Unbroken, artefact-free N2. */
export interface Bouts {
  readonly spans: readonly Span[];
  readonly meanSeconds: number;
  readonly totalSeconds: number;
  /** The mean of their midpoints, as a percentage of the recording. */
  readonly meanMidpointPercent: number;
  readonly shareOfN2Percent: number;
}

export interface FeaturedChannel {
  readonly channel: string;
  /** One-second means of the sigma envelope; element k belongs to k + 0.5 s, and is NaN in a gap. */
  readonly envelopeUv: Float32Array;
  readonly hindsight: Hindsight;
  /** Null unless spectra were asked for. */
  readonly spectrogram: NightSpectrogram | null;
}

/** What is kept out of the masked ISFS, and out of the phase before an event. */
export interface Masking {
  /** Without their margins. A concealed night's triggers are masked, but not listed. */
  readonly events: readonly MaskedEvent[];
  /** Of those that begin in N2 or N3. */
  readonly counts: Readonly<Record<MaskKind, number>>;
  /** Arousals for each hour of N2 and N3. */
  readonly arousalIndex: number;
  /** `detector` is the loop's, run on a night in which nobody had marked any. */
  readonly arousalSource: NonNullable<MarkSummary['arousalSource']> | 'detector';
  /** Of the time in N2 bouts. */
  readonly maskedPercent: number;
  /** The same without the triggers, whose number the protocol sets. */
  readonly disturbedPercent: number;
}

export interface Spindle extends Span {
  readonly peakSeconds: number;
  readonly stage: Stage;
  /** The peak of the rectified, band-passed signal. */
  readonly amplitudeUv: number;
  readonly peakToPeakUv: number;
  readonly frequencyHz: number;
  /** The rectified, band-passed signal, integrated over the spindle. */
  readonly integralUvSeconds: number;
  /** The hindsight phase of its own channel, at its peak. */
  readonly isfsPhaseDeg: number;
}

export interface ChannelSpindles {
  readonly channel: string;
  readonly method: SpindleMethod;
  /** Why there is no density, or null. With no spindle, the density is 0 and the means are NaN. */
  readonly missing: string | null;
  readonly events: readonly Spindle[];
  /** The time that the method searched, and its length. */
  readonly searched: readonly Span[];
  readonly minutes: number;
  readonly densityPerMinute: number;
  /** This and the next two are means over the events. */
  readonly durationSeconds: number;
  readonly amplitudeUv: number;
  readonly frequencyHz: number;
  /** Integrated spindle activity: the sum of the events' integrals, over `minutes`. */
  readonly integratedUvSecondsPerMinute: number;
  readonly trains: SpindleTrains;
  /** Only for the `ferrarelli` method on the featured channel. */
  readonly example?: DetectionExample | null;
}

/** A short stretch of a channel, to show the detection on. The signals are at 200 Hz. */
export interface DetectionExample extends Span {
  readonly eegUv: Float32Array;
  /** The band of the `ferrarelli` method, and its two thresholds on this channel. */
  readonly bandUv: Float32Array;
  readonly upperUv: number;
  readonly lowerUv: number;
}

/** Events in N2 and N3, by the phase at which they fell. Lists follow `PHASE_BIN_CENTRES_DEG`. */
export interface EventsByPhase {
  readonly channel: string;
  readonly type: 'spindle' | 'coupled_spindle' | 'slow_wave' | 'arousal' | 'stim' | 'sham';
  /** For spindles. */
  readonly method: SpindleMethod | null;
  /** `before` is the phase as foreseen from the masked envelope a few seconds earlier, which the event has no part in. */
  readonly phaseFrom: 'hindsight' | 'before';
  /** Why `pRayleigh` is NaN whatever the events do, or null. */
  readonly untested: string | null;
  readonly counts: readonly number[];
  /** The time spent in each bin. With the phase before, it is weighted to be as far from earlier events as these are. */
  readonly minutes: readonly number[];
  readonly ratePerMinute: readonly number[];
  /** The events' mean direction, the length of their mean vector, and the test of no preference. */
  readonly meanPhaseDeg: number;
  readonly vectorLength: number;
  readonly pRayleigh: number;
}

export interface Spectra {
  /** In words, as `Preparation.reference`: the average where there are channels enough. */
  readonly reference: string;
  readonly windows: SpectrumWindows;
  readonly channels: readonly ChannelSpectrum[];
  /** Of the featured channel. */
  readonly spectrogram: NightSpectrogram | null;
}

/** A channel that is set against the ISFS. */
export interface SlowChannel {
  /** Its label. */
  readonly signal: string;
  readonly trait: SlowTrait;
  readonly unit: string;
  /** Why it has no values, or null. */
  readonly missing: string | null;
  /** Element k belongs to second k, and is NaN where the signal is not known. */
  readonly values: Float32Array;
  /** With the sigma of each EEG channel. */
  readonly channels: readonly SigmaCoupling[];
}

/** Single slow waves as they were recorded. The signals are the EEG under 20 Hz, at 50 Hz. */
export interface SlowWaveExamples {
  /** The featured channel, or the first that has waves. */
  readonly channel: string;
  /** ±2 s about troughs that are spread evenly over the night's. */
  readonly wavesUv: readonly Float32Array[];
  /** Around that channel's wave of median depth, so that the example is not the night's best. */
  readonly stretch: Span;
  /** Of a dense net, the channels nearest to the 10-20 sites. */
  readonly traces: readonly { readonly channel: string; readonly eegUv: Float32Array }[];
}

/** The other measures by stage and by sleep cycle. */
export interface Breakdown {
  readonly cycles: readonly Span[];
  readonly spindleMethod: SpindleMethod;
  /** Part by part, and within each, channel by channel. */
  readonly parts: readonly ChannelPart[];
}

/** What was not asked for is NaN or null. */
export interface ChannelPart {
  readonly channel: string;
  readonly part: PartName;
  /** Of artefact-free N2 and N3. */
  readonly minutes: number;
  /** A bout counts where its middle lies. */
  readonly boutCount: number;
  readonly isfsStrength: number;
  readonly spindlesPerMinute: number;
  readonly spindleAmplitudeUv: number;
  readonly spindleDurationSeconds: number;
  readonly spindleFrequencyHz: number;
  readonly slowWavesPerMinute: number;
  readonly slowWaveAmplitudeUv: number;
  readonly coupledPerMinute: number;
  readonly bandPowerUv2: ChannelSpectrum['bandPowerUv2'] | null;
}
