import { messageOf } from '../../../src/core/errors.js';
import { isLookingKnown } from '../../../src/scoring/coverage.js';
import { blankScoring, scorerKey, type Scoring } from '../../../src/scoring/scoring.js';
import type { KnownStages, RecordingDescription } from '../../../src/wire/review.js';
import { Changes } from '../../common/changes.js';
import { Preferences, keep, recall } from '../../common/preferences.js';
import { api } from './api.js';
import type { Change } from './change.js';
import { Editor, type Save } from './editor.js';
import { Session } from './session.js';
import { CHOICES, type Settings } from './settings.js';
import { stageSets } from './stage-sets.js';

const save: Save = async (scoring, replaces) => (await api.post('/api/scoring', { scoring, replaces })).revision;

const placeKey = ({ recording, editor }: Session): string =>
  `sigmaloop.place ${recording.scoringFolder} ${scorerKey(editor?.scoring.scorer ?? '')}`;

/** All the state of the viewer. It asks who is there before it shows anything, so that a scorer sees no trigger. */
export class Review {
  readonly changes = new Changes<Change>();
  readonly preferences = new Preferences('sigmaloop.review.1', CHOICES, () => this.changes.announce('settings'));
  readonly settings: Readonly<Settings> = this.preferences.chosen;
  recording: RecordingDescription | null = null;
  known: KnownStages = { scorings: [], problems: [], given: null };
  session: Session | null = null;
  /** What the start page is waiting for, or why that failed. */
  busy: string | null = null;
  problem: string | null = null;
  private remembering: number | undefined;

  /** The address holds the scorer and the place, so that loading the page again comes back to both. */
  async start(): Promise<void> {
    const remembered = new URLSearchParams(location.hash.slice(1));
    this.changes.watch(['cursor'], () => this.remember());
    window.addEventListener(
      'beforeunload',
      (event) => this.session?.editor?.isSaved === false && event.preventDefault(),
    );
    await this.work('Opening the night…', async () => {
      this.known = await api.get('/api/stages');
      const { scorer: named, rights } = (this.recording = await api.get('/api/recording'));
      const scorer = rights === 'control' ? (remembered.get('scorer') ?? (this.hasScored(named) ? named : null)) : null;
      if (scorer !== null || remembered.has('at')) await this.begin(scorer, 'blank');
      if (remembered.has('at')) this.session?.cursor.goTo(Number(remembered.get('at')) || 0);
    });
  }

  hasScored(scorer: string | null): boolean {
    return this.known.scorings.some(({ scoring }) => scorerKey(scoring.scorer) === scorerKey(scorer ?? ''));
  }

  /** @param from Counts only for a scorer who has not begun. */
  open(scorer: string | null, from: Scoring['startedFrom'] = 'blank'): Promise<void> {
    return this.work(from === 'automatic' ? 'Staging the night…' : 'Opening the night…', () =>
      this.begin(scorer, from),
    );
  }

  leave(): Promise<void> {
    this.session?.close();
    this.session = null;
    return this.work('Reading the scorings…', async () => void (this.known = await api.get('/api/stages')));
  }

  private async begin(scorer: string | null, from: Scoring['startedFrom']): Promise<void> {
    const { recording } = this;
    if (!recording) return;
    const viewName = scorer === null && !recording.blind ? 'full' : 'scorer';
    const view = await api.get('/api/view', { view: viewName });
    this.known = await api.get('/api/stages');
    const editor = scorer === null ? null : await this.editorFor(scorer, from, recording.durationSeconds);
    const sets = stageSets(this.known, view).filter(({ scoring }) => !scoring || scoring !== editor?.scoring);
    const session = new Session({ recording, viewName, view, sets, editor }, this.settings, this.changes);
    this.session = session;
    // Where it is unknown what was looked at, only this browser can tell how far the scorer has come.
    const unscored = editor && isLookingKnown(editor.scoring) ? session.epochsToDo.at(0) : undefined;
    if (unscored !== undefined) session.cursor.goToEpoch(unscored);
    else session.cursor.goTo(editor ? Number(recall(placeKey(session))) || 0 : 0);
  }

  private async editorFor(
    scorer: string,
    startedFrom: Scoring['startedFrom'],
    durationSeconds: number,
  ): Promise<Editor> {
    const changed = (what: Change): void => this.changes.announce(what);
    const stored = this.known.scorings.find(({ scoring }) => scorerKey(scoring.scorer) === scorerKey(scorer));
    if (stored) return new Editor(stored.scoring, stored.revision, save, changed);
    const blank = blankScoring(scorer, durationSeconds);
    if (startedFrom === 'blank') return new Editor(blank, null, save, changed);
    const stages =
      startedFrom === 'automatic' ? await api.get('/api/automatic-stages') : (this.known.given?.stages ?? []);
    const scoring = { ...blank, startedFrom, stages, lookedAt: [] };
    return new Editor(scoring, await save(scoring, null), save, changed);
  }

  private async work(what: string, task: () => Promise<void>): Promise<void> {
    [this.busy, this.problem] = [what, null];
    this.changes.announce('reset');
    await task().catch((error: unknown) => (this.problem = messageOf(error)));
    this.busy = null;
    this.changes.announce('reset');
  }

  /** Not at every turn of the page: a browser limits how often the address may change. */
  private remember(): void {
    clearTimeout(this.remembering);
    this.remembering = window.setTimeout(() => {
      const { session } = this;
      const place = new URLSearchParams(session ? { at: String(Math.floor(session.cursor.seconds)) } : {});
      if (session?.editor) place.set('scorer', session.editor.scoring.scorer);
      if (session?.editor) keep(placeKey(session), session.cursor.seconds);
      history.replaceState(null, '', `#${place.toString()}`);
    }, 400);
  }
}
