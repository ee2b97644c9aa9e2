/** The steps that come before the recording starts. */
import { html, nothing } from 'lit';
import { listed } from '../../../src/core/wording.js';
import type { Electrode } from '../../../src/lab/electrodes.js';
import { EPILEPSY } from '../../../src/trial/questions.js';
import { api } from '../api.js';
import { electrodeCards } from '../electrode-cards.js';
import { field } from '../parts.js';
import { EPILEPSY_ANSWERS, day, hour, inPageWords } from '../words.js';
import type { Checklist, Step } from './step.js';

export function bedStep({ night, actions }: Checklist): Step[] {
  if (night.beds.length < 2) return [];
  const choose = (bed: string) => (): Promise<void> =>
    actions.run('bed', '', () => api.post('/api/night/bed', { id: night.id, bed }));
  const content = html`<p>Where does this sleeper lie? The night takes that bed's amplifier and outputs.</p>
    <div class="segments" role="group" aria-label="Bed">
      ${night.beds.map((bed) => html`<button aria-pressed=${night.bed === bed} @click=${choose(bed)}><bdi>${bed}</bdi></button>`)}
    </div>
    ${actions.notice('bed')}`;
  return [
    {
      title: 'Bed',
      done: night.bed !== null,
      summary: night.bed ?? '',
      content: night.state === 'planned' ? content : null,
    },
  ];
}

export function epilepsyStep({ night, actions }: Checklist): Step {
  const { id, epilepsy: onRecord } = night;
  const { safety } = night.record;
  const inDoubt = safety !== undefined && onRecord !== null;
  const earlier = onRecord && onRecord.at !== safety?.at ? onRecord : null;
  const clear = actions.submit('safety', '', ({ clearance }) =>
    api.post('/api/night/safety', { id, epilepsy: safety?.epilepsy ?? 'unsure', clearance }),
  );
  const content = html`<p>Ask the sleeper: “Have you ever had epilepsy or a seizure?”</p>
    ${earlier ? html`<p class="notice hold">On ${day(earlier.at)} this person answered “${EPILEPSY_ANSWERS[earlier.epilepsy]}”. Whatever the answer tonight, the night needs a clearance.</p>` : nothing}
    <div class="segments" role="group" aria-label="Answer">
      ${EPILEPSY.map(
        (epilepsy) =>
          html`<button
            aria-pressed=${safety?.epilepsy === epilepsy}
            ?disabled=${actions.isBusy('safety')}
            @click=${() => actions.run('safety', '', () => api.post('/api/night/safety', { id: night.id, epilepsy }))}
          >
            ${EPILEPSY_ANSWERS[epilepsy]}
          </button>`,
      )}
    </div>
    ${
      inDoubt && !safety.clearance
        ? html`<p class="notice hold">
              Do not stimulate without the word of the study's physician. sigmaloop is no seizure detector, and
              epileptic activity can pass for deep sleep.
            </p>
            <form class="row" @submit=${clear}>
              ${field('Who cleared this night, and when', html`<input name="clearance" required maxlength="1000" />`, '', true)}
              <button>Save</button>
            </form>`
        : nothing
    }
    ${actions.notice('safety')}`;
  return {
    title: 'Epilepsy',
    done: safety !== undefined && (!inDoubt || safety.clearance !== undefined),
    summary:
      safety && `${EPILEPSY_ANSWERS[safety.epilepsy]}${safety.clearance ? `, cleared: ${safety.clearance}` : ''}`,
    content: night.state === 'planned' ? content : null,
  };
}

export function electrodeStep({ night, actions }: Checklist, checked: { electrodes: readonly Electrode[] }): Step {
  const { electrodes: last } = night.record;
  const found = last && (last.notGood.length === 0 ? 'All good' : `Look at ${listed(last.notGood, 4)}`);
  const check = async (): Promise<void> => {
    checked.electrodes = [];
    checked.electrodes = await api.post('/api/night/electrodes', { id: night.id });
  };
  const before = html`<p>
      Nothing wired to the sleeper may lead to the mains: unplug the amplifier's charger and any loop-back cable. Put
      the electrodes on, and ask the sleeper to lie still.
    </p>
    ${checked.electrodes.length > 0 ? electrodeCards(checked.electrodes) : nothing}
    <div class="row">
      <button
        class=${last ? '' : 'primary'}
        ?disabled=${actions.isBusy('electrodes')}
        @click=${() => actions.run('electrodes', 'Measuring. This takes up to half a minute.', check)}
      >
        ${last ? 'Check again' : 'Check the electrodes'}
      </button>
    </div>
    ${actions.notice('electrodes')}`;
  return {
    title: 'Electrodes and impedance',
    done: last !== undefined,
    summary: night.live ? 'As they are now' : last && `${found}, at ${hour(last.at)}`,
    content: night.state === 'planned' ? before : night.live && electrodeCards(night.live.electrodes),
  };
}

export function startStep({ night, actions }: Checklist): Step {
  const starting = night.starting || actions.isBusy('start');
  const content = html`<p>
      ${night.kind === 'adaptation' ? 'This night only records, and cannot be armed.' : 'The night starts disarmed.'}
      From then on it records even if this page or the lab's window is closed.
    </p>
    <div class="row">
      <button
        class="primary"
        ?disabled=${starting || night.obstacle !== null}
        @click=${() => actions.run('start', '', () => api.post('/api/night/start', { id: night.id }))}
      >
        Start recording
      </button>
      <span class="muted" role="status">${starting ? 'Starting…' : inPageWords(night.obstacle ?? '')}</span>
    </div>
    ${actions.notice('start')}`;
  const planned = night.state === 'planned';
  return {
    title: 'Recording',
    done: !planned,
    summary: night.startTime ? `Since ${hour(night.startTime)}` : '',
    content: planned ? content : null,
  };
}
