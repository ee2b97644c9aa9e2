/** The table of what was measured at each visit. Each cell is saved as it is left. */
import { html, nothing, type TemplateResult } from 'lit';
import type { ListedNight } from '../../../src/trial/progress.js';
import type { KeeperView } from '../../../src/lab/routes/keeper-view.js';
import { api } from '../api.js';
import type { Actions } from '../actions.js';
import { bytesOf, card, field, valueOf } from '../parts.js';
import { stateOf } from '../words.js';
import { LATE } from './acting.js';

/** In base64 it must fit into a request of 1 MB. */
const MAX_TABLE_BYTES = 750_000;

function importForm(actions: Actions): TemplateResult {
  const send = actions.submit('import', 'Reading…', async (fields, form) => {
    const file = new FormData(form).get('table') as File;
    const bytes = await bytesOf(file, MAX_TABLE_BYTES, 'Save only the sheet with the outcomes, or save it as CSV.');
    const { remarks, isLate } = await api.post('/api/keeper/outcomes', {
      name: file.name,
      bytes,
      replace: 'replace' in fields,
    });
    form.reset();
    return [...remarks, ...(isLate ? [LATE] : [])].join('\n');
  });
  return html`<form class="row" @submit=${send}>
      ${field('A spreadsheet of outcomes', html`<input type="file" name="table" required accept=".xlsx,.csv,.tsv,.txt" />`)}
      <label class="check"><input type="checkbox" name="replace" />Replace values that differ</label>
      <button>Import it</button>
    </form>
    ${actions.notice('import')}`;
}

/** @param columns Those on show, in order. A new one has no value yet, and one that was emptied stays in sight. */
export function outcomesCard(
  { visits, outcomes, design }: KeeperView,
  columns: Set<string>,
  actions: Actions,
): TemplateResult {
  if (design?.endpoint?.isOutcome) columns.add(design.endpoint.measure);
  for (const { values } of outcomes) for (const name of Object.keys(values)) columns.add(name);
  const saved = new Map(
    outcomes.map(({ subject, visit, values }) => [`${subject} ${visit}`, new Map(Object.entries(values))]),
  );
  const placeOf = ({ id }: ListedNight, name: string): string => `outcome ${id} ${name}`;
  const cell = (night: ListedNight, name: string): TemplateResult => {
    const { id, subject, visit, title } = night;
    const save = (event: Event): Promise<void> =>
      actions.run(placeOf(night, name), '', () =>
        api
          .post('/api/keeper/act', { act: { type: 'outcomes', night: id, values: { [name]: valueOf(event) } } })
          .then(({ isLate }) => isLate && 'Changed after the freeze.'),
      );
    return html`<td>
      <input
        aria-label="${name} of ${title}"
        maxlength="200"
        ?readonly=${actions.isBusy(placeOf(night, name))}
        .value=${String(saved.get(`${subject} ${visit}`)?.get(name) ?? '')}
        @change=${save}
      />
      ${actions.notice(placeOf(night, name))}
    </td>`;
  };
  const add = actions.submit('column', '', async ({ name }, form) => {
    columns.add(name.trim());
    form.reset();
    return Promise.resolve();
  });
  return card(
    'Outcomes',
    'What was measured at each visit, such as words recalled. Each becomes a column of the study table, and so can age, sex or group. A value is saved as you leave its field. A spreadsheet needs the columns subject and visit.',
    html`${
        columns.size === 0
          ? nothing
          : html`<div class="scroll">
              <table class="outcomes">
                <thead>
                  <tr>
                    <th>Visit</th>
                    <th>Night</th>
                    ${[...columns].map((name) => html`<th><bdi>${name}</bdi></th>`)}
                  </tr>
                </thead>
                <tbody>
                  ${visits.map(
                    (night) =>
                      html`<tr>
                        <th scope="row"><bdi>${night.title}</bdi></th>
                        <td>${stateOf(night)}</td>
                        ${[...columns].map((name) => cell(night, name))}
                      </tr>`,
                  )}
                </tbody>
              </table>
            </div>`
      }
      <form class="row" @submit=${add}>
        ${field('New outcome', html`<input name="name" required maxlength="60" pattern="\\s*\\p{L}.*" title="Begin with a letter." />`)}
        <button>Add the column</button>
      </form>
      ${importForm(actions)}`,
  );
}
