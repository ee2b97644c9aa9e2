/** One scorer's work on one night. It is plain data, and this file is free of Node, so that a page can use it too. */
import { type Span, endOf } from '../core/span.js';
import type { Hypnogram, Stage, StageSpan } from '../core/stage.js';

export const MAX_SCORER_LENGTH = 60;
/** As a scorer's name, this word asks for no saved scoring at all. */
export const NO_SCORER = 'none';

export interface Scoring {
  readonly scorer: string;
  /** Whether the scorer began with no stages, or corrected automatic ones or a hypnogram's. */
  readonly startedFrom: 'blank' | 'automatic' | 'hypnogram';
  /** The length of the recording that was scored, by which another one under its name is noticed. */
  readonly durationSeconds: number;
  readonly epochSeconds: number;
  readonly stages: Hypnogram;
  readonly artifacts: readonly Span[];
  readonly arousals: readonly Span[];
  /** By label. */
  readonly badChannels: readonly string[];
  /**
   * What the scorer has staged by hand, or had on the screen for long enough to judge. Stages that were entered from
   * blank count without it. After any other start, it is unknown without it what was looked at.
   */
  readonly lookedAt?: readonly Span[];
  /** The scoring was begun before `lookedAt` was kept, so the scorer may have looked at more. */
  readonly lookedAtMore?: boolean;
}

export function blankScoring(scorer: string, durationSeconds: number, epochSeconds = 30): Scoring {
  const nothing = { stages: [], artifacts: [], arousals: [], badChannels: [] };
  return { scorer, startedFrom: 'blank', durationSeconds, epochSeconds, ...nothing };
}

/** Names that differ only in letter case or spacing are one scorer's. */
export function scorerKey(name: string): string {
  return name.normalize('NFC').trim().replace(/\s+/g, ' ').toLowerCase();
}

export function scoredSeconds(stages: Hypnogram): number {
  return stages.reduce((total, { stage, durationSeconds }) => total + (stage === '?' ? 0 : durationSeconds), 0);
}

/** The hypnogram with one stretch given a stage; `?` clears it. */
export function withStage(stages: Hypnogram, stretch: Span, stage: Stage): Hypnogram {
  const part = (span: StageSpan, from: number, until: number): StageSpan => {
    const onsetSeconds = Math.max(from, span.onsetSeconds);
    return { onsetSeconds, durationSeconds: Math.min(until, endOf(span)) - onsetSeconds, stage: span.stage };
  };
  const parts = [
    ...stages.map((span) => part(span, 0, stretch.onsetSeconds)),
    part({ ...stretch, stage }, 0, Infinity),
    ...stages.map((span) => part(span, endOf(stretch), Infinity)),
  ];
  const joined: StageSpan[] = [];
  for (const span of parts.filter((each) => each.durationSeconds > 1e-6 && each.stage !== '?')) {
    const last = joined.at(-1);
    if (last?.stage === span.stage && span.onsetSeconds - endOf(last) < 1e-6) {
      joined[joined.length - 1] = { ...last, durationSeconds: endOf(span) - last.onsetSeconds };
    } else joined.push(span);
  }
  return joined;
}
