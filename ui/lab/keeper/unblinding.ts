/** Unblinding one night in an emergency, or the whole study at its end. */
import { html, nothing, type TemplateResult } from 'lit';
import { counted } from '../../../src/core/wording.js';
import type { KeeperView } from '../../../src/lab/routes/keeper-view.js';
import type { StudyProgress } from '../../../src/lab/study-report.js';
import { routeUrl } from '../../common/api.js';
import { api } from '../api.js';
import type { Actions } from '../actions.js';
import { card, choiceField } from '../parts.js';
import { groundsFields } from './acting.js';
import { keyField, keyIn } from './key.js';

export function emergencyCard({ visits }: KeeperView, actions: Actions): TemplateResult {
  const show = actions.submit('emergency', '', async ({ id, by, reason }, form) => {
    const night = visits.find((visit) => visit.id === id);
    if (!night || !confirm(`Show the condition of ${night.title}? This is logged, and cannot be undone.`)) return '';
    const { condition, warnings } = await api.post('/api/keeper/unblind-visit', {
      subject: night.subject ?? '',
      visit: night.visit ?? 0,
      by,
      reason,
    });
    form.reset();
    return [
      `The condition of ${night.title} is: ${condition}. It is shown until you leave this page.`,
      ...warnings,
    ].join('\n');
  });
  const choices = visits.map(({ id, title }) => [id, title] as const);
  return card(
    'Emergency: unblind one night',
    "Only when a sleeper's care depends on it. It needs no key. In a crossover, one night tells you about the person's others.",
    html`<form class="stack" @submit=${show}>
      <div class="fields">${choiceField('Night', 'id', choices)}${groundsFields()}</div>
      <div class="row"><button class="danger">Show its condition</button></div>
      ${actions.notice('emergency')}
    </form>`,
  );
}

export function unblindCard({ looseEnds, study }: KeeperView, actions: Actions): TemplateResult {
  const open = looseEnds.length;
  const unblind = actions.submit('unblind', 'Opening the nights…', async ({ by, reason }, form) => {
    const unfinished = open > 0 ? `${counted(open, 'thing is', 'things are')} unscored, missing or in doubt. ` : '';
    if (
      !confirm(
        `${unfinished}Unblind the whole study? Whoever can open the lab's folder or this page will then see the conditions.`,
      )
    )
      return '';
    const { warnings } = await api.post('/api/keeper/unblind', {
      key: await keyIn(form),
      by,
      reason,
    });
    form.reset();
    return ['The study is unblinded. Its report is at the top of this page.', ...warnings].join('\n');
  });
  const about = study
    ? 'Nights, scorings and outcomes that came after the last unblinding are taken in by unblinding again.'
    : 'When every night is scored and every outcome entered. This writes the study table, and analyses it.';
  return card(
    study ? 'Unblind again' : 'Unblind the study',
    about,
    html`<form class="stack" @submit=${unblind}>
      <div class="fields">${keyField('The key')}${groundsFields()}</div>
      <div class="row"><button class="danger" ?disabled=${actions.isBusy('unblind')}>Unblind the study</button></div>
      ${actions.notice('unblind')}
    </form>`,
  );
}

export function reportCard(
  { folder, analysing, hasReport, progress, warnings, problem }: StudyProgress,
  actions: Actions,
): TemplateResult {
  const analyse = (): Promise<void> => actions.run('analyse', '', () => api.post('/api/keeper/analyse'));
  return card(
    "The study's report",
    html`The study table, its nights and the tables of results are in <bdi>${folder}</bdi>`,
    html`<div class="row">
        ${
          analysing
            ? html`<progress aria-label="Analysing"></progress
                ><span class="muted" role="status">Analysing. ${progress}</span>`
            : hasReport
              ? html`<a class="button primary" href=${routeUrl('report')} target="_blank">Open the report</a>`
              : html`<button class="primary" @click=${analyse}>Analyse the study</button>`
        }
      </div>
      ${problem ? html`<p class="notice fail" role="alert">${problem}</p>` : nothing}
      ${
        warnings.length > 0
          ? html`<details>
              <summary>${counted(warnings.length, 'warning')}</summary>
              ${warnings.map((warning) => html`<p class="muted">${warning}</p>`)}
            </details>`
          : nothing
      }
      ${actions.notice('analyse')}`,
  );
}
