/** What an allocated trial is to decide, whether it can, and with which stimulus. */
import { html, nothing, type TemplateResult } from 'lit';
import { counted } from '../../../src/core/wording.js';
import type { Allocation } from '../../../src/trial/allocate.js';
import { controlWarning } from '../../../src/trial/controls.js';
import { api } from '../api.js';
import { card } from '../parts.js';
import { type Desk, entering, groundsFields, told } from './acting.js';

export function designCard({ trial, actions }: Desk, allocation: Allocation): TemplateResult {
  const { endpoint = null, uncontrolledCount = 0 } = trial.design ?? {};
  const warning = controlWarning(allocation.design, [counted(uncontrolledCount, 'condition')]);
  const hasBegun = trial.nights.some(({ visit, state }) => visit !== null && state !== 'planned');
  const discard = html`<details>
    <summary>Before the first night, the trial can be allocated anew</summary>
    <form class="row" @submit=${entering(actions, 'discard', () => ({ type: 'discard' }))}>
      ${groundsFields()}<button class="danger">Discard the allocation</button>
    </form>
    ${actions.notice('discard')}
  </details>`;
  return card(
    'Primary endpoint',
    endpoint
      ? html`It is sealed as <bdi>${endpoint.measure}</bdi>, and the report will begin with it whether or not it holds.
          ${endpoint.isOutcome ? 'Enter it among the outcomes for each visit.' : nothing}`
      : 'None was sealed, so all of the report will be exploratory.',
    html`${uncontrolledCount > 0 ? html`<p class="notice hold" role="status">${warning}</p>` : nothing}${hasBegun ? nothing : discard}`,
  );
}

export function stimulusCard({ trial: { stimulus }, actions }: Desk): TemplateResult {
  const amendment = ({ bed, text }: { bed: string; text: string }): TemplateResult => {
    const amend = actions.submit('amend', '', ({ by, reason }) =>
      api.post('/api/keeper/amend', { bed, by, reason }).then(told),
    );
    return html`<p class="notice hold">
        In bed <bdi>${bed}</bdi> no visit can start. <bdi>${text}</bdi> Change that bed's set-up, or amend the stimulus
        to what it has.
      </p>
      <form class="row" @submit=${amend}>${groundsFields()}<button class="danger">Amend the stimulus</button></form>`;
  };
  return card(
    'The stimulus',
    stimulus
      ? html`It is locked as <bdi>${stimulus.text}</bdi>. To change it, change the set-up, and then amend it here.`
      : "The first visit locks it, as that bed's set-up has it. After that, a change needs an amendment.",
    html`${stimulus?.changes.map(amendment)}${actions.notice('amend')}`,
  );
}
