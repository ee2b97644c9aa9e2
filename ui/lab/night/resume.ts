/** The offer to resume a night that was cut off. Where the computer cannot tell how long ago that was, it asks. */
import { html, nothing, type TemplateResult } from 'lit';
import { hoursAndMinutes } from '../../../src/core/wording.js';
import { api } from '../api.js';
import { card, field } from '../parts.js';
import type { Checklist } from './step.js';

const TITLE = 'The sleeper is still in bed';
const PROGRESS = 'Resuming. A long night takes up to a minute.';
const WHAT_FOLLOWS =
  'Check that the amplifier and the outputs are plugged in. The night goes on in the same archive, with the same condition and sound level, and with the outage as a gap. It starts disarmed.';

export function resumeCard({ night, actions }: Checklist, busy: boolean): TemplateResult | typeof nothing {
  const { outageMinutes, outageDoubt, obstacle } = night;
  if (obstacle !== null) return card('It cannot be resumed', html`<bdi>${obstacle}</bdi>`, nothing);
  const resume = (outageSeconds?: 'clock' | 'unknown') => () =>
    actions.run('resume', PROGRESS, () => api.post('/api/night/resume', { id: night.id, outageSeconds }));
  if (outageDoubt === null) {
    if (outageMinutes === null) return nothing;
    return card(
      TITLE,
      `Recording stopped ${outageMinutes < 1 ? 'a moment' : hoursAndMinutes(outageMinutes)} ago. ${WHAT_FOLLOWS}`,
      html`<div class="row"><button class="primary" ?disabled=${busy} @click=${resume()}>Resume the night</button></div>
        ${actions.notice('resume')}`,
    );
  }
  const state = actions.submit('resume', PROGRESS, ({ minutes }) =>
    api.post('/api/night/resume', { id: night.id, outageSeconds: 60 * Number(minutes) }),
  );
  return card(
    TITLE,
    WHAT_FOLLOWS,
    html`<p class="notice hold">
        It is not certain when this night stopped: ${outageDoubt}. Go by your own watch, since the gap cannot be changed
        afterwards.
      </p>
      <form class="row" @submit=${state}>
        ${field('Minutes since recording stopped', html`<input name="minutes" type="number" required min="0" max="720" step="any" />`)}
        <button class="primary" ?disabled=${busy}>Resume the night</button>
      </form>
      <div class="row">
        ${outageMinutes ? html`<button ?disabled=${busy} @click=${resume('clock')}>Resume: the clock is right</button>` : nothing}
        <button ?disabled=${busy} @click=${resume('unknown')}>Resume: I do not know</button>
      </div>
      ${actions.notice('resume')}`,
  );
}
