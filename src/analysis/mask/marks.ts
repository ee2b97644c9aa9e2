/** Which annotations mark something that disturbs sigma, besides triggers and arousals. */
import { groupedBy } from '../../core/grouped-by.js';
import type { Annotation } from '../../core/recording.js';
import { type Span, endOf } from '../../core/span.js';
import { sum } from '../../dsp/descriptive.js';
import { flagsAround, spanOf } from '../spans.js';
import { MASK_MARGINS, type MaskKind } from './parameters.js';

export interface MaskedEvent extends Span {
  readonly kind: MaskKind;
}

export const asKind = (kind: MaskKind, spans: readonly Span[]): MaskedEvent[] =>
  spans.map(({ onsetSeconds, durationSeconds }) => ({ kind, onsetSeconds, durationSeconds }));

/** The whole seconds that an event hides. */
export function hiddenBy({ kind, onsetSeconds, durationSeconds }: MaskedEvent): Span {
  const { beforeSeconds, afterSeconds, usualSeconds } = MASK_MARGINS[kind];
  const end = endOf({ onsetSeconds, durationSeconds: durationSeconds || usualSeconds });
  return spanOf(Math.max(0, Math.floor(onsetSeconds - beforeSeconds)), Math.ceil(end + afterSeconds));
}

/** In lower case, without accents, and with a space for whatever is no letter. */
export const plainWords = (text: string): string =>
  text
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/\P{L}+/gu, ' ')
    .trim()
    .toLowerCase();

const BREATHING = /apno?e|hypopno?e|ipopne|hipopne|flow ?limit|resp\w* event|\b(rera|hyp [ocm])\b|^[ocm][ah]$/;
const LIMB = /\b(p?lms?|plm[aw]|mpj)\b|(limb|leg|body) ?(mov|jerk|kick)|beinbeweg|jambe|pierna/;
const SLEEP_WAVES = /spind|fuseau|\bhuso|k ?[ck]omple|complexe k|slow ?(wave|osc)|^(ss|sp|kc|sw|so)$/;
/** These last long, only follow another event, or are none of the sleeper's. */
const STATES = /desat|\bs[ap]o\b|snor|schnarch|position|epoch|imped/;

export const isBreathing = ({ text }: Annotation): boolean => BREATHING.test(plainWords(text));
export const isLimbMovement = ({ text }: Annotation): boolean => LIMB.test(plainWords(text));

export const RECURRING = { minCount: 10, maxHiddenShare: 0.6 } as const;

/**
 * Of marks whose meaning nobody has told, those that recur through sleep. They may be stimuli, or a scorer's events in
 * words that are not known here, and to mask them in vain costs only a little power. Numbers in a text do not count.
 *
 * @param nrem A flag a second: N2 or N3.
 */
export function recurringMarks(unknown: readonly Annotation[], nrem: Uint8Array): Annotation[] {
  return groupedBy(unknown, ({ text }) => plainWords(text)).flatMap((marks) => {
    const words = plainWords(marks[0].text);
    const inSleep = marks.filter(({ onsetSeconds }) => nrem[Math.floor(onsetSeconds)]);
    if (SLEEP_WAVES.test(words) || STATES.test(words) || inSleep.length < RECURRING.minCount) return [];
    const spans = marks.map((mark) => hiddenBy({ ...mark, kind: 'other' }));
    const hidden = flagsAround(spans, 0, nrem.length).map((flag, second) => flag & nrem[second]);
    // What fills the night is a state, and no event.
    return sum(hidden) <= RECURRING.maxHiddenShare * sum(nrem) ? marks : [];
  });
}
