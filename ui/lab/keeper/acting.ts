/** What the keeper's forms share: who and why, and the way into the ledger. */
import { html, type TemplateResult } from 'lit';
import type { KeeperView } from '../../../src/lab/routes/keeper-view.js';
import type { Entered, TrialAct } from '../../../src/trial/acts.js';
import type { Actions, Fields } from '../actions.js';
import { api, deskName } from '../api.js';
import { field } from '../parts.js';

/** What each card of the keeper's page is given. */
export interface Desk {
  readonly trial: KeeperView;
  readonly actions: Actions;
  /** The choices on which a form's other fields depend, by name. */
  readonly picks: Readonly<Record<string, string | undefined>>;
  readonly pick: (name: string) => (value: string) => void;
}

export const nameField = (): TemplateResult =>
  field('Your name', html`<input name="by" required maxlength="200" value=${deskName()} />`);

export const groundsFields = (): TemplateResult =>
  html`${nameField()}${field('Reason', html`<input name="reason" required maxlength="1000" />`)}`;

export const LATE = "The data were frozen before this, so the study's report will flag it.";

export const told = ({ text, isLate }: Entered): string => (isLate ? `${text} ${LATE}` : text);

/** For a form's submit event. */
export function entering(
  actions: Actions,
  place: string,
  actOf: (fields: Fields) => TrialAct,
): (event: SubmitEvent) => void {
  return actions.submit(place, '', async (fields, form) => {
    const entered = await api.post('/api/keeper/act', { act: actOf(fields), by: fields.by, reason: fields.reason });
    form.reset();
    return told(entered);
  });
}
