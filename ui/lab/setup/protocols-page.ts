import { html, nothing, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { keyed } from 'lit/directives/keyed.js';
import type { ListedProtocol } from '../../../src/lab/protocols.js';
import type { ProtocolsView } from '../../../src/lab/routes/setup.js';
import { api } from '../api.js';
import { Page } from '../page.js';
import { card, pageTitle } from '../parts.js';
import { type Schema, type Values, schemaFields } from './schema-form.js';

const FIRST = ['name', 'description', 'targets', 'stages', 'shamShare', 'maxPerNight'];
const NOT_ASKED = ['$schema', 'formatVersion'];

/** It outlives the page, so that a look at another one loses nothing that was typed. */
let draft: { readonly file?: string; fields: Values; changed?: boolean } | undefined;

/** The lab's protocols, each in a form made from the schema of a protocol. */
@customElement('protocols-page')
export class ProtocolsPage extends Page<ProtocolsView> {
  protected load(): Promise<ProtocolsView> {
    return api.get('/api/protocols');
  }

  protected override refreshMs(): null {
    return null;
  }

  protected view({ protocols, models, schema, defaults }: ProtocolsView): TemplateResult {
    const usable = protocols.filter(({ problem }) => problem === null);
    const shown = (draft ??= { file: usable.at(0)?.file, fields: usable.at(0)?.fields ?? {} });
    const { properties = {} } = schema as Schema;
    const model = {
      enum: ['', ...models],
      description: "Leave it empty for the built-in one, or copy a fitted model into the lab's models folder.",
    };
    const asked = Object.entries<Schema>({ ...properties, model }).filter(([name]) => !NOT_ASKED.includes(name));
    const change = (fields: Values): void => {
      Object.assign(shown, { fields, changed: true });
      this.actions.forget('save');
      this.requestUpdate();
    };
    const fieldsOf = (first: boolean): TemplateResult => {
      const part = asked
        .filter(([name]) => FIRST.includes(name) === first)
        .sort(([, a], [, b]) => Number(!!a.properties) - Number(!!b.properties));
      return html`<div class="fields">${schemaFields(Object.fromEntries(part), shown.fields, defaults, change)}</div>`;
    };
    const save = this.actions.submit('save', 'Saving…', async () => {
      const { file } = await api.post('/api/protocols', { file: shown.file, fields: shown.fields });
      draft = { file, fields: shown.fields };
      return `Saved as protocols/${file}.`;
    });
    const tools = html`${shown.file ? html`<button @click=${() => this.edit({ fields: { ...shown.fields, name: undefined } })}>Make a copy</button>` : nothing}
      <button @click=${() => this.edit({ fields: {} })}>New protocol</button>`;
    return html`${pageTitle('Protocols', 'When to stimulate, and how often. A trial keeps the protocols with which it was allocated, whatever is changed here later.', tools)}
    ${
      usable.length > 0
        ? html`<div class="row tight">
            ${usable.map((protocol) => html`<button aria-pressed=${protocol.file === shown.file} @click=${() => this.edit(protocol)}><bdi>${protocol.name}</bdi></button>`)}
          </div>`
        : nothing
    }
    ${protocols.map(({ problem }) => (problem ? html`<p class="notice banner fail">${problem}</p>` : nothing))}
    ${keyed(
      shown,
      html`<form class="stack" @submit=${save}>
        ${card(shown.file ? 'The protocol' : 'A new protocol', 'A field that is left empty takes the value that it shows faintly.', fieldsOf(true))}
        ${card('Guards and finer points', '', fieldsOf(false))}
        <div class="save-bar">
          <button class="primary">Save the protocol</button>
          ${shown.changed ? html`<span class="muted">Not saved yet.</span>` : nothing} ${this.actions.notice('save')}
        </div>
      </form>`,
    )}`;
  }

  private edit({ file, fields }: Partial<ListedProtocol> & { fields: Values }): void {
    if (draft?.changed && !confirm('Leave this protocol without saving it?')) return;
    draft = { file, fields };
    this.actions.forget('save');
    this.requestUpdate();
  }
}
