import { messageOf } from '../../../src/core/errors.js';
import { endOf, type Span } from '../../../src/core/span.js';
import type { Hypnogram, Stage } from '../../../src/core/stage.js';
import { agreementOf, type Agreement } from '../../../src/scoring/agreement.js';
import { lookedAtSpans } from '../../../src/scoring/coverage.js';
import type { Scoring } from '../../../src/scoring/scoring.js';
import { covers } from '../../../src/scoring/stretches.js';
import { FloatRows } from '../../../src/wire/columns.js';
import { decodeFrame } from '../../../src/wire/frames.js';
import type { NightView, RecordingDescription, ViewName } from '../../../src/wire/review.js';
import type { Changes } from '../../common/changes.js';
import { NightClock } from '../../common/clock.js';
import type { Trace } from '../../eeg/montage.js';
import { api } from './api.js';
import type { Change } from './change.js';
import { Cursor } from './cursor.js';
import { Dwell } from './dwell.js';
import { LEAST_AROUSAL_SECONDS, type Editor, type MarkList } from './editor.js';
import { Pages, type PageRecipe } from './pages.js';
import type { Settings } from './settings.js';
import { stageOf, type StageSet } from './stage-sets.js';
import { Traces } from './traces.js';

export type Selection = { readonly trace: Trace } | { readonly list: MarkList; readonly mark: Span };

export interface SessionParts {
  readonly recording: RecordingDescription;
  readonly viewName: ViewName;
  readonly view: NightView;
  /** Without the editor's own. */
  readonly sets: readonly StageSet[];
  readonly editor: Editor | null;
}

const EPOCH_SECONDS = 30;
const NOTICE_MS = 4000;

/** One look at the night, or one scorer's sitting. */
export class Session implements SessionParts {
  readonly recording: RecordingDescription;
  readonly viewName: ViewName;
  readonly view: NightView;
  readonly sets: readonly StageSet[];
  readonly editor: Editor | null;
  readonly clock: NightClock;
  readonly cursor: Cursor;
  readonly traces: Traces;
  readonly pages: Pages;
  spectrogram: FloatRows | null = null;
  isfs: FloatRows | null = null;
  /** Whose stages are on show while nobody is scoring. */
  shown: StageSet | null;
  compared: StageSet | null = null;
  selection: Selection | null = null;
  notice: string | null = null;
  private noticeTimer: number | undefined;
  private readonly unwatch: () => void;
  private readonly dwell = new Dwell((stretch) => this.editor?.see(stretch));
  private readonly watchDwell = (): void =>
    this.dwell.show(this.pages.shown && !document.hidden ? this.cursor.inView : null);

  constructor(
    { recording, viewName, view, sets, editor }: SessionParts,
    private readonly settings: Readonly<Settings>,
    private readonly changes: Changes<Change>,
  ) {
    [this.recording, this.viewName, this.view, this.sets, this.editor] = [recording, viewName, view, sets, editor];
    const epochSeconds = editor?.scoring.epochSeconds ?? EPOCH_SECONDS;
    this.clock = new NightClock(recording.startTime);
    this.cursor = new Cursor(recording.durationSeconds, epochSeconds, settings, () => changes.announce('cursor'));
    this.traces = new Traces(view, settings, view.loopStages !== null);
    this.pages = new Pages(viewName, () => {
      this.watchDwell();
      changes.announce('page');
    });
    this.shown = editor ? null : (sets.find(({ stages }) => stages) ?? null);
    this.unwatch = changes.watch(['cursor', 'settings', 'scoring'], (change) => {
      const { selection } = this;
      const isLeft =
        selection &&
        'mark' in selection &&
        (change === 'cursor' || !this.scoring?.[selection.list].includes(selection.mark));
      if (isLeft) this.select(null);
      this.wantPages();
      this.watchDwell();
    });
    document.addEventListener('visibilitychange', this.watchDwell);
    void this.loadOverview();
  }

  /** The scorer's own, or that on show. */
  get scoring(): Scoring | null {
    return this.editor?.scoring ?? this.shown?.scoring ?? null;
  }

  get stages(): Hypnogram {
    return this.scoring?.stages ?? this.shown?.stages ?? [];
  }

  get stage(): Stage {
    return stageOf(this.stages, this.cursor.spanOf(this.cursor.epoch));
  }

  get agreement(): Agreement | null {
    const { durationSeconds, epochSeconds } = this.cursor;
    return this.compared?.stages ? agreementOf(this.stages, this.compared.stages, durationSeconds, epochSeconds) : null;
  }

  /** Those without a stage, and those whose stage the scorer has not looked at. */
  get epochsToDo(): number[] {
    const { cursor, stages, scoring } = this;
    const epochs = Array.from({ length: cursor.epochCount }, (_, epoch) => epoch);
    const lookedAt = scoring && scoring.startedFrom !== 'blank' ? lookedAtSpans(scoring) : null;
    const isToDo = (span: Span): boolean => stageOf(stages, span) === '?' || (!!lookedAt && !covers(lookedAt, span));
    return epochs.filter((epoch) => isToDo(cursor.spanOf(epoch)));
  }

  isBad(channel: number): boolean {
    const { label, markedBad } = this.view.channels[channel];
    return markedBad !== undefined || (this.scoring?.badChannels.includes(label) ?? false);
  }

  /** Gives the epoch a stage, and goes on to the next. */
  score(stage: Stage): void {
    const { cursor, editor } = this;
    if (!editor) return;
    if (stage !== this.stage) editor.setStage(cursor.spanOf(cursor.epoch), stage);
    else if (stage !== '?') editor.see(cursor.spanOf(cursor.epoch));
    if (stage === '?') return;
    if (cursor.epoch + 1 < cursor.epochCount) cursor.goToEpoch(cursor.epoch + 1);
    else this.tell('That was the last epoch.');
  }

  /** Marks the whole epoch as an artefact, or takes that mark off again. */
  toggleEpochArtifact(): void {
    const epoch = this.cursor.spanOf(this.cursor.epoch);
    const same = (mark: Span): boolean =>
      mark.onsetSeconds === epoch.onsetSeconds && Math.abs(endOf(mark) - endOf(epoch)) < 0.01;
    const marked = this.editor?.scoring.artifacts.find(same);
    if (marked) this.editor?.removeMark('artifacts', marked);
    else this.editor?.addMark('artifacts', epoch);
  }

  mark(list: MarkList, span: Span): void {
    if (this.editor?.addMark(list, span) !== false) return;
    this.tell(
      `An arousal lasts at least ${LEAST_AROUSAL_SECONDS} s. That was ${span.durationSeconds.toFixed(2)} s, and is not marked.`,
    );
  }

  removeSelectedMark(): void {
    if (this.selection && 'mark' in this.selection) this.editor?.removeMark(this.selection.list, this.selection.mark);
  }

  toggleSelectedBad(): void {
    const signal = this.selection && 'trace' in this.selection ? this.selection.trace.signal : null;
    if (typeof signal === 'number') this.editor?.toggleBad(this.view.channels[signal].label);
    else this.tell("Click a channel's name first.");
  }

  /** Shows where the change was, so that nothing is undone unseen. */
  travel(way: 'undo' | 'redo'): void {
    const atSeconds = this.editor?.[way]() ?? null;
    if (atSeconds !== null) this.cursor.goTo(atSeconds);
  }

  select(selection: Selection | null): void {
    this.selection = selection;
    this.changes.announce('selection');
  }

  async choose(role: 'shown' | 'compared', set: StageSet | null): Promise<void> {
    this[role] = set;
    if (set && !set.stages) {
      this.tell('Staging the night…');
      await this.attempt(async () => void (set.stages = await api.get('/api/automatic-stages')));
    }
    this.changes.announce('scoring');
  }

  tell(notice: string | null): void {
    this.notice = notice;
    clearTimeout(this.noticeTimer);
    if (notice !== null) this.noticeTimer = window.setTimeout(() => this.tell(null), NOTICE_MS);
    this.changes.announce('notice');
  }

  close(): void {
    this.unwatch();
    document.removeEventListener('visibilitychange', this.watchDwell);
    this.dwell.show(null);
    this.pages.want([]);
  }

  private wantPages(): void {
    const { cursor, view } = this;
    const { highPassHz, lowPassHz, notchHz, montage } = this.settings;
    const bad = montage === 'average' ? [...view.channels.keys()].filter((channel) => this.isBad(channel)) : [];
    const recipes = [0, 1, -1].map((turns): PageRecipe => {
      const stretch = cursor.stretch(turns);
      const traces = this.traces.at((stretch.fromSeconds + stretch.toSeconds) / 2);
      return { stretch, traces, bad, filters: { highPassHz, lowPassHz, notchHz }, rateHz: this.traces.rateFor(traces) };
    });
    this.pages.want(
      recipes.filter(({ stretch }) => stretch.toSeconds > 0 && stretch.fromSeconds < cursor.durationSeconds),
    );
  }

  private async loadOverview(): Promise<void> {
    for (const name of this.view.hasIsfs ? (['spectrogram', 'isfs'] as const) : (['spectrogram'] as const)) {
      await this.attempt(async () => {
        const { width, values } = decodeFrame(await api.bytes(`/api/${name}`, { view: this.viewName }));
        (this[name] = new FloatRows(width)).append(values);
        this.changes.announce('overview');
      });
    }
  }

  private attempt(work: () => Promise<void>): Promise<void> {
    return work().catch((error: unknown) => this.tell(messageOf(error)));
  }
}
