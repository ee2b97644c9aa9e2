/** How much of a scoring is a person's own judgement. This file is free of Node, so that a page can use it too. */
import type { Span } from '../core/span.js';
import type { Scoring } from './scoring.js';
import { covers, intersectionOf, unionOf } from './stretches.js';

/**
 * A scorer may leave out the wiring-up before lights-off. Fewer epochs need a stage, since some cannot be given one,
 * and a consensus has none where its scorers differ.
 */
const WHOLE = { lookedAtShare: 0.9, stagedShare: 0.5 } as const;

export interface ScoringCoverage {
  readonly startedFrom: Scoring['startedFrom'];
  /** These two are shares of the night, from 0 to 1. */
  readonly stagedShare: number;
  readonly lookedAtShare: number;
  /** False where the scorer may have looked at more than was recorded. */
  readonly isKnown: boolean;
  /** Whether it may stand for the night. */
  readonly isWhole: boolean;
}

const stagedSpans = ({ stages }: Scoring): Span[] => stages.filter(({ stage }) => stage !== '?');

function shareOf(spans: readonly Span[], { durationSeconds }: Scoring): number {
  const within = intersectionOf(spans, [{ onsetSeconds: 0, durationSeconds }]);
  return within.reduce((share, span) => Math.min(1, share + span.durationSeconds / durationSeconds), 0);
}

/** Whoever began with no stages has entered each of them by hand. */
export function lookedAtSpans(scoring: Scoring): Span[] {
  return unionOf([...(scoring.lookedAt ?? []), ...(scoring.startedFrom === 'blank' ? stagedSpans(scoring) : [])]);
}

export function isLookingKnown({ startedFrom, lookedAt, lookedAtMore }: Scoring): boolean {
  return startedFrom === 'blank' || (lookedAt !== undefined && !lookedAtMore);
}

/** The share of the night that the scorer is known to have looked at: 0 where nothing of that was recorded. */
export function lookedAtShare(scoring: Scoring): number {
  return shareOf(lookedAtSpans(scoring), scoring);
}

/** Whether it may stand for the night. One of which it is unknown what was looked at may not. */
export function isWhole(scoring: Scoring): boolean {
  const reaches = (share: number, least: number): boolean => share >= least - 1e-9;
  return (
    reaches(lookedAtShare(scoring), WHOLE.lookedAtShare) &&
    reaches(shareOf(stagedSpans(scoring), scoring), WHOLE.stagedShare)
  );
}

export function coverageOf(scoring: Scoring): ScoringCoverage {
  return {
    startedFrom: scoring.startedFrom,
    stagedShare: shareOf(stagedSpans(scoring), scoring),
    lookedAtShare: lookedAtShare(scoring),
    isKnown: isLookingKnown(scoring),
    isWhole: isWhole(scoring),
  };
}

/** The same object where nothing is new. A scoring from blank needs no such record: its stages are one. */
export function withLookedAt(scoring: Scoring, spans: readonly Span[]): Scoring {
  const before = lookedAtSpans(scoring);
  if (scoring.startedFrom === 'blank' || spans.every((span) => covers(before, span))) return scoring;
  const lookedAt = unionOf([...before, ...spans]);
  return { ...scoring, lookedAt, ...(isLookingKnown(scoring) ? {} : { lookedAtMore: true }) };
}

/** Sorts the scoring with the most of a person's work first. Stages that nobody looked at only break a tie. */
export function byHandWork(a: Scoring, b: Scoring): number {
  const rank = (scoring: Scoring): number[] => [
    Number(isWhole(scoring)),
    shareOf(intersectionOf(lookedAtSpans(scoring), stagedSpans(scoring)), scoring),
    Number(!isLookingKnown(scoring)),
    shareOf(stagedSpans(scoring), scoring),
  ];
  const ours = rank(a);
  const differences = rank(b).map((theirs, i) => theirs - ours[i]);
  return differences.find((difference) => Math.abs(difference) > 1e-9) ?? 0;
}

/** Rounded down, so that 100% means all; and 0% means none. */
export function shareInWords(share: number): string {
  return share > 0 && share < 0.01 ? 'under 1%' : `${Math.floor(100 * share + 0.01)}%`;
}

/** How far a scorer has come, for a list: `12% staged`. */
export function progressInWords(scoring: Scoring): string {
  const { startedFrom, stagedShare, lookedAtShare: looked, isKnown } = coverageOf(scoring);
  if (startedFrom === 'blank') return `${shareInWords(stagedShare)} staged`;
  const stages = startedFrom === 'automatic' ? 'automatic stages' : "a hypnogram's stages";
  if (!isKnown && looked === 0) return `${stages}, unknown how many looked at`;
  return `${stages}, ${isKnown ? '' : 'at least '}${shareInWords(looked)} looked at`;
}

/** Who or what gave the stages, as a sentence for a paper's methods. */
export function coverageInWords(scorer: string, coverage: ScoringCoverage): string {
  const { startedFrom, isKnown } = coverage;
  const staged = shareInWords(coverage.stagedShare);
  const looked = shareInWords(coverage.lookedAtShare);
  if (startedFrom === 'blank') {
    return staged === '100%'
      ? `Stages were scored by ${scorer}.`
      : `Stages were scored by ${scorer} for ${staged} of the night, and the rest has none.`;
  }
  const origin = startedFrom === 'automatic' ? "set automatically by sigmaloop's stager" : 'taken from a hypnogram';
  const checking =
    isKnown || looked === '100%'
      ? `${scorer} looked at ${coverage.lookedAtShare === 0 ? 'none of them' : `${looked} of the night to correct them`}`
      : coverage.lookedAtShare > 0
        ? `${scorer} looked at ${looked} of the night to correct them; it is unknown how much more`
        : `it is unknown how many of them ${scorer} looked at`;
  return `Stages were ${origin}${staged === '100%' ? '' : ` for ${staged} of the night`}, and ${checking}.`;
}
