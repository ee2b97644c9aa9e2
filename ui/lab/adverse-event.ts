/** The fields of an adverse event, for a morning's sheet and the keeper's page. */
import { html } from 'lit';
import type { TrialAct } from '../../src/trial/acts.js';
import { SEVERITIES } from '../../src/trial/questions.js';
import { capitalised } from '../format.js';
import type { Fields } from './actions.js';
import { choiceField, field } from './parts.js';

export const adverseEventFields = html`${field('The adverse event', html`<input name="text" required maxlength="1000" />`, '', true)}
  ${choiceField(
    'Severity',
    'severity',
    SEVERITIES.map((word) => [word, capitalised(word)]),
  )} <label class="check"><input type="checkbox" name="serious" />It is a serious one</label>`;

export function adverseEventIn(fields: Fields): Extract<TrialAct, { type: 'adverse-event' }> {
  const severity = fields.severity as (typeof SEVERITIES)[number];
  return { type: 'adverse-event', text: fields.text, severity, serious: 'serious' in fields };
}
