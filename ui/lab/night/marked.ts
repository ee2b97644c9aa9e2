/** The steps that are marked in the recording. */
import { html, nothing, type TemplateResult } from 'lit';
import {
  BASELINE,
  BASELINE_DISCARDED,
  BIOCALIBRATION,
  BIOCALIBRATION_TASKS,
  LIGHTS_OFF,
} from '../../../src/trial/marks.js';
import { capitalised } from '../../format.js';
import { icon } from '../../icons.js';
import { api } from '../api.js';
import { neighbourLink } from '../links.js';
import { hour } from '../words.js';
import type { Checklist, Step } from './step.js';

export function markedSteps({ night, actions }: Checklist): Step[] {
  const { live, record } = night;
  const last = (text: string): (typeof record.marks)[number] | undefined =>
    record.marks.findLast((mark) => mark.text === text);
  const button = (text: string, label: unknown, style = ''): TemplateResult =>
    html`<button
      class=${style}
      @click=${() => actions.run(text, '', () => api.post('/api/night/mark', { id: night.id, text }))}
    >
      ${label}
    </button>`;

  const latest = record.marks.findLast(({ text }) => text === BASELINE || text === BASELINE_DISCARDED);
  const baseline = latest?.text === BASELINE ? latest : undefined;
  const doubted = live?.alarms.some(({ kind, active }) => kind === 'baseline_doubted' && active);
  const lightsOff = last(LIGHTS_OFF);
  const taking = live?.baselineLeft;
  const tasks = BIOCALIBRATION_TASKS.filter((task) => last(BIOCALIBRATION + task));
  return [
    {
      title: 'Waking baseline',
      done: !taking && Boolean(live?.baseline) && !doubted,
      summary: taking
        ? `${taking.seconds} s to go`
        : latest && `${baseline ? 'Taken' : 'Discarded'} at ${hour(latest.at)}`,
      content:
        live &&
        html`<p>
            Ask the sleeper to lie still and awake for a minute, with the eyes closed. It teaches the loop what this
            person's waking looks like.
          </p>
          <div class="row">
            ${
              taking
                ? html`<progress value=${1 - taking.share} aria-label="Baseline"></progress>`
                : button(BASELINE, baseline ? 'Take it again' : 'Take the baseline', baseline ? '' : 'primary')
            }
            ${live.baseline && !taking ? button(BASELINE_DISCARDED, 'Discard it', doubted ? 'primary' : '') : nothing}
          </div>
          ${live.baseline?.reachesSigma ? html`<p class="notice hold">This person's waking alpha reaches into the sigma band, so waking can pass for sleep. Take extra care when you arm.</p>` : nothing}
          ${baseline && !taking && !live.baseline ? html`<p class="notice hold">It has given no result, or was discarded on the dashboard. Look at the electrodes, and take it again.</p>` : nothing}
          ${actions.notice(BASELINE)}${actions.notice(BASELINE_DISCARDED)}`,
    },
    {
      title: 'Biocalibration',
      done: tasks.length === BIOCALIBRATION_TASKS.length,
      summary: tasks.length > 0 ? `${tasks.length} of ${BIOCALIBRATION_TASKS.length} marked` : '',
      content:
        live &&
        html`<p>
            Press each as you ask for it. A scorer later sees from these how the eyes and the jaw show in this
            recording.
          </p>
          <div class="row">
            ${BIOCALIBRATION_TASKS.map((task) =>
              button(BIOCALIBRATION + task, html`${tasks.includes(task) ? icon('pass') : nothing}${capitalised(task)}`),
            )}
          </div>
          ${BIOCALIBRATION_TASKS.map((task) => actions.notice(BIOCALIBRATION + task))}`,
    },
    {
      title: 'Lights off',
      done: lightsOff !== undefined,
      summary: lightsOff && `At ${hour(lightsOff.at)}`,
      content:
        live && !lightsOff
          ? html`<div class="row">${button(LIGHTS_OFF, 'Mark lights off', 'primary')}</div>
              ${actions.notice(LIGHTS_OFF)}`
          : null,
    },
    {
      title: 'The dashboard',
      done: false,
      content:
        live &&
        html`<p>
            Watch the night there, ${night.kind === 'adaptation' ? '' : 'arm the loop once you see stable N2,'} and end
            the night in the morning. Alarms sound only while it is open.
          </p>
          <div class="row">
            <a class="button primary" href=${neighbourLink(live.dashboard)}>Open the dashboard${icon('forward')}</a>
          </div>`,
    },
  ];
}
