import './keeper/keeper-page.js';
import './morning/overview-page.js';
import './night/night-page.js';
import './setup/protocols-page.js';
import './setup/setup-page.js';
import './start-page.js';
import { LitElement, html, nothing, type TemplateResult } from 'lit';
import { customElement, state } from 'lit/decorators.js';
import { keyed } from 'lit/directives/keyed.js';
import type { Identity } from '../../src/lab/serve.js';
import { themeButton } from '../common/theme.js';
import { api, deskName, setDeskName } from './api.js';
import { valueOf } from './parts.js';

const TABS = [
  ['', 'Nights', html`<start-page></start-page>`],
  ['overview', 'Overview', html`<overview-page></overview-page>`],
  ['setup', 'Set-up', html`<setup-page></setup-page>`],
  ['protocols', 'Protocols', html`<protocols-page></protocols-page>`],
  ['keeper', 'Keeper', html`<keeper-page></keeper-page>`],
] as const;

const deskField = (): TemplateResult =>
  html`<input
    class="desk"
    aria-label="Who is at the desk"
    placeholder="Who is at the desk?"
    title="The trial's ledger puts this name to all that is done from this browser."
    maxlength="200"
    .value=${deskName()}
    @input=${(event: Event) => setDeskName(valueOf(event))}
  />`;

/** The bar at the top, and the page that the address names. */
@customElement('lab-frame')
export class LabFrame extends LitElement {
  @state() private identity: Identity | undefined;

  override connectedCallback(): void {
    super.connectedCallback();
    window.addEventListener('hashchange', () => {
      this.requestUpdate();
      window.scrollTo(0, 0);
    });
    // If the server is away, the page below says so.
    api.get('/api/identity').then(
      (identity) => (this.identity = identity),
      () => undefined,
    );
  }

  protected override render(): TemplateResult {
    const [, path = '', id = ''] = location.hash.split('/');
    const [shown, , page] = TABS.find(([name]) => name === path) ?? TABS[0];
    const { name = '', folder = '', rights = 'control', version = '' } = this.identity ?? {};
    const tabs = TABS.filter(([name]) => name !== 'keeper' || rights === 'control');
    document.title = `${name} · sigmaloop lab`;
    return html`<header>
        <a class="identity" href="#/"><img src="icon.svg" alt="" /><b>sigmaloop</b><bdi>${name}</bdi></a>
        ${rights === 'view' ? html`<span class="chip waiting">Watching only</span>` : nothing}
        <nav>
          ${tabs.map(([name, text]) => html`<a href="#/${name}" aria-current=${name === shown ? 'page' : 'false'}>${text}</a>`)}
        </nav>
        ${rights === 'view' ? nothing : deskField()} ${themeButton()}
      </header>
      <main>
        <fieldset ?disabled=${rights === 'view'}>
          ${path === 'night' ? keyed(id, html`<night-page .nightId=${decodeURIComponent(id)}></night-page>`) : page}
        </fieldset>
      </main>
      <footer>
        <bdi>${folder}</bdi
        ><span class="small-print">sigmaloop ${version} · research software, not a medical device</span>
      </footer>`;
  }

  protected override createRenderRoot(): HTMLElement {
    return this;
  }
}
