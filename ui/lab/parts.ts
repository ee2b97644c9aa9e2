/** The pieces of which the lab's pages are made. */
import { html, noChange, nothing, type PropertyPart, type TemplateResult } from 'lit';
import { Directive, directive } from 'lit/directive.js';
import { ifDefined } from 'lit/directives/if-defined.js';
import { live } from 'lit/directives/live.js';
import { icon } from '../icons.js';

export function pageTitle(title: unknown, about: unknown, tools: unknown = nothing): TemplateResult {
  return html`<div class="title">
    <div>
      <h1>${title}</h1>
      <p>${about}</p>
    </div>
    <div class="row">${tools}</div>
  </div>`;
}

export function card(title: string, about: unknown, content: unknown): TemplateResult {
  return html`<section class="card" aria-label=${title}>
    <h2>${title}</h2>
    ${about ? html`<p class="about">${about}</p>` : nothing}${content}
  </section>`;
}

/** The hint lies outside the label, so that a screen reader says the field's name first and alone. */
export function field(label: string, control: TemplateResult, hint: unknown = '', wide = false): TemplateResult {
  return html`<div class="field ${wide ? 'wide' : ''}">
    <label><span>${label}</span>${control}</label>${hint ? html`<p class="hint">${hint}</p>` : nothing}
  </div>`;
}

export type Choices = readonly (readonly [value: string, text: string])[];

export const asChoices = (values: readonly string[]): Choices => values.map((value) => [value, value]);

export const valueOf = (event: Event): string => (event.target as HTMLInputElement).value;

/** A value that is not among the choices is shown as one more, so that saving a form never changes it unseen. */
export function options(choices: Choices, chosen?: string): TemplateResult[] {
  const all =
    chosen === undefined || choices.some(([value]) => value === chosen) ? choices : [...choices, [chosen, chosen]];
  return all.map(([value, text]) =>
    chosen === undefined
      ? html`<option value=${value}>${text}</option>`
      : html`<option value=${value} .selected=${live(value === chosen)}>${text}</option>`,
  );
}

/** For a form that is read as it is submitted. Nothing is chosen at first, so nothing is sent by default. */
export function choiceField(label: string, name: string, choices: Choices): TemplateResult {
  return field(
    label,
    html`<select name=${name} required>
      ${options([['', 'Choose…'], ...choices])}
    </select>`,
  );
}

export function select(choices: Choices, chosen: string, change: (value: string) => void): TemplateResult {
  return html`<select @change=${(event: Event) => change(valueOf(event))}>
    ${options(choices, chosen)}
  </select>`;
}

/**
 * Fields report each keystroke: if they waited until they were left, the page would shift under the click that leaves
 * them. So a field's text is tidied only once nobody is typing in it.
 */
const unlessTyping = directive(
  class extends Directive {
    render(text: string): string {
      return text;
    }

    override update({ element }: PropertyPart, [text]: [string]): typeof noChange {
      const input = element as HTMLInputElement;
      if (input !== document.activeElement && input.value !== text) input.value = text;
      return noChange;
    }
  },
);

export function textInput(
  text: string,
  change: (text: string) => void,
  placeholder = '',
  list?: string,
): TemplateResult {
  return html`<input
    .value=${unlessTyping(text)}
    placeholder=${placeholder}
    list=${ifDefined(list)}
    spellcheck="false"
    @input=${(event: Event) => change(valueOf(event).trim())}
  />`;
}

export interface NumberRange {
  readonly min?: number;
  readonly max?: number;
  readonly whole?: boolean;
  readonly placeholder?: string | number;
}

/** The browser refuses to submit a form whose number it cannot read, so an empty value is one that was left empty. */
export function numberInput(
  value: number | undefined,
  change: (value: number | undefined) => void,
  range: NumberRange,
): TemplateResult {
  return html`<input
    type="number"
    .value=${unlessTyping(String(value ?? ''))}
    min=${ifDefined(range.min)}
    max=${ifDefined(range.max)}
    step=${range.whole ? '1' : 'any'}
    placeholder=${range.placeholder ?? ''}
    @input=${(event: Event) => change(valueOf(event) === '' ? undefined : Number(valueOf(event)))}
  />`;
}

export function checkbox(label: string, checked: boolean, change: (checked: boolean) => void): TemplateResult {
  return html`<label class="check"
    ><input
      type="checkbox"
      .checked=${live(checked)}
      @change=${(event: Event) => change((event.target as HTMLInputElement).checked)}
    />${label}</label
  >`;
}

/** The words of a list, however they were separated. */
export const wordsIn = (text: string): string[] => text.split(/\s*[,;]\s*/).filter((word) => word !== '');

export function table(head: readonly string[], rows: readonly (readonly unknown[])[]): TemplateResult {
  return html`<div class="scroll">
    <table>
      <thead>
        <tr>
          ${head.map((name) => html`<th>${name}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${rows.map(
          (cells) =>
            html`<tr>
              ${cells.map((cell) => html`<td><bdi>${cell}</bdi></td>`)}
            </tr>`,
        )}
      </tbody>
    </table>
  </div>`;
}

export function auditCallout(audit: readonly string[]): TemplateResult | typeof nothing {
  if (audit.length === 0) return nothing;
  return html`<section class="callout alarm">
    ${icon('alarm')}
    <div>
      <h2>The ledger and the lab's folder disagree</h2>
      ${audit.map((text) => html`<p><bdi>${text}</bdi></p>`)}
    </div>
  </section>`;
}

/** A chosen file's bytes in base64, since it may be saved in any encoding. */
export async function bytesOf(file: File, mostBytes: number, remedy: string): Promise<string> {
  if (file.size > mostBytes)
    throw new Error(`${file.name} is larger than ${Math.round(mostBytes / 1000)} kB. ${remedy}`);
  return btoa(Array.from(new Uint8Array(await file.arrayBuffer()), (byte) => String.fromCharCode(byte)).join(''));
}
