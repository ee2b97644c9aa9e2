/** A set-up's outputs, with the checks that they open and of what they send. */
import { html, nothing, type TemplateResult } from 'lit';
import type { FoundDevices } from '../../../src/lab/found-devices.js';
import type { SetupView } from '../../../src/lab/routes/setup.js';
import type { Setup } from '../../../src/lab/setup.js';
import type { Actions } from '../actions.js';
import { api } from '../api.js';
import { card } from '../parts.js';
import { kindOf, outputFields } from './output-fields.js';

interface Surroundings {
  readonly known: SetupView;
  readonly found: FoundDevices | undefined;
  readonly actions: Actions;
}

export function outputsCard(
  draft: { bed: string; setup: Setup },
  { known, found, actions }: Surroundings,
  change: (outputs: string[]) => void,
): TemplateResult {
  const { outputs } = draft.setup;
  const sendCodes = (output: number) => (): unknown =>
    confirm('Each code goes out once, and may set off a stimulator. Is nobody attached?') &&
    actions.run('outputs', 'Sending…', async () => {
      const sent = await api.post('/api/setup/codes', { ...draft, output });
      return [
        'These were sent, in this order. Check that your recorder shows each.',
        ...sent.map(({ what, code }) => `${what}: ${code}`),
      ].join('\n');
    });
  const row = (output: string, index: number): TemplateResult =>
    html`<div class="group" role="group" aria-label="Output ${index + 1}">
      <div class="stack">
        <div class="fields">
          ${outputFields(output, known, found, (changed) => change(outputs.with(index, changed)))}
        </div>
        ${kindOf(output) === 'sound' ? nothing : html`<div class="row"><button type="button" @click=${sendCodes(index)}>Send each code once</button></div>`}
      </div>
      <button type="button" class="quiet" @click=${() => change(outputs.toSpliced(index, 1))}>Remove</button>
    </div>`;
  const open = (): Promise<string> =>
    api.post('/api/setup/outputs', draft).then(() => 'Every output opens. Nothing was sent.');
  const add = (): void => change([...outputs, outputs.map(kindOf).includes('sound') ? 'serial' : 'sound']);
  return card(
    'Outputs',
    "Where each trigger goes. With none, triggers are only logged. A sound's level is set with each sleeper, before the night.",
    html`${outputs.map(row)}
      <div class="row">
        <button type="button" @click=${add}>Add an output</button>
        ${outputs.length > 0 ? html`<button type="button" @click=${() => actions.run('outputs', 'Opening…', open)}>Try the outputs</button>` : nothing}
      </div>
      ${actions.notice('outputs')}`,
  );
}
