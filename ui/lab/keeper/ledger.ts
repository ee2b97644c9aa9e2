/** The trial's ledger, the latest entry first, and what to do if it has been changed. */
import { html, nothing, type TemplateResult } from 'lit';
import { minuteOf } from '../../../src/core/clock.js';
import { counted } from '../../../src/core/wording.js';
import type { LedgerLine } from '../../../src/lab/check-trial.js';
import { card, checkbox, table } from '../parts.js';
import { inPageWords, result } from '../words.js';
import { type Desk, entering, groundsFields } from './acting.js';

const ROUTINE: readonly LedgerLine['type'][] = [
  'planned',
  'bed',
  'safety',
  'electrodes',
  'sound',
  'earlier_level',
  'alarm',
  'mark',
];
const FIRST_SHOWN = 25;

export const whom = ({ subject, visit }: Pick<LedgerLine, 'subject' | 'visit'>): string =>
  subject === null ? 'The trial' : visit === null ? subject : `${subject}, visit ${visit}`;

export function ledgerCard({ trial: { ledger }, picks, pick }: Desk): TemplateResult {
  const showsAll = Boolean(picks.ledger);
  const shown = showsAll ? ledger : ledger.filter(({ type }) => !ROUTINE.includes(type)).slice(-FIRST_SHOWN);
  const row = (line: LedgerLine): unknown[] => [
    minuteOf(line.utc),
    whom(line),
    html`${line.text} ${line.isLate ? result('hold', 'After the freeze', 'alarm') : nothing}`,
    line.by,
    line.reason,
  ];
  return card(
    'The ledger',
    'All that was done in this lab, the latest first. Nothing in it can be changed, and it names no condition.',
    html`<div class="ledger">${table(['When (UTC)', 'Of', 'What', 'By', 'Why'], shown.toReversed().map(row))}</div>
      ${checkbox(`Show all ${counted(ledger.length, 'entry', 'entries')}, with the steps of the checklists`, showsAll, (all) => pick('ledger')(all ? 'all' : ''))}`,
  );
}

export function damageCard({ trial, actions }: Desk): TemplateResult | typeof nothing {
  if (trial.damage.length === 0) return nothing;
  return card(
    'The ledger has been changed',
    'Until this is settled no night starts, nobody is enrolled, and the study is not unblinded. It is best to restore ledger.jsonl and ledger.head from a backup. If you accept it as it stands, first make sure that it lacks nobody and no answer about epilepsy. The report will say that it was changed.',
    html`${trial.damage.map((text) => html`<p class="notice fail" role="alert">${inPageWords(text)}</p>`)}
      <form class="row" @submit=${entering(actions, 'accept', () => ({ type: 'accept' }))}>
        ${groundsFields()}<button class="danger">Accept it as it stands</button>
      </form>
      ${actions.notice('accept')}`,
  );
}
