/** The form from which a trial's schedule is drawn. */
import { html, nothing, type TemplateResult } from 'lit';
import { listed } from '../../../src/core/wording.js';
import type { KeeperView } from '../../../src/lab/routes/keeper-view.js';
import type { Strata } from '../../../src/trial/allocate.js';
import { controlWarning, uncontrolled } from '../../../src/trial/controls.js';
import type { Design } from '../../../src/trial/schedule.js';
import { api } from '../api.js';
import type { Actions } from '../actions.js';
import { asChoices, card, checkbox, field, numberInput, options, select, textInput, wordsIn } from '../parts.js';
import { holdKey } from './key.js';

export interface TrialChoices {
  readonly design: Design;
  readonly measure: string;
  /** As they are typed. */
  readonly strata: string;
  /** The first less the second. An empty one is chosen by the conditions. */
  readonly contrast: readonly [string, string];
  readonly visitCount?: number;
  /** A condition without a protocol takes the first of the lab's. */
  readonly conditions: readonly { readonly name: string; readonly protocol?: string; readonly sham: boolean }[];
}

export const USUAL_PLAN: TrialChoices = {
  design: 'crossover',
  measure: '',
  strata: '',
  contrast: ['', ''],
  conditions: [
    { name: 'stim', sham: false },
    { name: 'sham', sham: true },
  ],
};

const DESIGNS = [
  ['crossover', 'Crossover'],
  ['parallel', 'Parallel'],
] as const;

export function peopleField(label: string, strata: Strata): TemplateResult {
  const example = (id: string, turn: number): string =>
    [id, ...Object.values(strata).map((levels) => levels[turn % levels.length])].join(':');
  const factors = Object.entries(strata).map(([name, levels]) => `${name} (${levels.join(' or ')})`);
  return field(
    label,
    html`<textarea
      name="subjects"
      rows="2"
      required
      spellcheck="false"
      placeholder=${['P01', 'P02', 'P03'].map(example).join(', ')}
    ></textarea>`,
    `IDs, not names, with commas between them or one to a line.${factors.length > 0 ? ` After each, behind a colon, give ${listed(factors)}.` : ''}`,
    true,
  );
}

/** From text such as `sex=f,m; group=patient,control`. */
function strataIn(text: string): Strata {
  const factors = text.split(';').filter((factor) => factor.trim() !== '');
  return Object.fromEntries(
    factors.map((factor) => {
      const [name, ...levels] = factor.split(/[=:]/);
      return [name.trim(), wordsIn(levels.join().trim())];
    }),
  );
}

export function allocationForm(
  plan: TrialChoices,
  { protocols, endpoints, hasPlanFile }: KeeperView,
  actions: Actions,
  change: (plan: TrialChoices) => void,
): TemplateResult {
  if (protocols.length === 0) {
    return card(
      'Allocate the trial',
      html`A trial needs a protocol. <a href="#/protocols">Write one</a> first.`,
      nothing,
    );
  }
  const conditions = plan.conditions.map((condition) => ({
    ...condition,
    protocol: condition.protocol ?? protocols[0].file,
  }));
  const crossover = plan.design === 'crossover';
  const strata = strataIn(plan.strata);
  const unfair = uncontrolled(
    conditions.map(({ name, protocol, sham }, index) => ({
      name: name || `condition ${index + 1}`,
      protocol: { shamShare: sham ? 1 : (protocols.find(({ file }) => file === protocol)?.shamShare ?? 0) },
    })),
  );
  const usual = conditions.toSorted((a, b) => Number(a.sham) - Number(b.sham));
  const contrast = [plan.contrast[0] || usual[0].name, plan.contrast[1] || usual[usual.length - 1].name] as const;
  const side = (label: string, index: 0 | 1, hint: string): TemplateResult =>
    field(
      label,
      textInput(
        plan.contrast[index],
        (name) => change({ ...plan, contrast: index === 0 ? [name, plan.contrast[1]] : [plan.contrast[0], name] }),
        contrast[index],
        'conditions',
      ),
      hint,
    );
  const draw = actions.submit('allocate', 'Drawing…', async ({ subjects }) => {
    const visitCount = crossover ? undefined : plan.visitCount;
    holdKey(
      (
        await api.post('/api/keeper/allocate', {
          design: plan.design,
          visitCount,
          conditions,
          endpoint: plan.measure === '' ? undefined : { measure: plan.measure, contrast: [...contrast] },
          strata: strata as Record<string, string[]>,
          subjects,
        })
      ).key,
    );
  });
  const row = (condition: (typeof conditions)[number], index: number): TemplateResult => {
    const set = (part: Partial<typeof condition>): void =>
      change({ ...plan, conditions: conditions.with(index, { ...condition, ...part }) });
    return html`<div class="group" role="group" aria-label="Condition ${index + 1}">
      <div class="fields">
        ${field(
          'Condition',
          textInput(condition.name, (name) => set({ name })),
        )}
        ${field(
          'Protocol',
          select(
            protocols.map(({ file, name }) => [file, name]),
            condition.protocol,
            (protocol) => set({ protocol }),
          ),
        )}
        ${checkbox('Every trigger is a sham', condition.sham, (sham) => set({ sham }))}
      </div>
      ${conditions.length > 2 ? html`<button type="button" class="quiet" @click=${() => change({ ...plan, conditions: conditions.toSpliced(index, 1) })}>Remove</button>` : nothing}
    </div>`;
  };
  return card(
    'Allocate the trial',
    'This draws a balanced schedule at random, and conceals it. The design, the conditions and the primary endpoint are then fixed; people can be added later.',
    html`<form class="stack" @submit=${draw}>
      <div class="fields">
        ${field(
          'Design',
          select(DESIGNS, plan.design, (design) => change({ ...plan, design: design as Design })),
          crossover ? 'Each person has one night of each condition.' : 'Each person has one condition throughout.',
        )}
        ${
          crossover
            ? nothing
            : field(
                'Visits for each person',
                numberInput(plan.visitCount, (visitCount) => change({ ...plan, visitCount }), {
                  min: 1,
                  whole: true,
                  placeholder: 1,
                }),
              )
        }
      </div>
      ${conditions.map(row)}
      <div class="row">
        <button
          type="button"
          @click=${() => change({ ...plan, conditions: [...conditions, { name: '', sham: false }] })}
        >
          Add a condition
        </button>
      </div>
      ${unfair.length > 0 ? html`<p class="notice hold" role="status">${controlWarning(plan.design, unfair)}</p>` : nothing}
      <div class="fields">
        ${field(
          'Primary endpoint',
          textInput(plan.measure, (measure) => change({ ...plan, measure }), 'none', 'endpoints'),
          'The one result that the trial is to decide: a response, a measure, or an outcome that you will enter, such as recall. Without one, all of the report is exploratory.',
        )}
        ${plan.measure === '' ? nothing : [side('Compares', 0, 'A condition. For a response, also a target such as peak.'), side('Less', 1, '')]}
      </div>
      <datalist id="endpoints">${options(endpoints)}</datalist>
      <datalist id="conditions">${options(asChoices(conditions.map(({ name }) => name)))}</datalist>
      ${hasPlanFile ? html`<p class="hint">The lab's plan.json is sealed too.</p>` : nothing}
      ${field(
        'Strata',
        textInput(plan.strata, (text) => change({ ...plan, strata: text }), 'none'),
        'To balance the conditions within groups, such as sex=f,m or sex=f,m; group=patient,control.',
        true,
      )}
      ${peopleField('People', strata)}
      <div class="row"><button class="primary">Draw the schedule</button></div>
      ${actions.notice('allocate')}
    </form>`,
  );
}
