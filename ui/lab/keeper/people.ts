/** Enrolling people, and what the keeper can do about one of them. */
import { html, nothing, type TemplateResult } from 'lit';
import { counted, listed } from '../../../src/core/wording.js';
import type { TrialAct } from '../../../src/trial/acts.js';
import type { Allocation } from '../../../src/trial/allocate.js';
import type { Fields } from '../actions.js';
import { adverseEventFields, adverseEventIn } from '../adverse-event.js';
import { api } from '../api.js';
import { card, field, select } from '../parts.js';
import { type Desk, entering, groundsFields, nameField } from './acting.js';
import { peopleField } from './allocation-form.js';

export function peopleCard({ actions }: Desk, allocation: Allocation): TemplateResult {
  const { studyId, design, conditionCount, visitCount, subjects, balancedEvery, strata } = allocation;
  const add = actions.submit('people', '', async (fields, form) => {
    const { added } = await api.post('/api/keeper/people', { subjects: fields.subjects });
    form.reset();
    return `Added ${listed(added)}.`;
  });
  const factors = Object.keys(strata);
  return card(
    'People',
    `Study ${studyId} is a ${design} trial of ${conditionCount} conditions, with ${counted(visitCount, 'visit')} for each of ${counted(subjects.length, 'person', 'people')}. Its schedule is drawn in blocks of varied length, each a multiple of ${balancedEvery} people${factors.length > 0 ? `, within each ${listed(factors)}` : ''}.`,
    html`<form class="stack" @submit=${add}>
      ${peopleField('New people', strata)}
      <div class="row"><button>Add them</button></div>
      ${actions.notice('people')}
    </form>`,
  );
}

const ACTS = {
  withdraw: 'Withdraw, and keep their nights',
  erase: 'Withdraw, with their nights',
  readmit: 'Take the withdrawal back',
  rename: 'Correct the ID',
  'adverse-event': 'Note an adverse event',
} as const;
type PersonAct = keyof typeof ACTS;

function actOf(type: PersonAct, subject: string, fields: Fields): TrialAct {
  if (type === 'adverse-event') return { ...adverseEventIn(fields), subject };
  if (type === 'rename') return { type, subject, to: fields.to };
  return type === 'readmit' ? { type, subject } : { type: 'withdraw', subject, keepNights: type === 'withdraw' };
}

export function personCard({ trial, actions, picks, pick }: Desk): TemplateResult {
  const person = trial.people.find(({ subject }) => subject === picks.person);
  const acts: PersonAct[] = [
    ...(person?.withdrawn ? (['readmit'] as const) : (['withdraw', 'erase'] as const)),
    'rename',
    'adverse-event',
  ];
  const type = acts.find((each) => each === picks.personAct) ?? acts[0];
  const choices = trial.people.map(
    ({ subject, levels, withdrawn }) =>
      [subject, [subject, ...levels, ...(withdrawn ? ['withdrawn'] : [])].join(', ')] as const,
  );
  const newId = type === 'rename' ? field('The right ID', html`<input name="to" required maxlength="40" />`) : nothing;
  const fields =
    type === 'adverse-event' ? html`${adverseEventFields}${nameField()}` : html`${newId}${groundsFields()}`;
  return card(
    'Change a person',
    'Withdraw somebody, correct an ID, or note an adverse event that belongs to no night.',
    html`<form
      class="stack"
      @submit=${entering(actions, 'person', (given) => actOf(type, person?.subject ?? '', given))}
    >
      <div class="fields">
        ${field('Person', select([['', 'Choose…'], ...choices], person?.subject ?? '', pick('person')))}
        ${
          person
            ? field(
                'What to do',
                select(
                  acts.map((each) => [each, ACTS[each]]),
                  type,
                  pick('personAct'),
                ),
              )
            : nothing
        }
      </div>
      ${
        person
          ? html`<div class="fields">${fields}</div>
              <div class="row"><button>Enter it</button></div>`
          : nothing
      }
      ${actions.notice('person')}
    </form>`,
  );
}
