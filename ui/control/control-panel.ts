import { html, type TemplateResult } from 'lit';
import { customElement, state } from 'lit/decorators.js';
import type { MAX_TEXT_LENGTH } from '../../src/protocol/commands.js';
import { View } from '../view.js';
import { channelChoice, levelChoice, stageChoice, targetChoice } from './loop-choices.js';
import { submitting } from './submitting.js';

/** Tied by its type alone, which keeps the validator out of the page's bundle. */
const NOTE_LENGTH: typeof MAX_TEXT_LENGTH = 1000;

const QUESTIONS = {
  end: { text: 'An ended night cannot go on.', yes: 'Yes, end it for good', no: 'No, go on' },
  test: { text: 'The sleeper seems to be asleep.', yes: 'Yes, send it', no: 'No, send nothing' },
} as const;
type Question = keyof typeof QUESTIONS;

@customElement('control-panel')
export class ControlPanel extends View {
  protected readonly watches = ['status', 'link', 'journal', 'moves'] as const;
  @state() private asking: Question | null = null;

  protected override render(): TemplateResult {
    const { store } = this;
    return html`<fieldset ?disabled=${!store.connection.canControl}>
      ${targetChoice(store)} ${stageChoice(store)} ${channelChoice(store)} ${levelChoice(store)}
      ${this.asking ? this.question(this.asking) : this.actions()} ${this.noteForm()}
    </fieldset>`;
  }

  private actions(): TemplateResult {
    const { night, commands } = this.store;
    const test = (): unknown => (this.store.night.mayBeAsleep ? this.ask('test') : commands.send({ type: 'test' }));
    const lights = night.log.findLast(({ text = '' }) => /^Lights (on|off)$/.test(text))?.text;
    const text = lights === 'Lights off' ? 'Lights on' : 'Lights off';
    return html`<div class="row">
      <button ?disabled=${night.status.stopped || night.info.recordOnly} @click=${once(test)}>Test stimulus</button>
      <button @click=${once(() => commands.send({ type: 'marker', text }))}>${text}</button>
      <button @click=${once(() => this.ask('end'))}>End the night…</button>
    </div>`;
  }

  private async ask(question: Question): Promise<void> {
    this.asking = question;
    await this.updateComplete;
    this.querySelector<HTMLElement>('.no')?.focus();
  }

  /** No dialog, which would cover the stop. */
  private question(type: Question): TemplateResult {
    const { text, yes, no } = QUESTIONS[type];
    const answer = (agreed: boolean): void => {
      this.asking = null;
      if (agreed) void this.store.commands.send({ type });
    };
    return html`<div class="row question" role="group" aria-label=${text}>
      <p>${text}</p>
      <button class="danger" @click=${once(() => answer(true))}>${yes}</button>
      <button class="no" @click=${once(() => answer(false))}>${no}</button>
    </div>`;
  }

  private noteForm(): TemplateResult {
    return html`<form
      class="row note"
      @submit=${submitting((text) => this.store.commands.send({ type: 'note', text }))}
    >
      <input
        id="note"
        aria-label="Note"
        aria-describedby="note-hint"
        placeholder="Write a note"
        autocomplete="off"
        maxlength=${NOTE_LENGTH}
      />
      <button>Add</button>
      <p id="note-hint">
        <kbd>Enter</kbd> leaves the box.<br /><b><kbd>Esc</kbd> is the emergency stop.</b>
      </p>
    </form>`;
  }
}

/** The second click of a double click would land on whatever has taken the button's place. */
function once(press: () => unknown): (event: MouseEvent) => unknown {
  return ({ detail }) => detail < 2 && press();
}
