import '../morning/morning-sheet.js';
import { html, nothing, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { formatClock } from '../../../src/core/clock.js';
import type { Electrode } from '../../../src/lab/electrodes.js';
import type { NightView } from '../../../src/lab/routes/night-view.js';
import { api } from '../api.js';
import { neighbourLink } from '../links.js';
import { Page } from '../page.js';
import { card, pageTitle } from '../parts.js';
import { dayAndHour } from '../words.js';
import { bedStep, electrodeStep, epilepsyStep, startStep } from './before.js';
import { markedSteps } from './marked.js';
import { resumeCard } from './resume.js';
import { alarmStep, soundStep } from './sounds.js';
import { type Checklist, stepList } from './step.js';

/** One night, as far as it has come: its checklist, the offer to resume it, or its morning sheet. */
@customElement('night-page')
export class NightPage extends Page<NightView> {
  @property({ attribute: false }) nightId = '';
  private readonly checked: { electrodes: readonly Electrode[] } = { electrodes: [] };
  private readonly dial = {};
  private readonly alarm = {};

  protected load(): Promise<NightView> {
    return api.get('/api/night', { id: this.nightId });
  }

  protected override refreshMs(): number | null {
    return this.data && isOver(this.data) ? null : 1000;
  }

  protected view(night: NightView): TemplateResult {
    if (isOver(night)) return html`<morning-sheet .nightId=${night.id}></morning-sheet>`;
    return night.state === 'cut-off' ? this.cutOff(night) : this.checklist(night);
  }

  private checklist(night: NightView): TemplateResult {
    const { actions } = this;
    const { live, state } = night;
    const list: Checklist = { night, actions };
    const cancel = (): Promise<void> =>
      actions.run('cancel', '', () =>
        api.post('/api/night/cancel', { id: night.id }).then(() => void (location.hash = '#/')),
      );
    const tools = html`${night.simulated ? html`<span class="chip good">Simulation</span>` : nothing}
    ${night.kind === 'visit' ? html`<span class="chip">Condition concealed</span>` : nothing}
    ${live ? html`<a class="button" href=${neighbourLink(live.dashboard)}>Dashboard</a>` : nothing}
    ${state === 'planned' ? html`<button class="quiet" @click=${cancel}>Cancel this night</button>` : nothing}`;
    const about = live
      ? `Recording for ${formatClock(live.timeSeconds)}, ${live.armed ? 'armed' : 'not armed'}.`
      : state === 'planned'
        ? 'Go through these with the sleeper, from the top.'
        : 'Recording. Its dashboard does not answer yet; a night that was started with --headless has none.';
    return html`${pageTitle(html`<bdi>${night.title}</bdi>`, about, tools)} ${actions.notice('cancel')}
    ${live?.alarms.map(({ message }) => html`<p class="notice banner fail" role="alert">${message}</p>`)}
    ${live?.warnings.map((warning) => html`<p class="notice hold">${warning}</p>`)}
    ${stepList([
      ...bedStep(list),
      ...(night.kind === 'adaptation' ? [] : [epilepsyStep(list)]),
      electrodeStep(list, this.checked),
      ...soundStep(list, this.dial),
      alarmStep(list, this.alarm),
      startStep(list),
      ...markedSteps(list),
    ])}`;
  }

  private cutOff(night: NightView): TemplateResult {
    const { title, startTime, starting } = night;
    const { actions } = this;
    const busy = starting || actions.isBusy('resume');
    const leave = (): unknown =>
      confirm('Close this night as it is? It can then no longer be resumed.') &&
      actions.run('leave', '', () => api.post('/api/night/leave', { id: night.id }));
    return html`${pageTitle(html`<bdi>${title}</bdi> was cut off`, `It began on ${startTime ? dayAndHour(startTime) : 'an unknown day'}. Nothing is being recorded now, and what was recorded is safe.`)}
      <div class="pair">
        ${resumeCard({ night, actions }, busy)}
        ${card(
          'The night is over',
          'Keep what was recorded, and go on to the morning sheet, which will say that the night was cut off.',
          html`<div class="row"><button ?disabled=${busy} @click=${leave}>Close it as it is</button></div>
            ${actions.notice('leave')}`,
        )}
      </div>`;
  }
}

const isOver = ({ state }: NightView): boolean => state === 'ended' || state === 'left' || state === 'damaged';
