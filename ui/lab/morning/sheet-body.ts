/** What a night came to, laid out to fit a page. */
import { html, nothing, type TemplateResult } from 'lit';
import type { LogEntry, MorningSummary, PastBaseline } from '../../../src/archive/morning.js';
import { formatClock } from '../../../src/core/clock.js';
import { STAGES } from '../../../src/core/stage.js';
import { counted, fixed, percent } from '../../../src/core/wording.js';
import type { Sheet } from '../../../src/lab/routes/morning.js';
import { STAGE_NAMES } from '../../format.js';
import { card } from '../parts.js';
import { EPILEPSY_ANSWERS, dayAndHour, decibels, result } from '../words.js';
import { doseOf, lengthOf, nremSeconds, triggerCount } from './figures.js';

type Row = readonly [name: unknown, value: unknown];

const facts = (rows: readonly Row[]): TemplateResult =>
  html`<dl class="facts">
    ${rows.map(
      ([name, value]) =>
        html`<dt>${name}</dt>
          <dd><bdi>${value}</bdi></dd>`,
    )}
  </dl>`;

const log = (title: string, rows: readonly Row[]): TemplateResult =>
  card(
    title,
    rows.length === 0 ? 'None.' : '',
    rows.length === 0 ? nothing : html`<div class="log">${facts(rows)}</div>`,
  );

function clockOf({ startTime }: MorningSummary): (seconds: number | null) => string {
  const startSeconds = startTime === null ? 0 : Date.parse(`${startTime}Z`) / 1000;
  return (seconds) => (seconds === null ? 'Not marked' : formatClock((startSeconds + Math.floor(seconds)) % 86_400));
}

export function deviationsCard({ deviations, record, adverseEvents }: Sheet): TemplateResult {
  const typed = record.remarks.filter(({ kind }) => kind === 'deviation');
  const all = [
    ...deviations,
    ...adverseEvents.map((text) => ({ text, serious: true })),
    ...typed.map(({ text, at }) => ({ text: `${text} (written on ${dayAndHour(at)})`, serious: false })),
  ];
  return card(
    'Deviations',
    all.length === 0 ? 'None.' : '',
    all.length === 0
      ? nothing
      : html`<ul class="deviations">
          ${all.map(({ text, serious }) => html`<li>${result(serious ? 'fail' : 'hold', html`<bdi>${text}</bdi>`, serious ? 'fail' : 'alarm')}</li>`)}
        </ul>`,
  );
}

export function sheetBody(sheet: Sheet, summary: MorningSummary): TemplateResult {
  const { durationSeconds, sleep, triggers, tests, electrodes, gaps } = summary;
  const { safety, sound, remarks } = sheet.record;
  const clock = clockOf(summary);
  const entries = (list: readonly LogEntry[]): Row[] => list.map(({ timeSeconds, text }) => [clock(timeSeconds), text]);
  const figure = (name: string, value: unknown): TemplateResult =>
    html`<div>
      <dt>${name}</dt>
      <dd>${value}</dd>
    </div>`;
  const impedances = electrodes.impedances
    .map(({ label, ohm }) => `${label} ${fixed(ohm && ohm / 1000, 1)}`)
    .join(', ');
  const baseline = ({ timeSeconds, doubted, discardedAtSeconds }: PastBaseline): string =>
    `${clock(timeSeconds)}${doubted ? ', looked like sleep' : ''}${discardedAtSeconds === null ? '' : `, discarded at ${clock(discardedAtSeconds)}`}`;
  const stages = STAGES.filter((stage) => stage !== '?' || sleep.stageSeconds[stage] > 0);
  return html`<section>
      <dl class="figures">
        ${figure('Recorded', lengthOf(durationSeconds))}${figure('N2 and N3', lengthOf(nremSeconds(summary)))}
        ${figure('Triggers', triggerCount(summary))}${figure('Sound level', doseOf(summary))}${figure('Alarms', summary.alarms.length)}
      </dl>
    </section>
    ${deviationsCard(sheet)}
    <div class="pair">
      ${card(
        'Times',
        '',
        facts([
          ['Recording began', clock(0)],
          ['Waking baseline', summary.baselines.map(baseline).join('; ') || 'Not taken'],
          ['Lights off', clock(summary.lightsOffSeconds)],
          ['First N2 or N3', sleep.onsetSeconds === null ? 'Never' : clock(sleep.onsetSeconds)],
          ['Lights on', clock(summary.lightsOnSeconds)],
          [summary.closed ? 'Recording ended' : 'Cut off', clock(durationSeconds)],
          ['Armed for', lengthOf(summary.armedSeconds)],
          ['Gate open for', lengthOf(sleep.gateOpenSeconds)],
        ]),
      )}
      ${card(
        'Sleep, as the loop judged it',
        '',
        facts([
          ...stages.map((stage): Row => [
            STAGE_NAMES[stage],
            `${lengthOf(sleep.stageSeconds[stage])} (${percent(sleep.stageSeconds[stage] / durationSeconds)})`,
          ]),
          ['Arousals', sleep.arousals],
        ]),
      )}
      ${card(
        'Triggers, stimuli and shams together',
        '',
        facts([
          ['Sent', triggers.sent],
          ...(triggers.logged > 0 ? [['Only logged', triggers.logged] as const] : []),
          [
            'Late, failed or in doubt',
            Object.values(triggers).reduce((sum, count) => sum + count) - triggerCount(summary),
          ],
          ['Test stimuli', tests.length],
          ['Level set with the sleeper', sound ? decibels(sound.levelDb) : 'n/a'],
          ...(sound?.card ? [['Sound card', sound.card.name] as const] : []),
          [
            'Epilepsy',
            safety
              ? EPILEPSY_ANSWERS[safety.epilepsy] + (safety.clearance ? `, cleared: ${safety.clearance}` : '')
              : 'Not asked',
          ],
        ]),
      )}
      ${card(
        'Electrodes',
        '',
        facts([
          ['Loop channel', electrodes.loopLabel],
          ['Fallbacks', electrodes.fallbackLabels.join('; ') || 'None'],
          ['Impedances (kΩ)', impedances || 'Not measured'],
          ['Bad signal', lengthOf(electrodes.badSeconds)],
          ['Gaps', gaps.count === 0 ? 'None' : `${counted(gaps.count, 'gap')}, ${lengthOf(gaps.seconds)} in all`],
        ]),
      )}
      ${log(
        'Alarms',
        summary.alarms.map(({ timeSeconds, message, durationSeconds }) => [
          clock(timeSeconds),
          durationSeconds ? `${message} It lasted ${lengthOf(durationSeconds)}.` : message,
        ]),
      )}
      ${log('Overrides and changes of channel', entries([...summary.overrides, ...electrodes.moves].sort((a, b) => a.timeSeconds - b.timeSeconds)))}
    </div>
    ${log('Notes and marks', [
      ...entries(summary.notes),
      ...remarks
        .filter(({ kind }) => kind === 'note')
        .map(({ at, text }): Row => ['Afterwards', `${text} (written on ${dayAndHour(at)})`]),
    ])}`;
}
