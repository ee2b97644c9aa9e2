import { type Span, endOf } from '../../core/span.js';
import { sd } from '../../dsp/descriptive.js';
import { percent } from '../../core/wording.js';
import { fallingFit } from '../../rhythm/falling-fit.js';
import { type Periodogram, periodogramOf } from '../../rhythm/periodogram.js';
import { rhythmTest } from '../../rhythm/rhythm-test.js';
import { type NightMask, hiddenSecondsIn, maskOf } from '../mask/mask.js';
import { MIN_KEPT_SHARE } from '../mask/parameters.js';
import { once } from '../once.js';
import type { ChannelIsfs } from './result.js';
import type { AnalysisSettings } from '../settings.js';
import { samplesIn } from '../spans.js';
import { ENVELOPE_RATE_HZ, isSilent } from './envelope.js';
import { type Gaussian, fitGaussian } from './gaussian.js';
import { MaskedBouts } from './masked.js';
import { DIMITRIADES_ISFS } from './parameters.js';
import { NO_INTERVAL, boutSpectra, nightSpectrum, strengthInterval, strengthOf } from './spectrum.js';
import { withoutResponses } from './unevoked.js';

const { band, presenceSd } = DIMITRIADES_ISFS;

/** What the spectra of whole bouts give. */
export type EnvelopeIsfs = Omit<ChannelIsfs, 'relativePowerPercent' | 'strengthByMinutes'>;
type Masked = Pick<
  ChannelIsfs,
  'pRhythm' | 'maskedSpectrum' | 'maskedStrength' | 'maskedStrengthInterval' | 'maskedMissing'
>;

const withoutMasked = (maskedMissing: string | null): Masked => ({
  pRhythm: NaN,
  maskedSpectrum: new Float64Array(0),
  maskedStrength: NaN,
  maskedStrengthInterval: NO_INTERVAL,
  maskedMissing,
});

export function missingIsfs(channel: string, missing: string, boutCount: number): EnvelopeIsfs {
  const fit = { peakPower: NaN, peakHz: NaN, bandwidthHz: NaN, r2: NaN };
  const spectra = { spectrum: new Float64Array(0), background: new Float64Array(0) };
  return {
    channel,
    missing,
    boutCount,
    ...spectra,
    strength: NaN,
    strengthInterval: NO_INTERVAL,
    present: null,
    ...fit,
    ...withoutMasked(null),
    unmaskedPRhythm: NaN,
    unevokedStrength: NaN,
    unevokedPRhythm: NaN,
  };
}

export function isPresent({ centreHz, height }: Gaussian, spectrum: Float64Array): boolean {
  return centreHz >= band.lowHz && centreHz <= band.highHz && height >= presenceSd * sd(spectrum);
}

const knownIn = once<Float32Array, Map<Span, Periodogram>, []>(() => new Map());

/** A bout counts for the night, its stage and its cycle, and is transformed once. */
function boutPeriodograms(spans: readonly Span[], envelopeUv: Float32Array): Periodogram[] {
  const known = knownIn(envelopeUv);
  return spans.map((span) => {
    const found = known.get(span) ?? periodogramOf(samplesIn(envelopeUv, span, ENVELOPE_RATE_HZ), ENVELOPE_RATE_HZ);
    known.set(span, found);
    return found;
  });
}

const spectrumOf = (bouts: readonly Periodogram[], normalizeBouts: boolean): Float64Array =>
  nightSpectrum(boutSpectra(bouts, normalizeBouts));

/** A channel's strength in some of its bouts. */
export function strengthIn(spans: readonly Span[], envelopeUv: Float32Array, normalizeBouts: boolean): number {
  return strengthOf(spectrumOf(boutPeriodograms(spans, envelopeUv), normalizeBouts));
}

type Settings = Pick<AnalysisSettings, 'normalizeBouts' | 'seed'>;

function maskedBy(pRhythm: number, spectra: ReturnType<typeof boutSpectra>): Masked {
  const maskedSpectrum = nightSpectrum(spectra);
  return {
    pRhythm,
    maskedSpectrum,
    maskedStrength: strengthOf(maskedSpectrum),
    maskedStrengthInterval: strengthInterval(spectra),
    maskedMissing: null,
  };
}

function maskedMeter(
  spans: readonly Span[],
  { normalizeBouts, seed }: Settings,
  mask: NightMask,
): (envelopeUv: Float32Array) => Masked {
  const left = new MaskedBouts(spans, mask);
  if (left.spans.length === 0)
    return () => withoutMasked(`over ${percent(1 - MIN_KEPT_SHARE)} of every bout is masked`);
  const test = rhythmTest(seed, left.kept);
  return (envelopeUv) => {
    const series = left.seriesOf(envelopeUv);
    const holed = series.map((values) => periodogramOf(values, 1));
    return maskedBy(test(holed).p, boutSpectra(left.restored(series), normalizeBouts));
  };
}

/**
 * Measures channel after channel in a night's bouts, of which there is at least one.
 * @param triggersSeconds Every moment at which a stimulus was or might have been given. Null for a concealed night, whose
 * target would show in how far the values with and without them differ.
 */
export function isfsMeter(
  spans: readonly Span[],
  settings: Settings,
  triggersSeconds: readonly number[] | null = [],
  mask = maskOf([], Math.max(0, ...spans.map(endOf))),
): (channel: string, envelopeUv: Float32Array) => EnvelopeIsfs {
  const { normalizeBouts, seed } = settings;
  const test = rhythmTest(seed);
  const measureMasked = hiddenSecondsIn(mask, spans) > 0 ? maskedMeter(spans, settings, mask) : null;
  return (channel, envelopeUv) => {
    const envelopes = spans.map((span) => samplesIn(envelopeUv, span, ENVELOPE_RATE_HZ));
    if (envelopes.some(isSilent)) return missingIsfs(channel, 'the channel is flat for a whole bout', spans.length);
    const bouts = boutPeriodograms(spans, envelopeUv);
    const spectra = boutSpectra(bouts, normalizeBouts);
    const spectrum = nightSpectrum(spectra);
    const fit = fitGaussian(spectrum);
    // A bout less its mean has nothing at 0 Hz.
    const background = fallingFit(spectrum.subarray(1));
    const { p } = test(bouts);
    const masked = measureMasked?.(envelopeUv) ?? maskedBy(p, spectra);
    const unevoked = triggersSeconds?.length
      ? envelopes.map((envelope, i) =>
          periodogramOf(withoutResponses(envelope, spans[i], triggersSeconds), ENVELOPE_RATE_HZ),
        )
      : triggersSeconds && bouts;
    return {
      channel,
      missing: null,
      boutCount: spans.length,
      spectrum,
      background: Float64Array.of(background[0], ...background),
      strength: strengthOf(spectrum),
      strengthInterval: strengthInterval(spectra),
      present: isPresent(fit, spectrum),
      peakPower: fit.height,
      peakHz: fit.centreHz,
      bandwidthHz: 2 * fit.widthHz,
      r2: fit.r2,
      ...(triggersSeconds ? masked : withoutMasked(masked.maskedMissing ?? 'the night is concealed')),
      pRhythm: masked.pRhythm,
      unmaskedPRhythm: triggersSeconds ? p : NaN,
      unevokedStrength: unevoked ? strengthOf(spectrumOf(unevoked, normalizeBouts)) : NaN,
      unevokedPRhythm: unevoked ? masked.pRhythm : NaN,
    };
  };
}
