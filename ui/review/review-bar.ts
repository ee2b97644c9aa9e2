import { html, nothing, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { live } from 'lit/directives/live.js';
import { counted } from '../../src/core/wording.js';
import { themeButton } from '../common/theme.js';
import { wayBack } from '../common/way-back.js';
import { icon } from '../icons.js';
import { SessionView } from './view.js';

/** Which night this is, where in it, and whether all is saved. */
@customElement('review-bar')
export class ReviewBar extends SessionView {
  protected readonly watches = ['cursor', 'scoring', 'saving'] as const;

  protected override render(): TemplateResult {
    const { recording, editor, cursor, clock, viewName, view } = this.session;
    const lab = wayBack();
    const role = editor
      ? `Scoring as ${editor.scoring.scorer}`
      : viewName === 'scorer'
        ? 'Triggers hidden'
        : view.concealedTriggerCount === undefined
          ? 'As it happened'
          : `${counted(view.concealedTriggerCount, 'trigger')}, concealed`;
    return html`
      <div class="bar">
        <img src="icon.svg" alt="" />
        <h1><bdi>${recording.name}</bdi></h1>
        <span class="chip good"><bdi>${role}</bdi></span>
        ${editor ? this.saveState() : nothing}
        <form class="place" novalidate @submit=${(event: SubmitEvent) => this.goTo(event)}>
          <label for="epoch">Epoch</label>
          <input
            id="epoch"
            inputmode="numeric"
            autocomplete="off"
            title="The number of an epoch, or a time such as 02:15"
            .value=${live(String(cursor.epoch + 1))}
            @blur=${() => this.requestUpdate()}
          />
          <span>of ${cursor.epochCount}</span>
          <time>${clock.at(cursor.epoch * cursor.epochSeconds)}</time>
        </form>
        ${themeButton()} ${lab ? html`<a class="button" href=${lab}>Lab</a>` : nothing}
        <button ?disabled=${editor?.isSaved === false} @click=${() => this.store.leave()}>Done</button>
      </div>
      ${editor?.problem ? html`<p class="notice alarm" role="alert">Your last changes are not saved. ${editor.problem}</p>` : nothing}
    `;
  }

  private saveState(): TemplateResult {
    const { editor, cursor, epochsToDo } = this.session;
    const [tone, word] = editor?.problem
      ? (['fail', 'Not saved'] as const)
      : editor?.isSaved
        ? (['pass', 'Saved'] as const)
        : (['unknown', 'Saving'] as const);
    const done = editor?.scoring.startedFrom === 'blank' ? 'staged' : 'looked at';
    return html`<span class="saved ${tone}">${icon(tone)}${word}</span>
      <span class="progress">${cursor.epochCount - epochsToDo.length} of ${cursor.epochCount} ${done}</span>`;
  }

  private goTo(event: SubmitEvent): void {
    event.preventDefault();
    const { cursor, clock } = this.session;
    const field = (event.target as HTMLFormElement).elements[0] as HTMLInputElement;
    const text = field.value.trim();
    const seconds = /^\d+$/.test(text) ? (Number(text) - 1) * cursor.epochSeconds : clock.parse(text);
    field.blur();
    if (seconds >= 0 && seconds < cursor.durationSeconds) cursor.goTo(seconds);
    else
      this.session.tell(
        `Give an epoch from 1 to ${cursor.epochCount}, or a time of this night such as ${clock.at(cursor.seconds)}.`,
      );
  }
}
