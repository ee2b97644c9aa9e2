import { html, nothing, type TemplateResult } from 'lit';
import { customElement, state } from 'lit/decorators.js';
import { counted, fixed } from '../../../src/core/wording.js';
import type { FoundDevices } from '../../../src/lab/found-devices.js';
import type { Connection, SetupView } from '../../../src/lab/routes/setup.js';
import type { AmplifierSetup, Setup } from '../../../src/lab/setup.js';
import { api } from '../api.js';
import { electrodeCards } from '../electrode-cards.js';
import { Page } from '../page.js';
import { asChoices, card, checkbox, field, numberInput, pageTitle, select } from '../parts.js';
import { inPageWords } from '../words.js';
import { PORT_LIST, amplifierFields } from './amplifier-fields.js';
import { bedBar } from './bed-bar.js';
import { loopFields } from './loop-fields.js';
import { cardChoices, kindOf, nameOfOutput } from './output-fields.js';
import { outputsCard } from './outputs-card.js';

const NO_LOOP = { channels: [], reference: [], fallbacks: [] };
const BLANK: Setup = { formatVersion: 1, amplifier: { source: 'sim' }, loop: NO_LOOP, outputs: [], portIdentities: {} };
const DELAY_TRIALS = 20;

/** By bed. These outlive the page, so that a look at another one loses nothing that was typed. */
const unsaved = new Map<string, Setup>();
let chosenBed: string | undefined;

/** The equipment, saved once for every night. */
@customElement('setup-page')
export class SetupPage extends Page<SetupView> {
  @state() private found: FoundDevices | undefined;
  @state() private connection: Connection | undefined;
  @state() private loopBack = { output: 0, channel: '', nobodyAttached: false };

  private get setup(): Setup {
    return unsaved.get(this.bed) ?? this.data?.setup ?? BLANK;
  }

  private get bed(): string {
    return this.data?.bed ?? '';
  }

  private get draft(): { bed: string; setup: Setup } {
    return { bed: this.bed, setup: this.setup };
  }

  protected load(): Promise<SetupView> {
    return api.get('/api/setup', chosenBed === undefined ? {} : { bed: chosenBed });
  }

  protected override refreshMs(): null {
    return null;
  }

  override connectedCallback(): void {
    super.connectedCallback();
    void this.look(false);
  }

  protected view(known: SetupView): TemplateResult {
    const { setup, actions } = this;
    const save = actions.submit('save', 'Saving…', async () => {
      await api.post('/api/setup', this.draft);
      await this.refresh();
      unsaved.delete(this.bed);
      return 'Saved. Every night from now on uses it.';
    });
    const hours = setup.durationSeconds && Number((setup.durationSeconds / 3600).toFixed(3));
    const setHours = (value?: number): void => this.change({ durationSeconds: value && Math.round(value * 3600) });
    return html`${pageTitle('Set-up', 'The equipment with which every night in a bed is run.')}
      ${bedBar(known, actions, (bed) => this.show(bed))}
      ${known.warnings.map((warning) => html`<p class="notice hold"><bdi>${inPageWords(warning)}</bdi></p>`)}
      ${known.missing ? html`<p class="notice hold">${known.missing}</p>` : nothing}
      <form class="stack" @submit=${save}>
        ${this.amplifierCard()}
        ${card(
          'The loop',
          'The signal on which the loop decides. A central or parietal electrode against a mastoid suits it best.',
          loopFields(setup.loop, this.labels(), (loop) => this.change({ loop })),
        )}
        ${outputsCard(this.draft, { known, found: this.found, actions }, (outputs) => this.change({ outputs }))}
        ${this.alarmCard()} ${this.delayCard()}
        ${card(
          'Length of a night',
          '',
          html`<div class="fields">
            ${field('End by itself after (hours)', numberInput(hours, setHours, { min: 0.02, max: 24, placeholder: 'When you end it' }))}
          </div>`,
        )}
        <div class="save-bar">
          <button class="primary">Save the set-up</button>
          ${unsaved.has(this.bed) || !known.setup ? html`<span class="muted">Not saved yet.</span>` : nothing}
          ${actions.notice('save')}
        </div>
      </form>
      <datalist id=${PORT_LIST}>
        ${this.found?.ports.map(({ path, maker }) => html`<option value=${path}>${maker}</option>`)}
      </datalist>`;
  }

  /** A name that cannot be a bed's is refused before the page turns to it. */
  private async show(bed?: string): Promise<void> {
    if (bed !== undefined) await api.get('/api/setup', { bed });
    chosenBed = bed;
    this.connection = undefined;
    for (const place of ['save', 'outputs', 'connect', 'delay']) this.actions.forget(place);
  }

  private change(part: Partial<Setup>): void {
    unsaved.set(this.bed, { ...this.setup, ...part });
    for (const place of ['save', 'outputs']) this.actions.forget(place);
    this.requestUpdate();
  }

  private labels(): string[] {
    const { amplifier } = this.setup;
    const typed = amplifier.source === 'sim' ? [] : (amplifier.labels ?? []);
    return this.connection?.electrodes.map(({ label }) => label) ?? typed.filter((label) => label !== '');
  }

  private look(streams: boolean): Promise<void> {
    return this.actions.run('look', '', async () => {
      const ofBed = chosenBed === undefined ? {} : { bed: chosenBed };
      this.found = await (streams ? api.post('/api/devices/streams', ofBed) : api.get('/api/devices', ofBed));
    });
  }

  private amplifierCard(): TemplateResult {
    const {
      actions,
      connection,
      setup: { amplifier },
    } = this;
    const change = (changed: AmplifierSetup): void => {
      this.connection = undefined;
      actions.forget('connect');
      this.change({ amplifier: changed, ...(changed.source !== amplifier.source && { loop: NO_LOOP }) });
    };
    const connect = async (): Promise<string> => {
      this.connection = await api.post('/api/setup/connect', this.draft);
      return `It sends ${counted(this.connection.electrodes.length, 'channel')} at ${this.connection.rateHz} Hz.`;
    };
    return card(
      'The amplifier',
      '',
      html`<div class="fields">${amplifierFields(amplifier, this.found, change)}</div>
        <div class="row">
          <button
            type="button"
            ?disabled=${actions.isBusy('connect')}
            @click=${() => actions.run('connect', 'Connecting…', connect)}
          >
            Connect and listen
          </button>
          ${amplifier.source === 'sim' ? nothing : html`<button type="button" ?disabled=${actions.isBusy('look')} @click=${() => this.look(amplifier.source === 'lsl')}>Look again</button>`}
        </div>
        ${actions.notice('look')}${actions.notice('connect')}${connection ? electrodeCards(connection.electrodes) : nothing}`,
    );
  }

  private alarmCard(): TemplateResult | typeof nothing {
    const { outputs, alarmCard } = this.setup;
    const isAlone = (this.data?.beds.length ?? 0) < 2;
    if (isAlone && !outputs.map(kindOf).includes('sound') && alarmCard === undefined) return nothing;
    const choices = [['', "The system's choice, unless that plays the stimulus"] as const, ...cardChoices(this.found)];
    const choose = (card: string): void => this.change({ alarmCard: card || undefined });
    return card(
      "The alarm's sound",
      'Alarms never sound on the card of the stimulus. Give them one that you hear and the sleeper does not, or watch the night on a tablet.',
      html`<div class="fields">
          ${field('Sound card for alarms', select(choices, alarmCard ?? '', choose), '', true)}
        </div>
        <div class="row">
          <button type="button" ?disabled=${this.actions.isBusy('look')} @click=${() => this.look(false)}>
            Look for sound cards again
          </button>
        </div>`,
    );
  }

  private delayCard(): TemplateResult {
    const {
      actions,
      loopBack,
      setup: { amplifier, outputs, outputDelaySeconds },
    } = this;
    const labels = this.labels();
    const channel = labels.includes(loopBack.channel) ? loopBack.channel : labels.at(-1);
    const output = Math.min(loopBack.output, outputs.length - 1);
    const choose = (part: Partial<typeof loopBack>): void => void (this.loopBack = { ...loopBack, ...part });
    const setMs = (ms?: number): void => this.change({ outputDelaySeconds: ms && Math.round(ms) / 1000 });
    const measure = async (): Promise<string> => {
      choose({ nobodyAttached: false });
      const delay = await api.post('/api/setup/delay', {
        ...this.draft,
        output,
        channel: channel ?? '',
        count: DELAY_TRIALS,
      });
      setMs(Math.max(0, delay.medianMs));
      return `${delay.seen} of ${DELAY_TRIALS} pulses were seen, after ${fixed(delay.medianMs, 1, ' ms')} at the median, with a jitter of ${fixed(delay.sdMs, 1, ' ms')}. Save the set-up to use it.`;
    };
    const measurable = amplifier.source !== 'sim' && output >= 0 && channel !== undefined;
    return card(
      "The output's delay",
      'Triggers are sent this much earlier, in place of any delay that a protocol gives. To measure it, lead the output into one channel of the amplifier: a trigger line through a divider, or a microphone at the pillow.',
      html`<div class="fields">
          ${field('Delay (ms)', numberInput(outputDelaySeconds && Math.round(outputDelaySeconds * 1000), setMs, { min: 0, max: 2000, whole: true, placeholder: 'As in the protocol' }))}
          ${
            measurable
              ? html`${field(
                  'Output to measure',
                  select(
                    outputs.map((text, index) => [String(index), nameOfOutput(text)]),
                    String(output),
                    (index) => choose({ output: Number(index) }),
                  ),
                )}
                ${field(
                  'Led into channel',
                  select(asChoices(labels), channel, (label) => choose({ channel: label })),
                )}`
              : nothing
          }
        </div>
        ${
          measurable
            ? html`<div class="row">
                ${checkbox('Nobody is attached', loopBack.nobodyAttached, (nobodyAttached) => choose({ nobodyAttached }))}
                <button
                  type="button"
                  ?disabled=${!loopBack.nobodyAttached}
                  @click=${() => actions.run('delay', `Sending ${DELAY_TRIALS} test stimuli. This takes half a minute.`, measure)}
                >
                  Measure the delay
                </button>
              </div>`
            : html`<p class="hint">Measuring needs a real amplifier, the names of its channels, and an output.</p>`
        }
        ${actions.notice('delay')}`,
    );
  }
}
