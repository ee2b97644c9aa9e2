/** Sets of time, as spans in order that neither overlap nor meet. */
import { type Span, endOf } from '../core/span.js';

/** Sums of decimal seconds are not exact. */
const SLACK_SECONDS = 1e-6;

export function unionOf(spans: readonly Span[]): Span[] {
  const joined: Span[] = [];
  for (const { onsetSeconds, durationSeconds } of spans.toSorted((a, b) => a.onsetSeconds - b.onsetSeconds)) {
    const last = joined.at(-1);
    if (!last || onsetSeconds > endOf(last) + SLACK_SECONDS) joined.push({ onsetSeconds, durationSeconds });
    else if (onsetSeconds + durationSeconds > endOf(last)) {
      joined[joined.length - 1] = { ...last, durationSeconds: onsetSeconds + durationSeconds - last.onsetSeconds };
    }
  }
  return joined;
}

export function intersectionOf(first: readonly Span[], second: readonly Span[]): Span[] {
  const ours = unionOf(first);
  const theirs = unionOf(second);
  const shared: Span[] = [];
  for (let i = 0, k = 0; i < ours.length && k < theirs.length;) {
    const onsetSeconds = Math.max(ours[i].onsetSeconds, theirs[k].onsetSeconds);
    const durationSeconds = Math.min(endOf(ours[i]), endOf(theirs[k])) - onsetSeconds;
    if (durationSeconds > SLACK_SECONDS) shared.push({ onsetSeconds, durationSeconds });
    if (endOf(ours[i]) < endOf(theirs[k])) i++;
    else k++;
  }
  return shared;
}

/** @param set As `unionOf` gives it. */
export function covers(set: readonly Span[], span: Span): boolean {
  return set.some(
    (each) => each.onsetSeconds <= span.onsetSeconds + SLACK_SECONDS && endOf(span) <= endOf(each) + SLACK_SECONDS,
  );
}
