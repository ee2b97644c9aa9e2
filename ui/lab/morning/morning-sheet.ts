import { html, nothing, type TemplateResult } from 'lit';
import { customElement, property } from 'lit/decorators.js';
import { formatClock } from '../../../src/core/clock.js';
import { counted } from '../../../src/core/wording.js';
import type { Sheet } from '../../../src/lab/routes/morning.js';
import type { Findings } from '../../../src/lab/sheet-worker.js';
import { api } from '../api.js';
import { icon } from '../../icons.js';
import { nightLink, openViewer } from '../links.js';
import { Page } from '../page.js';
import { card, field, pageTitle } from '../parts.js';
import { dayAndHour, stateOf } from '../words.js';
import { findingsOf } from './figures.js';
import { morningQuestions } from './questions.js';
import { deviationsCard, sheetBody } from './sheet-body.js';

const buildsOf = ({ recordedBy, checkedBy }: Findings): string =>
  recordedBy.join() === checkedBy
    ? `Recorded and checked by ${checkedBy}.`
    : `Recorded by ${recordedBy.join(' and ')}, and checked by ${checkedBy}.`;

/** A night that is over: whether it verifies, and its blind sheet. */
@customElement('morning-sheet')
export class MorningSheet extends Page<Sheet> {
  @property({ attribute: false }) nightId = '';
  /** Their names are fetched only when a guess is to be noted. */
  private readonly conditions: string[] = [];

  protected load(): Promise<Sheet> {
    return api.get('/api/sheet', { id: this.nightId });
  }

  protected override refreshMs(): number | null {
    return this.data?.check ? null : 700;
  }

  protected view(sheet: Sheet): TemplateResult {
    const { actions } = this;
    const { id, title, startTime, record, check } = sheet;
    const summary = findingsOf(sheet)?.summary;
    const viewer = (blind: boolean) => (): Promise<void> =>
      actions.run('viewer', 'Opening the night…', () => openViewer(id, blind));
    const tools = html`${summary?.mode === 'simulation' ? html`<span class="chip good">Simulation</span>` : nothing}
      ${summary?.concealed ? html`<span class="chip">Condition concealed</span>` : nothing}
      <button @click=${viewer(false)}>Look through the night</button>
      <button @click=${viewer(true)}>Score it</button>
      <button class="primary" ?disabled=${!check} @click=${() => window.print()}>Print</button>`;
    return html`${pageTitle(html`<bdi>${title}</bdi>`, `Morning sheet${startTime ? ` · ${dayAndHour(startTime)}` : ''}`, tools)}
      ${actions.notice('viewer')}
      ${record.setAside ? html`<p class="notice hold">Set aside on ${dayAndHour(record.setAside.at)}: <bdi>${record.setAside.reason}</bdi></p>` : nothing}
      ${sheet.standing ? html`<p class="notice hold">${stateOf(sheet)}: <bdi>${sheet.standing.reason}</bdi></p>` : nothing}
      ${this.verdict(sheet)} ${summary ? sheetBody(sheet, summary) : check ? deviationsCard(sheet) : nothing}
      <p class="signature"><span>Technician</span><span>Date</span><span>Signature</span></p>
      ${this.remarks()} ${morningQuestions(sheet, this.conditions, actions)}
      ${sheet.kind === 'visit' ? this.repeat() : nothing}`;
  }

  private verdict({ check, archive }: Sheet): TemplateResult {
    if (!check) {
      return html`<section class="callout idle" role="status">
        ${icon('wave')}
        <div>
          <h2>Verifying…</h2>
          <p>The night is run again, and every decision compared.</p>
        </div>
      </section>`;
    }
    const verification = 'findings' in check ? check.findings.verification : null;
    const problems = 'problem' in check ? [check.problem] : check.findings.verification.problems;
    const sound = verification !== null && problems.length === 0;
    const lines = sound
      ? [
          `${verification.closed ? 'Its files are unchanged, and its decisions reproduce' : 'It has no checksums, as it was cut off, but its decisions reproduce'}: ${counted(verification.triggers, 'trigger')} in ${formatClock(verification.seconds)}. Checked on ${dayAndHour(check.at)}.`,
        ]
      : [...problems, "Change nothing in its folder, and tell the study's keeper."];
    return html`<section class="callout ${sound ? 'good' : 'alarm'}">
        ${icon(sound ? 'pass' : 'alarm')}
        <div>
          <h2>${sound ? 'The archive is verified' : 'The archive does not verify'}</h2>
          ${lines.map((line) => html`<p>${line}</p>`)}
          <p class="hint"><bdi>${archive}</bdi></p>
          ${'findings' in check ? html`<p class="hint">${buildsOf(check.findings)}</p>` : nothing}
        </div>
        <button
          class="quiet"
          @click=${() => this.actions.run('verify', '', () => api.post('/api/night/verify', { id: this.nightId }))}
        >
          Verify again
        </button>
      </section>
      ${this.actions.notice('verify')}`;
  }

  private remarks(): TemplateResult {
    const add = this.actions.submit('remark', '', async ({ kind, text }, form) => {
      await api.post('/api/night/remark', { id: this.nightId, kind: kind === 'note' ? kind : 'deviation', text });
      form.reset();
    });
    return html`<div class="screen-only">
      ${card(
        'Add to the sheet',
        'What you add is dated, and stays. Write nothing that would tell the condition.',
        html`<form class="row" @submit=${add}>
            ${field('What happened', html`<input name="text" required maxlength="1000" />`, '', true)}
            <button name="kind" value="note">Add as a note</button
            ><button name="kind" value="deviation">Add as a deviation</button>
          </form>
          ${this.actions.notice('remark')}`,
      )}
    </div>`;
  }

  private repeat(): TemplateResult {
    const setAside = this.actions.submit('aside', '', async ({ reason }) => {
      if (!confirm('Take this night out of the trial, so that the visit is due again?')) return;
      location.hash = nightLink((await api.post('/api/night/set-aside', { id: this.nightId, reason })).id);
    });
    return html`<details class="screen-only">
      <summary>This visit must be repeated</summary>
      <p class="muted">The night is kept, apart from the trial, and the visit is due again with the same condition.</p>
      <form class="row" @submit=${setAside}>
        ${field('Why', html`<input name="reason" required maxlength="1000" />`, '', true)}<button class="danger">
          Set this night aside
        </button>
      </form>
      ${this.actions.notice('aside')}
    </details>`;
  }
}
