/** What is to be seen to before the data are frozen, and what has changed since. */
import { html, nothing, type TemplateResult } from 'lit';
import { minuteOf } from '../../../src/core/clock.js';
import { LOOSE_KINDS } from '../../../src/trial/loose-kinds.js';
import { nightLink } from '../links.js';
import { card, table } from '../parts.js';
import { inPageWords, result } from '../words.js';
import { type Desk, entering, nameField } from './acting.js';
import { whom } from './ledger.js';

/** A long list starts folded. */
const OPEN_UP_TO = 8;

export function readinessCard({ trial, actions }: Desk): TemplateResult {
  const { looseEnds, verifying, frozenUtc, lateChanges } = trial;
  const list = ([kind, heading]: (typeof LOOSE_KINDS)[number]): TemplateResult => {
    const own = looseEnds.filter((loose) => loose.kind === kind);
    if (own.length === 0) return html`<p>${result('pass', `${heading}: nothing`)}</p>`;
    return html`<details ?open=${own.length <= OPEN_UP_TO}>
      <summary>${result('hold', `${heading}: ${own.length}`, 'alarm')}</summary>
      <ul class="loose">
        ${own.map(
          ({ night, text }) =>
            html`<li>
              ${
                night
                  ? html`<a href=${nightLink(night.id)}><bdi>${night.title}</bdi></a
                      >: `
                  : nothing
              }<bdi>${inPageWords(text)}</bdi>
            </li>`,
        )}
      </ul>
    </details>`;
  };
  const changes = lateChanges.map((change) => [
    change.utc && minuteOf(change.utc),
    whom(change),
    change.text,
    change.by,
  ]);
  const frozen = html`<p class="notice ${changes.length > 0 ? 'hold' : 'pass'}">
      The data were frozen on ${minuteOf(frozenUtc ?? '')} UTC.
      ${changes.length > 0 ? 'The report will flag these later changes.' : 'Nothing has changed since.'}
    </p>
    ${changes.length > 0 ? table(['When (UTC)', 'Of', 'What', 'By'], changes) : nothing}`;
  const freeze = html`<form class="row" @submit=${entering(actions, 'freeze', () => ({ type: 'freeze' }))}>
    ${nameField()}<button ?disabled=${verifying}>Freeze the data</button>
  </form>`;
  return card(
    'Before unblinding',
    'See to these while you are blind, and then freeze the data. Later changes are allowed, and the report flags each. Unblinding freezes them at the latest.',
    html`${verifying ? html`<p class="muted" role="status">The nights are being verified…</p>` : nothing}
    ${LOOSE_KINDS.map(list)} ${frozenUtc === null ? html`${freeze}${actions.notice('freeze')}` : frozen}`,
  );
}
