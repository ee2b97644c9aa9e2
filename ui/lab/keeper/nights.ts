/** What the keeper can do about one night. */
import { html, nothing, type TemplateResult } from 'lit';
import type { TrialAct } from '../../../src/trial/acts.js';
import type { ListedNight } from '../../../src/trial/progress.js';
import type { Fields } from '../actions.js';
import { asChoices, card, choiceField, field, select } from '../parts.js';
import { type Desk, entering, groundsFields } from './acting.js';

const ACTS = {
  miss: ['Mark the visit as missed', "The person's next visit can then start."],
  exclude: ['Exclude it from the study', 'It is kept, and is not repeated.'],
  'set-aside': ['Set it aside, to be repeated', 'Its outcomes and scorings go with it, and the visit is due again.'],
  move: [
    'Move it to the right person',
    'It takes its outcomes and scorings along, and is analysed under the condition that it ran.',
  ],
  restore: ['Take that back', ''],
} as const;
type NightAct = keyof typeof ACTS;

function actsFor({ kind, state, standing }: ListedNight): NightAct[] {
  if (standing && standing.kind !== 'withdrawn') return ['restore'];
  if (kind === 'aside' || state === 'running' || state === 'cut-off') return [];
  if (state === 'planned') return kind === 'visit' && !standing ? ['miss'] : [];
  return kind === 'visit' ? ['exclude', 'set-aside', 'move'] : ['exclude', 'move'];
}

function actOf(type: NightAct, night: string, fields: Fields): TrialAct {
  if (type !== 'move') return { type, night };
  return { type, night, subject: fields.subject, visit: Number(fields.visit) || undefined, swap: 'swap' in fields };
}

export function nightsCard({ trial, actions, picks, pick }: Desk): TemplateResult {
  const nights = trial.nights.filter((night) => actsFor(night).length > 0);
  const night = nights.find(({ id }) => id === picks.night);
  const acts = night ? actsFor(night) : [];
  const type = acts.find((each) => each === picks.nightAct) ?? acts.at(0);
  const visits = Array.from({ length: trial.allocation?.visitCount ?? 0 }, (_, index) => String(index + 1));
  const destination = html`${choiceField('Who slept it', 'subject', asChoices(trial.allocation?.subjects ?? []))}
  ${night?.kind === 'visit' ? html`${choiceField('As their visit', 'visit', asChoices(visits))}<label class="check"><input type="checkbox" name="swap" />Change places with a night that is there</label>` : nothing}`;
  const choices = nights.map(
    ({ id, title, standing }) => [id, standing ? `${title} (${standing.kind})` : title] as const,
  );
  return card(
    'Change a night',
    'Mark a visit as missed, exclude a night, repeat it, or move one that was recorded under the wrong person.',
    html`<form
      class="stack"
      @submit=${entering(actions, 'night', (fields) => actOf(type ?? 'restore', night?.id ?? '', fields))}
    >
      <div class="fields">
        ${field('Night', select([['', 'Choose…'], ...choices], night?.id ?? '', pick('night')))}
        ${
          type
            ? field(
                'What to do',
                select(
                  acts.map((each) => [each, ACTS[each][0]]),
                  type,
                  pick('nightAct'),
                ),
                ACTS[type][1],
              )
            : nothing
        }
      </div>
      ${
        type
          ? html`<div class="fields">${type === 'move' ? destination : nothing}${groundsFields()}</div>
              <div class="row"><button>Enter it</button></div>`
          : nothing
      }
      ${actions.notice('night')}
    </form>`,
  );
}
