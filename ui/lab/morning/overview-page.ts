import { html, nothing, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { counted, listed, percent } from '../../../src/core/wording.js';
import type { Sheet } from '../../../src/lab/routes/morning.js';
import { api } from '../api.js';
import { capitalised } from '../../format.js';
import { icon } from '../../icons.js';
import { nightLink, openViewer } from '../links.js';
import { Page } from '../page.js';
import { card, pageTitle } from '../parts.js';
import { day, result } from '../words.js';
import { deviationTexts, doseOf, findingsOf, lengthOf, nremSeconds, triggerCount } from './figures.js';

/** So many poor nights among the latest few are more than bad luck. */
const RUN = { poor: 2, among: 3 };
const COLUMNS = [
  'Night',
  'Verdict',
  'Recorded',
  'N2 and N3',
  'Triggers',
  'Sound level',
  'Bad signal',
  'Alarms',
  'Overrides',
  'Notes',
  '',
];

const isPoor = ({ deviations }: Sheet): boolean => deviations.some(({ serious }) => serious);

/** Every night side by side, the latest first, so that a run of poor ones is seen early. */
@customElement('overview-page')
export class OverviewPage extends Page<Sheet[]> {
  protected load(): Promise<Sheet[]> {
    return api.get('/api/overview');
  }

  protected override refreshMs(): number {
    return this.data?.every(({ check }) => check) ? 30_000 : 1000;
  }

  protected view(sheets: Sheet[]): TemplateResult {
    const poorOfLate = sheets.slice(0, RUN.among).filter(isPoor);
    const summaries = sheets.flatMap((sheet) => findingsOf(sheet)?.summary ?? []);
    const most = {
      nremSeconds: Math.max(1, ...summaries.map(nremSeconds)),
      triggers: Math.max(1, ...summaries.map(triggerCount)),
    };
    const poor = sheets.filter(isPoor).length;
    const hasBeds = new Set(sheets.map(({ bed }) => bed)).size > 1;
    return html`${pageTitle(
      'Overview',
      'Every finished night but the rehearsals, the latest first. No condition is named.',
      html`<button ?disabled=${sheets.length === 0} @click=${() => window.print()}>Print</button>`,
    )}
    ${
      poorOfLate.length >= RUN.poor
        ? html`<section class="callout alarm">
            ${icon('alarm')}
            <div>
              <h2>${poorOfLate.length} of the last ${Math.min(RUN.among, sheets.length)} nights were poor</h2>
              <p>
                Look for a common cause before the next one:
                <bdi>${listed(poorOfLate.map(({ title }) => `“${title}”`))}</bdi>.
              </p>
            </div>
          </section>`
        : nothing
    }
    ${this.actions.notice('viewer')}
    ${
      sheets.length === 0
        ? card('No night has finished yet', 'Each will appear here in the morning.', nothing)
        : card(
            `${counted(sheets.length, 'night')}, ${poor === 0 ? 'none' : poor} poor`,
            '',
            html`<div class="scroll">
              <table class="overview">
                <thead>
                  <tr>
                    ${COLUMNS.map((name) => html`<th>${name}</th>`)}
                  </tr>
                </thead>
                ${sheets.map((sheet) => this.rows(sheet, most, hasBeds))}
              </table>
            </div>`,
          )
    }`;
  }

  private rows(sheet: Sheet, most: { nremSeconds: number; triggers: number }, hasBeds: boolean): TemplateResult {
    const { id, title, startTime, check, record } = sheet;
    const summary = findingsOf(sheet)?.summary;
    const remarks = [
      ...(sheet.standing ? [`${capitalised(sheet.standing.kind)}: ${sheet.standing.reason}`] : []),
      ...deviationTexts(sheet),
      ...sheet.adverseEvents,
      sheet.scorings.length > 0 ? `Scored by ${listed(sheet.scorings)}.` : 'Not scored yet.',
    ];
    const bar = (text: unknown, share: number): TemplateResult =>
      html`${text}<svg class="bar" aria-hidden="true">
          <rect width="100%" height="100%" />
          <rect width=${percent(share, 1)} height="100%" />
        </svg>`;
    const cells = summary
      ? [
          lengthOf(summary.durationSeconds),
          bar(lengthOf(nremSeconds(summary)), nremSeconds(summary) / most.nremSeconds),
          bar(triggerCount(summary), triggerCount(summary) / most.triggers),
          doseOf(summary),
          percent(summary.electrodes.badSeconds / summary.durationSeconds),
          summary.alarms.length,
          summary.overrides.length,
          summary.notes.length + record.remarks.filter(({ kind }) => kind === 'note').length,
        ]
      : new Array<string>(COLUMNS.length - 3).fill('');
    return html`<tbody>
      <tr>
        <th scope="row" rowspan="2">
          <a href=${nightLink(id)}><bdi>${title}</bdi></a>
          <p class="hint">
            ${startTime ? day(startTime) : ''}${hasBeds ? ` · bed ${sheet.bed}` : ''}${summary?.mode === 'simulation' ? ' · simulated' : ''}
          </p>
        </th>
        <td>
          ${!check ? result('unknown', 'Verifying…') : isPoor(sheet) ? result('fail', 'Poor') : result('pass', 'Verified')}
        </td>
        ${cells.map((cell, index) => html`<td data-name=${COLUMNS[index + 2]}>${cell}</td>`)}
        <td>
          <button
            aria-label="Score ${title}"
            @click=${() => this.actions.run('viewer', 'Opening the night…', () => openViewer(id, true))}
          >
            Score
          </button>
        </td>
      </tr>
      <tr class="remarks">
        <td colspan=${COLUMNS.length - 1}><bdi>${remarks.join(' ')}</bdi></td>
      </tr>
    </tbody>`;
  }
}
