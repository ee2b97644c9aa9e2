import { html, nothing, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { counted, fixed, percent } from '../../src/core/wording.js';
import { SCORED_STAGES, type Agreement } from '../../src/scoring/agreement.js';
import { isWhole, progressInWords } from '../../src/scoring/coverage.js';
import { menu } from '../common/menu.js';
import { icon } from '../icons.js';
import { DIFFERENCE, jump } from './jumps.js';
import type { Editor } from './state/editor.js';
import type { StageSet } from './state/stage-sets.js';
import { SessionView } from './view.js';

function unfinished(set: StageSet | null): unknown {
  if (!set?.scoring || isWhole(set.scoring)) return nothing;
  return html`<p class="hint unfinished">Unfinished: ${progressInWords(set.scoring)}.</p>`;
}

/** Whose stages are shown, how they agree with another's, and the bad channels. */
@customElement('compare-panel')
export class ComparePanel extends SessionView {
  protected readonly watches = ['scoring'] as const;

  protected override render(): TemplateResult {
    const { editor, agreement, sets, shown, compared } = this.session;
    return html`
      ${editor ? nothing : this.choice('shown', 'Stages', sets)} ${unfinished(shown)}
      ${this.choice(
        'compared',
        'Compare with',
        sets.filter((set) => set !== shown),
      )}
      ${unfinished(compared)} ${agreement ? this.agreement(agreement) : nothing}
      ${editor ? this.badChannels(editor) : nothing}
    `;
  }

  private choice(role: 'shown' | 'compared', label: string, sets: readonly StageSet[]): unknown {
    const { session } = this;
    if (sets.length === 0) return nothing;
    const choose = (set: StageSet | null): unknown => {
      if (set === session.compared) session.compared = null;
      return session.choose(role, set);
    };
    return html`<div class="heading">
      <h2>${label}</h2>
      ${menu({ label, values: [null, ...sets], chosen: session[role], nameOf: (set) => set?.name ?? 'None', choose })}
    </div>`;
  }

  private agreement({ epochs, share, kappa, confusion }: Agreement): TemplateResult {
    const { session } = this;
    if (epochs === 0) return html`<p class="hint">No epoch has a stage from both.</p>`;
    const differing = Math.round(epochs * (1 - share));
    const next = (): void => jump(session, DIFFERENCE, 1);
    const cell = (count: number, same: boolean): TemplateResult =>
      html`<td class=${count === 0 ? 'none' : same ? 'same' : 'differs'}>${count}</td>`;
    return html`<div class="agreement">
      <p><b>${percent(share)}</b> of ${counted(epochs, 'epoch')} agree · kappa <b>${fixed(kappa, 2)}</b></p>
      <table>
        <caption>
          Rows:
          <bdi>${session.scoring?.scorer ?? session.shown?.name}</bdi
          >. Columns:
          <bdi>${session.compared?.name}</bdi
          >.
        </caption>
        <tr>
          <td></td>
          ${SCORED_STAGES.map((stage) => html`<th scope="col">${stage}</th>`)}
        </tr>
        ${confusion.map(
          (row, i) =>
            html`<tr>
              <th scope="row">${SCORED_STAGES[i]}</th>
              ${row.map((count, k) => cell(count, i === k))}
            </tr>`,
        )}
      </table>
      ${differing > 0 ? html`<button @click=${next}>Next of ${counted(differing, 'difference')}</button>` : nothing}
    </div>`;
  }

  /** By menu too, since a reference is not always among the traces. */
  private badChannels(editor: Editor): TemplateResult {
    const { badChannels } = editor.scoring;
    const others = this.session.view.channels.map(({ label }) => label).filter((label) => !badChannels.includes(label));
    return html`<div class="heading">
        <h2>Bad channels</h2>
        ${menu<string | null>({
          label: 'Mark a channel as bad',
          values: [null, ...others],
          chosen: null,
          nameOf: (label) => label ?? 'Add…',
          choose: (label) => label !== null && editor.toggleBad(label),
        })}
      </div>
      <div class="bad">
        ${badChannels.map(
          (label) =>
            html`<button aria-label="${label} is not bad" @click=${() => editor.toggleBad(label)}>
              <bdi>${label}</bdi>${icon('fail')}
            </button>`,
        )}
      </div>`;
  }
}
