import { html, nothing, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { roughly } from '../format.js';
import { icon } from '../icons.js';
import type { Dashboard } from '../state/dashboard.js';
import { View } from '../view.js';

/** Under the EEG: its legend, and the way into the past and back. */
@customElement('look-bar')
export class LookBar extends View {
  protected readonly watches = ['look', 'clock', 'link'] as const;

  protected override render(): TemplateResult {
    const { look, night } = this.store;
    const ifOpen = (entry: TemplateResult): unknown => (night.info.concealed ? nothing : entry);
    return html`
      <ul class="legend">
        ${ifOpen(
          html`<li class="spindle">Spindle</li>
            <li class="slow-wave">Slow wave</li>`,
        )}
        <li class="arousal">Arousal</li>
        ${ifOpen(html`<li class="trigger">Trigger</li>`)}
      </ul>
      ${look.seconds === null ? nothing : past(this.store, look.seconds)}
      <button class="square" aria-label="Earlier page" @click=${() => look.turnPage(-1)}>${icon('back')}</button>
      <button
        class="square"
        aria-label="Later page"
        ?disabled=${look.seconds === null}
        @click=${() => look.turnPage(1)}
      >
        ${icon('forward')}
      </button>
    `;
  }
}

function past({ night, look, commands, connection }: Dashboard, timeSeconds: number): TemplateResult {
  const seek = (): void => {
    look.at(null);
    void commands.send({ type: 'seek', toSeconds: timeSeconds });
  };
  return html`
    <strong class="looking"
      >Looking back at ${night.clock.at(timeSeconds)}, ${roughly(night.timeSeconds - timeSeconds)} ago</strong
    >
    ${night.info.mode === 'replay' && connection.canControl ? html`<button @click=${seek}>Seek here</button>` : nothing}
    <button class="primary" @click=${() => look.at(null)}>Back to now</button>
  `;
}
