/** The section on stimulus against control. */
import { isTested } from '../../analysis/stimulation/balance.js';
import type { StudyAnalysis } from '../../cohort/result.js';
import type { Design } from '../../cohort/statistics/design.js';
import {
  type EffectsBySet,
  type SetTest,
  type StimulationEffects,
  setTests,
} from '../../cohort/statistics/stimulation.js';
import type { Difference } from '../../cohort/statistics/test.js';
import { counted, fixed } from '../../core/wording.js';
import type { Content } from '../kit/markup.js';
import { type Section, note } from '../kit/page.js';
import { type Column, table } from '../kit/table.js';
import { balanceFigure } from '../night/balance.js';
import { estimateCell } from './crossover.js';
import { familyParts } from './primary.js';
import { courseFigure, effectFigure, phaseCurveFigure, titleOf } from './response-figures.js';
import { channelFigure, powerFigure } from './response-maps.js';
import { shamSourceTable } from './sham-sources.js';
import { modelTable, testColumns } from './tables.js';
import { controlInWords, correctionOf, setName, withUnit } from './words.js';

function differenceColumns<Row extends { readonly test: Difference }>(head: string): Column<Row>[] {
  return [
    { head: 'n', cell: ({ test: { a, b } }) => (b ? `${a.n}, ${b.n}` : String(a.n)) },
    { head, cell: ({ test }) => (Number.isNaN(test.p) ? 'n/a' : estimateCell(test)) },
    ...testColumns(({ test }: Row) => test),
    { head: 'd', cell: ({ test }) => fixed(test.cohensD, 2) },
  ];
}

function controlTable(design: Design, { sets, inGroups = [] }: EffectsBySet): Content {
  return table(
    inGroups,
    [
      { head: 'Stimuli', cell: (one) => titleOf(design, one, sets) },
      { head: 'Control', cell: ({ control }) => controlInWords(control) || 'none', words: true },
      {
        head: 'Balance',
        cell: ({ control }) => [
          control.note ?? 'The moments are alike.',
          isTested(control) &&
            control.lacking > 0 &&
            ` ${counted(control.lacking, 'person has', 'people have')} no control, and no part in the test.`,
        ],
        words: true,
      },
    ],
    { title: 'What each set of stimuli is compared with', strong: ({ control }) => !isTested(control) },
  );
}

function effectTable(design: Design, bySet: EffectsBySet): Content {
  const rows = setTests(bySet).filter(({ control }) => isTested(control));
  if (rows.length === 0) return null;
  return table(
    rows,
    [
      { head: 'Response', cell: ({ quantity }) => withUnit(quantity.label, quantity.unit) },
      { head: 'Stimuli', cell: (row) => titleOf(design, row, bySet.sets), words: true },
      ...differenceColumns<SetTest>('Stimulus less control'),
    ],
    {
      title: 'Stimulus against control',
      note: `Each difference has its 95% interval below it. ${correctionOf(rows.map(({ test }) => test))}`,
      strong: ({ test }) => test.pCorrected <= design.plan.alpha,
    },
  );
}

function contrastTable({ plan }: Design, { sets, contrasts = [] }: StimulationEffects): Content {
  if (contrasts.length === 0) return null;
  const rows = contrasts.map((test) => ({ test }));
  const untested = new Set(contrasts.flatMap(({ p, note }) => (Number.isNaN(p) ? (note ?? []) : [])));
  const pair = ({ test }: (typeof rows)[number]): string =>
    test.sets.map((set) => `"${setName(set, sets)}"`).join(' less ') +
    (test.group !== null && plan.groups.length > 1 ? `, ${test.group}` : '');
  return table(
    rows,
    [
      { head: 'Response', cell: ({ test: { quantity } }) => withUnit(quantity.label, quantity.unit) },
      { head: 'Stimuli', cell: pair, words: true },
      ...differenceColumns<(typeof rows)[number]>('Difference of the effects'),
    ],
    {
      title: 'Does the effect of a stimulus differ between targets or conditions?',
      note: `Each effect is stimulus less its own control, unless the two sets of stimuli came at like moments and are compared directly. ${[...untested].join(' ')} ${correctionOf(contrasts)}`,
      strong: ({ test }) => test.pCorrected <= plan.alpha,
    },
  );
}

function partsOf(design: Design, bySet: EffectsBySet, factor: string): Section['parts'] {
  const { sets, inGroups = [], models } = bySet;
  return [
    controlTable(design, bySet),
    effectFigure(design, bySet, factor),
    effectTable(design, bySet),
    courseFigure(design, bySet, factor),
    modelTable(models, design.plan.alpha, {
      title: `Does stimulus less control depend on the ${factor}?`,
      folded: factor === 'phase',
    }),
    factor === 'phase' &&
      balanceFigure(inGroups.map((one) => ({ title: titleOf(design, one, sets), fairness: one.control }))),
  ];
}

export function stimulationSection(study: StudyAnalysis): Section | null {
  const { design } = study;
  const { stimulation, families } = study.statistics;
  if (!stimulation) return null;
  const hasControl = stimulation.inGroups?.some(({ control }) => isTested(control));
  return {
    title: 'Stimulation',
    parts: [
      !hasControl &&
        note(
          'warning',
          'No stimuli have a fair control.',
          'The loop chooses its moments from the EEG, so much follows a trigger that no stimulus caused.',
        ),
      contrastTable(design, stimulation),
      phaseCurveFigure(design, stimulation),
      ...partsOf(design, stimulation, 'phase'),
      shamSourceTable(study),
      ...familyParts('responses', families.responses, design),
      ...(stimulation.byCue ? partsOf(design, stimulation.byCue, 'cue') : []),
      channelFigure(design, stimulation.onChannels),
      powerFigure(design, stimulation.inTimeAndFrequency),
    ],
  };
}
