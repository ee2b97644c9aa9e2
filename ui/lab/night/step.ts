import { html, type TemplateResult } from 'lit';
import type { NightView } from '../../../src/lab/routes/night-view.js';
import { icon } from '../../icons.js';
import type { Actions } from '../actions.js';

/** What each step of the checklist is given. */
export interface Checklist {
  readonly night: NightView;
  readonly actions: Actions;
}

export interface Step {
  readonly title: string;
  readonly done: boolean;
  /** What was found or chosen, beside the title. */
  readonly summary?: string;
  /** Null while the step cannot be taken, or no longer can. */
  readonly content: TemplateResult | null;
}

export function stepList(steps: readonly Step[]): TemplateResult {
  const next = steps.find(({ done, content }) => !done && content !== null);
  return html`<ol class="steps">
    ${steps.map(
      (step, index) =>
        html`<li class="${step.done ? 'done' : ''} ${step === next ? 'next' : ''}">
          <span class="number" role="img" aria-label=${step.done ? 'Done' : 'Not done'}
            >${step.done ? icon('pass') : index + 1}</span
          >
          <section aria-label=${step.title}>
            <div class="heading">
              <h2>${step.title}</h2>
              <span class="summary">${step.summary}</span>
            </div>
            ${step.content}
          </section>
        </li>`,
    )}
  </ol>`;
}
