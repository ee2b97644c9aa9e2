import { html, nothing, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { counted } from '../../src/core/wording.js';
import type { ListedNight } from '../../src/trial/progress.js';
import type { LabView } from '../../src/lab/routes/night.js';
import { api } from './api.js';
import { capitalised } from '../format.js';
import { icon } from '../icons.js';
import { nightLink } from './links.js';
import { Page } from './page.js';
import { asChoices, auditCallout, card, choiceField, field, options, pageTitle } from './parts.js';
import { day, dayAndHour, result, stateOf } from './words.js';

const isDone = ({ state }: ListedNight): boolean => state === 'ended' || state === 'left';
const isSettled = (night: ListedNight): boolean =>
  isDone(night) || night.state === 'damaged' || night.standing !== null;

/** The people and their visits, with what is done and what is due. */
@customElement('start-page')
export class StartPage extends Page<LabView> {
  protected load(): Promise<LabView> {
    return api.get('/api/lab');
  }

  protected view(lab: LabView): TemplateResult {
    const others = lab.nights.filter(({ kind }) => kind !== 'visit');
    const simulated = lab.source === 'sim' ? html`<span class="chip good">The set-up is the simulator</span>` : nothing;
    return html`${pageTitle('Nights', 'Choose a visit to prepare its night, or to see how it went.', simulated)}
      ${lab.nights.filter(({ state }) => state === 'running' || state === 'cut-off').map((night) => callout(night, lab))}
      ${auditCallout(lab.audit)} ${lab.source === null || !lab.allocation ? firstSteps(lab) : nothing} ${trial(lab)}
      <div class="pair">${this.adaptation(lab)}${this.planner(lab, 'open')}${this.planner(lab, 'rehearsal')}</div>
      ${others.length > 0 ? otherNights(others) : nothing}`;
  }

  private adaptation({ allocation }: LabView): TemplateResult | typeof nothing {
    if (!allocation) return nothing;
    const plan = this.actions.submit('adaptation', '', async ({ subject }) => {
      location.hash = nightLink((await api.post('/api/night/plan', { kind: 'adaptation', subject })).id);
    });
    return card(
      'Adaptation night',
      "It only records, and is no visit. The study takes that person's virtual shams from it.",
      html`<form class="row" @submit=${plan}>
          ${choiceField('Sleeper', 'subject', asChoices(allocation.subjects))}<button>Prepare it</button>
        </form>
        ${this.actions.notice('adaptation')}`,
    );
  }

  private planner({ protocols }: LabView, kind: 'open' | 'rehearsal'): TemplateResult {
    const plan = this.actions.submit(kind, '', async ({ subject, protocol }) => {
      const night = kind === 'open' ? { kind, subject } : { kind };
      location.hash = nightLink((await api.post('/api/night/plan', { ...night, protocol: protocol || undefined })).id);
    });
    const choices = [...protocols.map(({ file, name }) => [file, name] as const), ['', 'Built-in'] as const];
    const form = html`<form class="row" @submit=${plan}>
        ${kind === 'open' ? field('Person', html`<input name="subject" required maxlength="40" placeholder="ID" />`) : nothing}
        ${field(
          'Protocol',
          html`<select name="protocol">
            ${options(choices)}
          </select>`,
        )}
        <button>${kind === 'open' ? 'Prepare' : 'Rehearse'}</button>
      </form>
      ${this.actions.notice(kind)}`;
    return kind === 'open'
      ? card(
          'Open night',
          'A night outside the trial, such as a pilot. Its protocol is yours to choose, and is shown.',
          form,
        )
      : card(
          'Rehearsal',
          'The whole routine on a simulated sleeper, with faults to set off. Its triggers go to no output.',
          form,
        );
  }
}

function callout({ id, title, state, bed }: ListedNight, { beds }: LabView): TemplateResult {
  const running = state === 'running';
  return html`<section class="callout ${running ? 'good' : 'alarm'}">
    ${icon(running ? 'wave' : 'alarm')}
    <div>
      <h2>
        <bdi>${title}</bdi>
        ${running ? 'is being recorded' : 'was cut off'}${beds.length > 1 && bed !== null ? html` in bed <bdi>${bed}</bdi>` : nothing}
      </h2>
      <p>
        ${running ? 'It goes on whether or not this page is open.' : 'Nothing is being recorded. What was recorded is safe.'}
      </p>
    </div>
    <a class="button primary" href=${nightLink(id)}>${running ? 'Go to the night' : 'Resume or close it'}</a>
  </section>`;
}

function firstSteps({ source, protocols, allocation }: LabView): TemplateResult {
  const step = (done: boolean, page: string, name: string, text: string): TemplateResult =>
    html`<li>${result(done ? 'pass' : 'unknown', html`<a href="#/${page}">${name}</a>`)}<span>${text}</span></li>`;
  return card(
    'First steps',
    '',
    html`<ol class="first-steps">
      ${step(source !== null, 'setup', 'Set up the equipment', 'The amplifier, its channels and the outputs, saved once.')}
      ${step(protocols.length > 0 || allocation !== null, 'protocols', 'Write a protocol', 'When to stimulate, and how often.')}
      ${step(allocation !== null, 'keeper', 'Allocate the trial', 'For the keeper of a blinded trial. Open nights need none.')}
    </ol>`,
  );
}

function trial({ allocation, nights }: LabView): TemplateResult | typeof nothing {
  if (!allocation) return nothing;
  const { design, subjects, visitCount } = allocation;
  const visits = nights.filter(({ kind }) => kind === 'visit');
  const row = (subject: string, index: number): TemplateResult => {
    const own = visits.slice(index * visitCount, (index + 1) * visitCount);
    const due = own.find((night) => !isSettled(night));
    return html`<tr>
      <th scope="row"><bdi>${subject}</bdi></th>
      ${own.map((night) => html`<td>${visitCell(night, night === due)}</td>`)}
    </tr>`;
  };
  const about = `${capitalised(design)}, ${counted(subjects.length, 'person', 'people')}. ${visits.filter(isDone).length} of ${counted(visits.length, 'night')} done.`;
  return card(
    'The trial',
    about,
    html`<div class="scroll">
      <table class="visits">
        <thead>
          <tr>
            <th>Person</th>
            ${visits.slice(0, visitCount).map(({ visit }) => html`<th>Visit ${visit}</th>`)}
          </tr>
        </thead>
        <tbody>
          ${subjects.map(row)}
        </tbody>
      </table>
    </div>`,
  );
}

function visitCell(night: ListedNight, due: boolean): TemplateResult {
  const { id, title, state, standing, startTime } = night;
  if (state === 'planned') {
    if (standing) return html`<span title=${standing.reason}>${stateOf(night)}</span>`;
    return due
      ? html`<a class="button due" href=${nightLink(id)} aria-label="${title}: due">Due${icon('forward')}</a>`
      : html`<span class="muted">Later</span>`;
  }
  return html`<a class="visit" href=${nightLink(id)} title=${title}
    >${stateOf(night)}<span class="muted">${startTime ? day(startTime) : ''}</span></a
  >`;
}

function otherNights(nights: readonly ListedNight[]): TemplateResult {
  const newestFirst = nights.toSorted((a, b) => (b.startTime ?? 'z').localeCompare(a.startTime ?? 'z'));
  return card(
    'Other nights',
    '',
    html`<table>
      <tbody>
        ${newestFirst.map(
          (night) =>
            html`<tr>
              <th scope="row">
                <a href=${nightLink(night.id)}><bdi>${night.title}</bdi></a>
              </th>
              <td>${stateOf(night)}</td>
              <td class="muted">${night.startTime ? dayAndHour(night.startTime) : ''}</td>
            </tr>`,
        )}
      </tbody>
    </table>`,
  );
}
