import { messageOf } from '../../../src/core/errors.js';
import { endOf, type Span } from '../../../src/core/span.js';
import type { Stage } from '../../../src/core/stage.js';
import { withLookedAt } from '../../../src/scoring/coverage.js';
import { withStage, type Scoring } from '../../../src/scoring/scoring.js';
import { unionOf } from '../../../src/scoring/stretches.js';

export type MarkList = 'arousals' | 'artifacts';

/** Stores a scoring in place of the revision that it names, and gives the new revision. */
export type Save = (scoring: Scoring, replaces: string | null) => Promise<string>;

interface Step {
  readonly scoring: Scoring;
  /** Where the change was made, if it has a place. */
  readonly atSeconds: number | null;
}

const RETRY_MS = 2000;
const MAX_STEPS = 5000;
/** The AASM's least. Shorter ones that were stored are kept. */
export const LEAST_AROUSAL_SECONDS = 3;

/** One scorer's work, with undo. Each change is saved at once, and a save that fails is tried until it succeeds. */
export class Editor {
  /** Why the last save failed. */
  problem: string | null = null;
  private saved: Scoring;
  private saving = false;
  private readonly past: Step[] = [];
  private future: Step[] = [];
  /** What was on the screen in this sitting, which no undo takes back. */
  private seen: Span[] = [];

  constructor(
    public scoring: Scoring,
    private revision: string | null,
    private readonly save: Save,
    private readonly changed: (what: 'scoring' | 'saving') => void,
  ) {
    this.saved = scoring;
  }

  get isSaved(): boolean {
    return this.saved === this.scoring;
  }

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  setStage(epoch: Span, stage: Stage): void {
    const stages = withStage(this.scoring.stages, epoch, stage);
    this.edit({ ...withLookedAt(this.scoring, [epoch]), stages }, epoch.onsetSeconds);
  }

  /** Records that the scorer has judged this stretch, and left it as it is. */
  see(stretch: Span): void {
    this.seen = unionOf([...this.seen, stretch]);
    const scoring = withLookedAt(this.scoring, [stretch]);
    if (scoring !== this.scoring) this.take(scoring);
  }

  /** Marks of one kind that overlap become one. False, with nothing changed, for an arousal that is too short. */
  addMark(list: MarkList, added: Span): boolean {
    const touches = (mark: Span): boolean => mark.onsetSeconds < endOf(added) && added.onsetSeconds < endOf(mark);
    const joined = [added, ...this.scoring[list].filter(touches)];
    const onsetSeconds = Math.min(...joined.map((mark) => mark.onsetSeconds));
    const durationSeconds = Math.round(100 * (Math.max(...joined.map(endOf)) - onsetSeconds)) / 100;
    if (list === 'arousals' && durationSeconds < LEAST_AROUSAL_SECONDS) return false;
    const marks = [...this.scoring[list].filter((mark) => !touches(mark)), { onsetSeconds, durationSeconds }];
    this.edit({ [list]: marks.sort((a, b) => a.onsetSeconds - b.onsetSeconds) }, added.onsetSeconds);
    return true;
  }

  removeMark(list: MarkList, removed: Span): void {
    this.edit({ [list]: this.scoring[list].filter((mark) => mark !== removed) }, removed.onsetSeconds);
  }

  toggleBad(label: string): void {
    const { badChannels } = this.scoring;
    const others = badChannels.filter((each) => each !== label);
    this.edit({ badChannels: others.length < badChannels.length ? others : [...others, label] }, null);
  }

  edit(change: Partial<Scoring>, atSeconds: number | null): void {
    this.past.push({ scoring: this.scoring, atSeconds });
    if (this.past.length > MAX_STEPS) this.past.shift();
    this.future = [];
    this.take({ ...this.scoring, ...change });
  }

  /** These two return where the change was. */
  undo(): number | null {
    return this.travel(this.past, this.future);
  }

  redo(): number | null {
    return this.travel(this.future, this.past);
  }

  private travel(from: Step[], to: Step[]): number | null {
    const step = from.pop();
    if (!step) return null;
    to.push({ ...step, scoring: this.scoring });
    this.take(withLookedAt(step.scoring, this.seen));
    return step.atSeconds;
  }

  private take(scoring: Scoring): void {
    this.scoring = scoring;
    this.changed('scoring');
    if (!this.saving) void this.saveAll();
  }

  /** One save at a time. One that fails is sent again as it was, since only its answer may have been lost. */
  private async saveAll(): Promise<void> {
    this.saving = true;
    for (let { scoring } = this; this.saved !== scoring;) {
      try {
        this.revision = await this.save(scoring, this.revision);
        [this.saved, this.problem, scoring] = [scoring, null, this.scoring];
        this.changed('saving');
      } catch (error) {
        this.problem = messageOf(error);
        this.changed('saving');
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    }
    this.saving = false;
  }
}
