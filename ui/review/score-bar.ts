import { html, nothing, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { SCORED_STAGES } from '../../src/scoring/agreement.js';
import { option } from '../common/menu.js';
import { STAGE_NAMES, capitalised } from '../format.js';
import { icon } from '../icons.js';
import { JUMPS, jump } from './jumps.js';
import { changeGain } from './keys.js';
import { scaleInWords } from './page-drawing.js';
import type { Editor } from './state/editor.js';
import type { Selection } from './state/session.js';
import { SessionView } from './view.js';

/** Under the EEG: a button for all that the keys do, for a tablet and for learning them. */
@customElement('score-bar')
export class ScoreBar extends SessionView {
  protected readonly watches = ['cursor', 'scoring', 'selection', 'settings'] as const;

  protected override render(): TemplateResult {
    const { cursor, editor, selection } = this.session;
    return html`
      <div class="segments">
        <button aria-label="Earlier page" @click=${() => cursor.turn(-1)}>${icon('back')}</button>
        <button aria-label="Later page" @click=${() => cursor.turn(1)}>${icon('forward')}</button>
      </div>
      ${editor ? this.stages() : this.jumps()}
      <div class="rest">${selection ? this.selected(selection) : editor ? this.marking(editor) : hint()}</div>
    `;
  }

  private stages(): TemplateResult {
    const { session } = this;
    const { stage } = session;
    return html`<div class="segments stages" role="group" aria-label="Stage">
      ${SCORED_STAGES.map((each) => option(STAGE_NAMES[each], each === stage, () => session.score(each)))}
      <button @click=${() => session.score('?')}>Clear</button>
    </div>`;
  }

  private jumps(): TemplateResult[] {
    const { session } = this;
    return JUMPS.filter(({ times }) => times(session)?.length).map(
      (each) =>
        html`<div class="segments">
          <button aria-label="Earlier ${each.name}" @click=${() => jump(session, each, -1)}>${icon('back')}</button>
          <button aria-label="Next ${each.name}" @click=${() => jump(session, each, 1)}>
            ${capitalised(each.name)}${icon('forward')}
          </button>
        </div>`,
    );
  }

  private marking(editor: Editor): TemplateResult {
    const { preferences, settings } = this.store;
    const tool = (label: string, name: typeof settings.tool): unknown =>
      option(label, settings.tool === name, () => preferences.choose('tool', name));
    return html`<span class="hint" id="tool-label">Drag for</span>
      <div class="segments" role="group" aria-labelledby="tool-label">
        ${tool('Arousal', 'arousals')}${tool('Artefact', 'artifacts')}${tool('Ruler', 'measure')}
      </div>
      <div class="segments">
        <button ?disabled=${!editor.canUndo} @click=${() => this.session.travel('undo')}>Undo</button>
        <button ?disabled=${!editor.canRedo} @click=${() => this.session.travel('redo')}>Redo</button>
      </div>`;
  }

  private selected(selection: Selection): TemplateResult {
    const { session, store } = this;
    const close = html`<button class="square quiet" aria-label="Deselect" @click=${() => session.select(null)}>
      ${icon('fail')}
    </button>`;
    if ('mark' in selection) {
      const name = selection.list === 'arousals' ? 'arousal' : 'artefact';
      return html`<span>${capitalised(name)} of ${selection.mark.durationSeconds.toFixed(1)} s</span>
        ${session.editor ? html`<button class="danger" @click=${() => session.removeSelectedMark()}>Remove the ${name}</button>` : nothing}${close}`;
    }
    const { trace } = selection;
    const { signal } = trace;
    const gain = html`<span class="hint">${scaleInWords(session.traces.uvPerMm(trace))}</span>
      <div class="segments">
        <button aria-label="Smaller" @click=${() => changeGain(store, -1)}>−</button>
        <button aria-label="Larger" @click=${() => changeGain(store, 1)}>+</button>
      </div>`;
    const canBeBad = session.editor && typeof signal === 'number';
    return html`<b><bdi>${trace.label}</bdi></b
      >${trace.band === 'other' ? nothing : gain}
      ${canBeBad ? option('Bad channel', session.isBad(signal), () => session.toggleSelectedBad()) : nothing}${close}`;
  }
}

function hint(): TemplateResult {
  return html`<span class="hint">Drag to measure. Click a channel's name for its own gain.</span>`;
}
