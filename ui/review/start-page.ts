import { html, nothing, type TemplateResult } from 'lit';
import { customElement, state } from 'lit/decorators.js';
import { minuteOf } from '../../src/core/clock.js';
import { counted, hoursAndMinutes } from '../../src/core/wording.js';
import { progressInWords } from '../../src/scoring/coverage.js';
import { MAX_SCORER_LENGTH, NO_SCORER, scorerKey, type Scoring } from '../../src/scoring/scoring.js';
import type { RecordingDescription } from '../../src/wire/review.js';
import { StoreView } from '../common/store-view.js';
import { themeButton } from '../common/theme.js';
import { wayBack } from '../common/way-back.js';
import type { Change } from './state/change.js';
import type { Review } from './state/review.js';

/** Asks whether to score or to look, before anything of the night is shown. */
@customElement('start-page')
export class StartPage extends StoreView<Review, Change> {
  protected readonly watches = [] as const;
  @state() private typed: string | undefined;

  protected override render(): TemplateResult {
    const { recording, busy, problem } = this.store;
    const status = html`${busy ? html`<p role="status" class="hint">${busy}</p>` : nothing}
    ${problem ? html`<p role="alert" class="notice alarm">${problem}</p>` : nothing}`;
    if (!recording) return status;
    const lab = wayBack();
    const start = recording.startTime ? `, from ${minuteOf(recording.startTime)}` : '';
    return html`
      <div class="title">
        <img src="icon.svg" alt="" />
        <div>
          <h1><bdi>${recording.name}</bdi></h1>
          <p class="hint">${hoursAndMinutes(recording.durationSeconds / 60)}${start}</p>
        </div>
        ${lab ? html`<a class="button" href=${lab}>Lab</a>` : nothing} ${themeButton()}
      </div>
      ${[...recording.warnings, ...this.store.known.problems].map((warning) => html`<p class="notice">${warning}</p>`)}
      <fieldset ?disabled=${busy !== null}>
        ${recording.rights === 'control' ? this.scoring(recording) : nothing} ${this.looking(recording)}
      </fieldset>
      ${status}
    `;
  }

  private scoring(recording: RecordingDescription): TemplateResult {
    const { store } = this;
    const name = (this.typed ?? recording.scorer ?? '').trim();
    const valid = name !== '' && scorerKey(name) !== NO_SCORER;
    const begin = (from: Scoring['startedFrom']): unknown => valid && store.open(name, from);
    const other = (label: string, from: Scoring['startedFrom']): TemplateResult =>
      html`<button type="button" ?disabled=${!valid} @click=${() => begin(from)}>${label}</button>`;
    const submit = (event: SubmitEvent): void => {
      event.preventDefault();
      begin('blank');
    };
    const resumes = store.hasScored(name);
    return html`<section aria-label="Score this night">
      <h2>Score this night</h2>
      <p>
        You see the signals, but no triggers, no notes and nothing that the loop decided. Each change is saved at once
        under your name, in <bdi class="path">${recording.scoringFolder}</bdi>.
      </p>
      <ul>
        ${store.known.scorings.map(({ scoring }) => this.earlier(scoring))}
      </ul>
      <form @submit=${submit}>
        <input
          aria-label="Your name"
          placeholder="Your name or initials"
          maxlength=${MAX_SCORER_LENGTH}
          .value=${recording.scorer ?? ''}
          @input=${({ target }: Event) => (this.typed = (target as HTMLInputElement).value)}
        />
        <button class="primary" ?disabled=${!valid}>${resumes ? 'Go on' : 'Start from blank'}</button>
        ${resumes ? nothing : other('Start from automatic stages', 'automatic')}
        ${resumes || !store.known.given ? nothing : other(`Start from ${store.known.given.name}`, 'hypnogram')}
      </form>
      ${name !== '' && !valid ? html`<p class="hint">That word stands for no scorer. Give another name.</p>` : nothing}
    </section>`;
  }

  private earlier(scoring: Scoring): TemplateResult {
    const { scorer, arousals, artifacts } = scoring;
    return html`<li>
      <b><bdi>${scorer}</bdi></b>
      <span class="hint"
        >${progressInWords(scoring)}, ${counted(arousals.length, 'arousal')},
        ${counted(artifacts.length, 'artefact')}</span
      >
      <button aria-label="Go on as ${scorer}" @click=${() => this.store.open(scorer)}>Go on</button>
    </li>`;
  }

  private looking({ blind }: RecordingDescription): TemplateResult {
    const text = blind
      ? 'Page through the signals and compare the scorings, without changing any. Triggers stay hidden.'
      : 'See the night as it was logged, with its detections, notes and any triggers that are not concealed, and compare the scorings. Do not open this if you are to score it blind.';
    return html`<section aria-label="Look at this night">
      <h2>Look at this night</h2>
      <p>${text}</p>
      <div>
        <button @click=${() => this.store.open(null)}>${blind ? 'Look at it' : 'Look at what happened'}</button>
      </div>
    </section>`;
  }
}
