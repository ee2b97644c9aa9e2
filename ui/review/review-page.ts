import { html, nothing, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { keyed } from 'lit/directives/keyed.js';
import { menu, option } from '../common/menu.js';
import { StoreView } from '../common/store-view.js';
import { ascending } from '../eeg/choices.js';
import { eegMenus } from '../eeg/menus.js';
import './compare-panel.js';
import './event-list.js';
import './isfs-plot.js';
import { DIFFERENCE, JUMPS } from './jumps.js';
import './overview-plot.js';
import { scaleInWords } from './page-drawing.js';
import './page-plot.js';
import './review-bar.js';
import './score-bar.js';
import './start-page.js';
import type { Change } from './state/change.js';
import type { Review } from './state/review.js';
import type { Session } from './state/session.js';

/** The layout. Each part fetches what it shows by itself. */
@customElement('review-page')
export class ReviewPage extends StoreView<Review, Change> {
  protected readonly watches = ['settings', 'notice'] as const;

  protected override render(): unknown {
    const { session, recording } = this.store;
    document.title = `${recording ? `${recording.name} · ` : ''}sigmaloop review`;
    return session ? keyed(session, this.sitting(session)) : html`<start-page></start-page>`;
  }

  private sitting(session: Session): TemplateResult {
    const { preferences, settings } = this.store;
    const { traces, view, notice } = session;
    const rateHz = Math.max(...view.channels.map((channel) => channel.rateHz));
    const gain = menu({
      label: 'Gain, in microvolts a millimetre',
      values: ascending(preferences.choices.uvPerMm),
      chosen: settings.uvPerMm,
      nameOf: scaleInWords,
      choose: (scale) => preferences.choose('uvPerMm', scale),
    });
    return html`
      <header><review-bar></review-bar></header>
      <main class=${settings.fill ? 'fill' : ''}>
        <section class="panel overview" aria-label="Whole night"><overview-plot></overview-plot></section>
        <section class="panel page" aria-label="EEG">
          <div class="tools">
            ${eegMenus(preferences, traces.montages, rateHz, gain)}
            ${traces.withLoop ? nothing : option('Sigma', settings.sigmaRow, () => preferences.choose('sigmaRow', !settings.sigmaRow))}
            ${option('Fill the window', settings.fill, () => preferences.choose('fill', !settings.fill))}
          </div>
          <page-plot></page-plot>
          <score-bar></score-bar>
        </section>
        ${view.hasIsfs ? html`<section class="panel isfs" aria-label="ISFS"><isfs-plot></isfs-plot></section>` : nothing}
        <section class="panel side" aria-label="Stages and events">
          <compare-panel></compare-panel><event-list></event-list>
        </section>
      </main>
      <footer>${keyHelp(session).map(([key, meaning]) => html`<span><kbd>${key}</kbd>${meaning}</span>`)}</footer>
      <div class="toast" role="status">${notice ? html`<p class="idle">${notice}</p>` : nothing}</div>
    `;
  }
}

function keyHelp(session: Session): string[][] {
  const scoring = [
    ['W 1 2 3 R', 'stage'],
    ['Del', 'clear'],
    ['X', 'epoch is an artefact'],
    ['Z', 'undo'],
    ['Y', 'redo'],
  ];
  const jumps = JUMPS.filter((each) => each === DIFFERENCE || each.times(session)).map(({ key, name }) => [
    key,
    `next ${name}`,
  ]);
  const rest = [
    ['Shift', 'backwards'],
    ['G', 'go to'],
    ['+ −', 'gain'],
    ['F', 'fill'],
  ];
  return [...(session.editor ? scoring : []), ['← →', 'turn'], ...jumps, ...rest];
}
