/** What is asked in the morning of a trial's night: the guesses of its condition, and any adverse event. */
import { html, nothing, type TemplateResult } from 'lit';
import { listed } from '../../../src/core/wording.js';
import type { Sheet } from '../../../src/lab/routes/morning.js';
import { GUESSERS, NO_GUESS } from '../../../src/trial/questions.js';
import type { Actions } from '../actions.js';
import { adverseEventFields, adverseEventIn } from '../adverse-event.js';
import { api } from '../api.js';
import { asChoices, card, choiceField } from '../parts.js';

function guessCard({ id, guessedBy }: Sheet, conditions: string[], actions: Actions): TemplateResult {
  const ask = (): Promise<void> =>
    actions.run('guess', '', async () => void conditions.push(...(await api.get('/api/conditions'))));
  const note = actions.submit('guess', '', async (fields, form) => {
    for (const who of GUESSERS.filter((each) => !guessedBy.includes(each) && fields[each]))
      await api.post('/api/keeper/act', { act: { type: 'guess', night: id, who, guess: fields[who] } });
    form.reset();
  });
  const open = GUESSERS.filter((who) => !guessedBy.includes(who));
  const choices = [...asChoices(conditions), [NO_GUESS, 'Cannot tell'] as const];
  const form = html`<form class="row" @submit=${note}>
    ${open.map((who) => choiceField(`The ${who}'s guess`, who, choices))}<button>Note the guesses</button>
  </form>`;
  return card(
    'Guesses of the condition',
    guessedBy.length > 0
      ? `Noted for ${listed(guessedBy.map((who) => `the ${who}`))}.`
      : 'Make your own guess before you ask the sleeper. The report shows from these whether the blinding held.',
    html`${open.length === 0 ? nothing : conditions.length > 0 ? form : html`<div class="row"><button @click=${ask}>Ask for the guesses</button></div>`}
    ${actions.notice('guess')}`,
  );
}

export function morningQuestions(
  sheet: Sheet,
  conditions: string[],
  actions: Actions,
): TemplateResult | typeof nothing {
  if (sheet.subject === null) return nothing;
  const report = actions.submit('adverse', '', async (fields, form) => {
    await api.post('/api/keeper/act', { act: { ...adverseEventIn(fields), night: sheet.id } });
    form.reset();
  });
  return html`<div class="stack screen-only">
    ${sheet.kind === 'visit' ? guessCard(sheet, conditions, actions) : nothing}
    <details>
      <summary>There was an adverse event</summary>
      <form class="row" @submit=${report}>${adverseEventFields}<button class="danger">Note the event</button></form>
      ${actions.notice('adverse')}
    </details>
  </div>`;
}
