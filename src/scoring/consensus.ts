/** One scoring made of two, which says no more than both scorers did. */
import { type Span, endOf } from '../core/span.js';
import type { Stage } from '../core/stage.js';
import { shortened } from '../core/wording.js';
import { SCORED_STAGES } from './agreement.js';
import { isLookingKnown, lookedAtSpans } from './coverage.js';
import { MAX_SCORER_LENGTH, type Scoring } from './scoring.js';
import { intersectionOf, unionOf } from './stretches.js';

function nameFor(first: string, second: string): string {
  for (let room = MAX_SCORER_LENGTH; ; room--) {
    const name = `${shortened(first, room)} and ${shortened(second, room)} (consensus)`;
    if (name.length <= MAX_SCORER_LENGTH) return name;
  }
}

/** Someone who marked none in a whole night did not score arousals, and has no say in them. */
function sharedArousals(ours: readonly Span[], theirs: readonly Span[]): Span[] {
  const both = intersectionOf(ours, theirs);
  const isShared = (mark: Span): boolean =>
    both.some((part) => part.onsetSeconds < endOf(mark) && mark.onsetSeconds < endOf(part));
  const all = [...ours, ...theirs];
  return unionOf(ours.length === 0 || theirs.length === 0 ? all : all.filter(isShared));
}

/**
 * The stages on which the two agree, with the rest unscored, and the arousals that both marked. What either took for an
 * artefact or a bad channel is one. It counts as looked at where both looked.
 */
export function consensusOf(a: Scoring, b: Scoring): Scoring {
  const agreed = (stage: Stage): Span[] => {
    const [ours, theirs] = [a, b].map(({ stages }) => stages.filter((span) => span.stage === stage));
    return intersectionOf(ours, theirs);
  };
  const starts = [a.startedFrom, b.startedFrom];
  return {
    scorer: nameFor(a.scorer, b.scorer),
    startedFrom: (['automatic', 'hypnogram'] as const).find((start) => starts.includes(start)) ?? 'blank',
    durationSeconds: Math.max(a.durationSeconds, b.durationSeconds),
    epochSeconds: Math.min(a.epochSeconds, b.epochSeconds),
    stages: SCORED_STAGES.flatMap((stage) => agreed(stage).map((span) => ({ ...span, stage }))).sort(
      (one, other) => one.onsetSeconds - other.onsetSeconds,
    ),
    artifacts: unionOf([...a.artifacts, ...b.artifacts]),
    arousals: sharedArousals(a.arousals, b.arousals),
    badChannels: [...new Set([...a.badChannels, ...b.badChannels])],
    lookedAt: intersectionOf(lookedAtSpans(a), lookedAtSpans(b)),
    ...(isLookingKnown(a) && isLookingKnown(b) ? {} : { lookedAtMore: true }),
  };
}
