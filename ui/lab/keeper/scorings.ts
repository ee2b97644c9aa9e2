/** Which scoring of each night counts. */
import { html, nothing, type TemplateResult } from 'lit';
import type { ScoredNight } from '../../../src/lab/routes/keeper-view.js';
import { api } from '../api.js';
import { type Choices, card, options, table, valueOf } from '../parts.js';
import { type Desk, told } from './acting.js';

/** The same whichever of two scorers comes first. */
const valueFor = (scorers: readonly string[]): string => JSON.stringify(scorers.toSorted());

function choicesFor({ saved }: ScoredNight): Choices {
  const pairs = saved.flatMap(({ scorer }, index) => saved.slice(index + 1).map((other) => [scorer, other.scorer]));
  return [
    ...saved.map(({ scorer, text }) => [valueFor([scorer]), text] as const),
    ...pairs.map((pair) => [valueFor(pair), `Where ${pair.join(' and ')} agree`] as const),
    [valueFor([]), 'None: automatic stages'],
  ];
}

export function scoringsCard({ trial, actions }: Desk): TemplateResult | typeof nothing {
  if (trial.scorings.length === 0) return nothing;
  const row = (night: ScoredNight): unknown[] => {
    const choose = (event: Event): Promise<void> => {
      const scorers = JSON.parse(valueOf(event)) as string[];
      return actions.run('scoring', '', () =>
        api.post('/api/keeper/act', { act: { type: 'scoring', night: night.id, scorers } }).then(told),
      );
    };
    return [
      night.title,
      html`<select aria-label="The scoring of ${night.title}" @change=${choose}>
        ${options(choicesFor(night), valueFor(night.counting))}
      </select>`,
    ];
  };
  return card(
    'Scorings',
    'Unless you choose, the whole scoring with the most hand work counts. In a consensus, epochs on which the two differ stay unscored.',
    html`${table(['Night', 'The scoring that counts'], trial.scorings.map(row))}${actions.notice('scoring')}`,
  );
}
