import { html, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { COUNT_EVERY_SECONDS } from '../../src/wire/concealed-count.js';
import { STAGE_NAMES, bytes, roughly } from '../format.js';
import type { NightModel } from '../state/night.js';
import { View } from '../view.js';

/** Four numbers to take in with the verdict. */
@customElement('night-figures')
export class NightFigures extends View {
  protected readonly watches = ['state', 'status', 'journal', 'electrodes'] as const;

  protected override render(): TemplateResult {
    const { night } = this.store;
    const { disk } = night.status;
    const short = !!disk && disk.freeBytes < disk.neededBytes;
    return html`<dl>
      ${stageFigure(night)} ${triggerFigure(night)} ${electrodeFigure(night)}
      ${figure('Disk', disk ? bytes(disk.freeBytes) : 'n/a', short ? 'too little' : 'free', short)}
    </dl>`;
  }
}

function stageFigure({ state, status: { stageOverride }, info }: NightModel): TemplateResult {
  const stage = stageOverride ?? state?.stage;
  const stager = state?.stagerStage ? `stager: ${STAGE_NAMES[state.stagerStage]}` : '';
  // Only a replay can be given a scoring, and there the stager may have another opinion.
  const scored = info.mode === 'replay' && !!state?.stagerStage && state.stagerStage !== state.stage;
  const [name, remark] = stageOverride
    ? ['Set by hand', stager]
    : scored
      ? ['As scored', stager]
      : ['Stage', info.mode === 'replay' ? '' : 'automatic'];
  return figure(name, stage ? STAGE_NAMES[stage] : 'n/a', remark, stageOverride !== null);
}

function triggerFigure(night: NightModel): TemplateResult {
  if (night.info.concealed) {
    const { count, untilSeconds } = night.concealedCount;
    if (untilSeconds === 0) return figure('Triggers', 'n/a', `until ${night.clock.at(COUNT_EVERY_SECONDS)}`);
    return figure('Triggers', String(count), untilSeconds === null ? 'in all' : `by ${night.clock.at(untilSeconds)}`);
  }
  const { triggers, timeSeconds } = night;
  const last = triggers.at(-1);
  return figure(
    'Triggers',
    String(triggers.length),
    last ? `${roughly(Math.max(0, timeSeconds - last.onsetSeconds))} ago` : 'none yet',
  );
}

function electrodeFigure(night: NightModel): TemplateResult {
  const grades = night.electrodes.length > 0 ? night.grades().map(({ grade }) => grade) : [];
  const [good, poor, bad] = (['good', 'poor', 'bad'] as const).map((each) => grades.filter((g) => g === each).length);
  const faults = [bad > 0 && `${bad} bad`, poor > 0 && `${poor} poor`].filter(Boolean).join(', ');
  const used = good + poor + bad;
  return figure('Electrodes', used > 0 ? `${good}/${used}` : 'n/a', faults || 'good', faults !== '');
}

function figure(name: string, value: string, remark: string, heed = false): TemplateResult {
  return html`<div class=${heed ? 'heed' : ''}>
    <dt>${name}</dt>
    <dd><b>${value}</b>${remark}</dd>
  </div>`;
}
