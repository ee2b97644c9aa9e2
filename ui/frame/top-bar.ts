import { html, nothing, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { formatClock } from '../../src/core/clock.js';
import { option } from '../common/menu.js';
import { themeButton } from '../common/theme.js';
import { wayBack } from '../common/way-back.js';
import '../control/transport-bar.js';
import { capitalised } from '../format.js';
import { icon } from '../icons.js';
import type { Dashboard } from '../state/dashboard.js';
import { View } from '../view.js';

/** Stays at the top of the window, so that the stop is always in sight. */
@customElement('top-bar')
export class TopBar extends View {
  protected readonly watches = ['status', 'link', 'clock', 'settings', 'moves'] as const;

  protected override render(): TemplateResult {
    const { store } = this;
    const { night, view } = store;
    const { mode, startTime } = night.info;
    const lab = wayBack();
    const tab = (label: string, panel: typeof view.panel): unknown =>
      option(label, view.panel === panel, () => store.show({ panel }));
    return html`
      ${identity(store)}
      <nav>
        <div class="segments">${tab('Night', 'night')}${tab('Set-up', 'setup')}</div>
        ${lab && !night.status.ended ? html`<a class="button" href=${lab} target="_blank" rel="noopener">Lab</a>` : nothing}
      </nav>
      <transport-bar></transport-bar>
      <div class="clock">
        <time>${night.clock.at(night.timeSeconds)}</time
        >${startTime && mode !== 'replay' ? html`<span>${formatClock(Math.floor(night.timeSeconds))} in</span>` : nothing}
      </div>
      ${soundButton(store)} ${themeButton()} ${night.status.ended ? waysOn(store, lab) : switches(store)}
    `;
  }
}

function identity({ night, connection }: Dashboard): TemplateResult {
  const { mode, source, protocol, concealed } = night.info;
  const inUse = night.montageAt(null);
  const [tone, word] = night.status.ended
    ? ['idle', 'Ended']
    : connection.link === 'live'
      ? ['good', capitalised(mode)]
      : ['alarm', 'Offline'];
  return html`<div class="identity">
    <img src="icon.svg" alt="" />
    ${concealed ? html`<span class="sleeper"><bdi>${concealed.subject}</bdi>, visit ${concealed.visit}</span>` : html`<b>sigmaloop</b>`}
    <span class="chip ${tone}">${word}</span>
    ${concealed || protocol.blinded ? html`<span class="chip">${concealed ? 'Concealed' : 'Blinded'}</span>` : nothing}
    ${night.status.outputs.length === 0 ? html`<span class="chip" title="Triggers are only logged">No output</span>` : nothing}
    ${inUse === night.montages[0] ? nothing : html`<span class="chip waiting">On fallback <bdi>${inUse.label}</bdi></span>`}
    ${night.hello.rights === 'view' ? html`<span class="chip">View only</span>` : nothing}
    ${concealed ? nothing : html`<span class="source"><bdi>${source}</bdi> · protocol <bdi>${protocol.name}</bdi></span>`}
  </div>`;
}

function soundButton(dashboard: Dashboard): TemplateResult {
  const { sound } = dashboard.view;
  const toggle = (): void => {
    dashboard.show({ sound: !sound });
    if (!sound) dashboard.chime.play();
  };
  return html`<button
    class="square quiet ${sound ? '' : 'muted'}"
    title=${sound ? 'Alarms sound' : 'Alarms are silent'}
    aria-label="Alarm sound"
    aria-pressed=${sound}
    @click=${toggle}
  >
    ${icon(sound ? 'sound' : 'mute')}
  </button>`;
}

/** The stop never turns into another button: pressing it twice must not undo it. */
function switches({ night, connection, commands }: Dashboard): TemplateResult | typeof nothing {
  if (night.hello.rights !== 'control') return nothing;
  const { armed, stopped } = night.status;
  const type = stopped ? 'release' : armed ? 'disarm' : 'arm';
  // The second click of a double click would land on the opposite command.
  const press = ({ detail }: MouseEvent): unknown => (detail < 2 || type === 'disarm') && commands.send({ type });
  const stop = (): unknown => commands.send({ type: 'stop' });
  return html`<fieldset ?disabled=${!connection.canControl}>
    <button
      class="switch ${type === 'arm' ? 'primary' : ''}"
      ?disabled=${type === 'arm' && night.info.recordOnly}
      @click=${press}
    >
      ${capitalised(type)}
    </button>
    <button class="stop" aria-label="Emergency stop" aria-keyshortcuts="Escape" @click=${stop}>
      ${icon('stop')}${stopped ? 'STOPPED' : html`STOP<kbd>Esc</kbd>`}
    </button>
  </fieldset>`;
}

/** After the night, in place of the switches. */
function waysOn({ night, connection, commands }: Dashboard, lab: string | null): TemplateResult | typeof nothing {
  if (lab) return html`<a class="button primary way-on" href=${lab}>Morning sheet</a>`;
  if (connection.link !== 'live' || night.hello.rights !== 'control') return nothing;
  return html`<button class="way-on" @click=${() => commands.send({ type: 'close' })}>Close sigmaloop</button>`;
}
