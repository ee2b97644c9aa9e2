import { html, nothing, type TemplateResult } from 'lit';
import { customElement, state } from 'lit/decorators.js';
import type { KeeperView } from '../../../src/lab/routes/keeper-view.js';
import { api } from '../api.js';
import { Page } from '../page.js';
import { pageTitle } from '../parts.js';
import type { Desk } from './acting.js';
import { USUAL_PLAN, allocationForm } from './allocation-form.js';
import { designCard, stimulusCard } from './design.js';
import { isKeyHeld, keyHandover } from './key.js';
import { damageCard, ledgerCard } from './ledger.js';
import { nightsCard } from './nights.js';
import { outcomesCard } from './outcomes.js';
import { peopleCard, personCard } from './people.js';
import { readinessCard } from './readiness.js';
import { scoringsCard } from './scorings.js';
import { emergencyCard, reportCard, unblindCard } from './unblinding.js';

/** For the one person who holds the trial's key, and who neither runs its nights nor scores them. */
@customElement('keeper-page')
export class KeeperPage extends Page<KeeperView> {
  @state() private plan = USUAL_PLAN;
  @state() private picks: Desk['picks'] = {};
  private readonly columns = new Set<string>();

  protected load(): Promise<KeeperView> {
    return api.get('/api/keeper');
  }

  protected override refreshMs(): number | null {
    return this.data?.study?.analysing || this.data?.verifying ? 1000 : null;
  }

  protected view(trial: KeeperView): TemplateResult {
    return html`${pageTitle('Keeper', "For the person who holds the trial's key, and who neither runs its nights nor scores them.")}${this.cards(trial)}`;
  }

  private cards(trial: KeeperView): TemplateResult {
    const { actions, picks } = this;
    const { allocation, study } = trial;
    const pick = (name: string) => (value: string) => void (this.picks = { ...this.picks, [name]: value });
    const desk: Desk = { trial, actions, picks, pick };
    if (!allocation)
      return html`${damageCard(desk)}${allocationForm(this.plan, trial, actions, (plan) => (this.plan = plan))}`;
    if (isKeyHeld()) return keyHandover(allocation.studyId, actions);
    return html`${actions.notice('key')} ${damageCard(desk)} ${study ? reportCard(study, actions) : nothing}
      ${emergencyCard(trial, actions)}
      <div class="pair">${designCard(desk, allocation)}${stimulusCard(desk)}</div>
      ${peopleCard(desk, allocation)} ${personCard(desk)} ${nightsCard(desk)}
      ${outcomesCard(trial, this.columns, actions)} ${scoringsCard(desk)} ${readinessCard(desk)}
      ${unblindCard(trial, actions)} ${ledgerCard(desk)}`;
  }
}
