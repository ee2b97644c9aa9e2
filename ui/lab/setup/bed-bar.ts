/** Which bed's set-up is on show, and the way to another. */
import { html, nothing, type TemplateResult } from 'lit';
import type { SetupView } from '../../../src/lab/routes/setup.js';
import type { Actions } from '../actions.js';
import { api } from '../api.js';
import { field } from '../parts.js';

/** @param show Turns the page to a bed, or to the first. */
export function bedBar(
  { bed, beds }: SetupView,
  actions: Actions,
  show: (bed?: string) => Promise<void>,
): TemplateResult | typeof nothing {
  if (beds.length === 0) return nothing;
  const all = [...new Set([...beds, bed])];
  const add = actions.submit('bed', '', async ({ name }, form) => {
    await show(name.trim());
    form.reset();
    form.closest('details')?.removeAttribute('open');
  });
  const remove = (): unknown =>
    confirm(`Remove the set-up of bed ${bed}? Its nights stay.`) &&
    actions.run('bed', '', () => api.post('/api/setup/remove', { bed }).then(() => show()));
  const tabs = html`<div class="row">
    <div class="segments" role="group" aria-label="Bed">
      ${all.map((name) => html`<button aria-pressed=${name === bed} @click=${() => actions.run('bed', '', () => show(name))}><bdi>${name}</bdi></button>`)}
    </div>
    ${beds.length > 1 && beds.includes(bed) ? html`<button class="quiet" @click=${remove}>Remove this bed</button>` : nothing}
  </div>`;
  return html`${all.length > 1 ? tabs : nothing}
    <details>
      <summary>This lab has another bed</summary>
      <form class="row" @submit=${add}>
        ${field('Name of the bed', html`<input name="name" required maxlength="40" placeholder="room-2" />`)}
        <button>Set it up</button>
      </form>
    </details>
    ${actions.notice('bed')}`;
}
